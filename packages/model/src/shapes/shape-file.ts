import { mapRefs, Ref, type Steps, type Value, writeInstance } from "#formats";
import { type KeyedGraph, resolveKey } from "../graphs/keyed-graph.ts";
import { type Frame, WORLD } from "../ops/frames.ts";
import { lengthUnit } from "../reading/length-unit.ts";
import { ContentHashes } from "./content-hashes.ts";
import { FILE_END, fileStart } from "./excerpt.ts";
import { looksOf } from "./looks.ts";
import { CYCLIC_SHAPE, placeElements, shapingUnits } from "./placed-elements.ts";
import { recipeOf } from "./recipe.ts";

/** STEP in which each shape is an IfcBuildingElementProxy at the origin, with its openings, material and styles. */
export interface ShapeFile {
  readonly file: Uint8Array;
  /** Each shape once, with the number of its proxy in the file and the first key that has it. */
  readonly shapes: { readonly shape: string; readonly instance: number; readonly key: string }[];
  /** The keys that were left for another file, since this one is full. */
  readonly rest: string[];
}

/** A file takes no further shape once it has this many bytes. */
const FULL_BYTES = 4 << 20;
const INSTANCES_PER_STEP = 256;
const NEW_LINE = Uint8Array.of(10);

/** It passes over keys that name no product with a body, and over `CYCLIC_SHAPE`. */
export function* shapeFile(
  graph: KeyedGraph,
  keys: readonly string[],
  { fullBytes = FULL_BYTES, hashes = new ContentHashes() } = {},
): Steps<ShapeFile> {
  const writer = new ShapeWriter(graph);
  const metres = lengthUnit(graph)?.metres ?? 1;
  const shapes = new Map<string, ShapeFile["shapes"][number]>();
  let done = 0;
  for (; done < keys.length && (shapes.size === 0 || writer.bytes < fullBytes); done++) {
    const key = keys[done];
    const id = resolveKey(graph, key);
    const shape = id === undefined ? undefined : (yield* placeElements(graph, [id], hashes)).get(id)?.shape;
    if (id === undefined || shape === undefined || shape === CYCLIC_SHAPE || shapes.has(shape)) continue;
    const { bodies, material, placement, openings } = recipeOf(graph, id, metres);
    const proxy = writer.product("IfcBuildingElementProxy", { bodies, placement });
    for (const opening of openings) {
      const RelatedOpeningElement = writer.product("IfcOpeningElement", opening);
      writer.add("IfcRelVoidsElement", { RelatingBuildingElement: proxy, RelatedOpeningElement });
    }
    if (material !== undefined) {
      writer.add("IfcRelAssociatesMaterial", { RelatedObjects: [proxy], RelatingMaterial: writer.copy(material) });
    }
    shapes.set(shape, { shape, instance: proxy.id, key });
    yield* writer.writeCopies();
  }
  yield* writer.writeCopies();
  return { file: writer.finish(), shapes: [...shapes.values()], rest: keys.slice(done) };
}

/** It numbers from 1, since the mesher's tables grow with the highest number. */
class ShapeWriter {
  bytes = 0;
  private readonly lines: Uint8Array[] = [];
  private readonly copies = new Map<number, Ref>();
  private readonly waiting: number[] = [];
  private count = 0;
  private readonly origin: Ref;

  constructor(private readonly graph: KeyedGraph) {
    const Units = shapingUnits(graph).map((unit) => this.copy(unit));
    this.add("IfcProject", { UnitsInContext: this.add("IfcUnitAssignment", { Units }) });
    this.origin = this.placement(WORLD);
  }

  add(type: string, values: Record<string, Value>): Ref {
    const id = ++this.count;
    const all: Record<string, Value> = { GlobalId: String(id).padStart(22, "0"), ...values };
    const attributes = this.graph.schema.findClass(type)?.attributes ?? [];
    this.write(
      id,
      type.toUpperCase(),
      attributes.map(({ name }) => all[name] ?? null),
    );
    return new Ref(id);
  }

  product(type: string, from: { bodies: readonly number[]; frame?: Frame; placement?: number }): Ref {
    const { bodies, frame, placement } = from;
    const Representation = this.add("IfcProductDefinitionShape", {
      Representations: bodies.map((id) => this.copy(id)),
    });
    const ObjectPlacement = frame
      ? this.placement(frame)
      : placement === undefined
        ? this.origin
        : this.copy(placement);
    return this.add(type, { ObjectPlacement, Representation });
  }

  copy(id: number): Ref {
    let copy = this.copies.get(id);
    if (!copy) {
      copy = new Ref(++this.count);
      this.copies.set(id, copy);
      this.waiting.push(id);
    }
    return copy;
  }

  *writeCopies(): Steps {
    const { graph, waiting } = this;
    const renumber = (id: number): number => this.copy(id).id;
    for (let id = waiting.pop(); id !== undefined; id = waiting.pop()) {
      const ifcClass = graph.classOf(id);
      if (!ifcClass || ifcClass.rooted) continue;
      this.write(
        renumber(id),
        graph.keywordOf(id) ?? ifcClass.keyword,
        graph.args(id).map((arg) => mapRefs(arg, renumber)),
      );
      for (const look of looksOf(graph, id)) this.copy(look);
      if (this.lines.length % (2 * INSTANCES_PER_STEP) === 0) yield;
    }
  }

  finish(): Uint8Array {
    return Buffer.concat([Buffer.from(`${fileStart(this.graph)}\n`), ...this.lines, Buffer.from(FILE_END)]);
  }

  private placement({ origin, x, z }: Frame): Ref {
    const RelativePlacement = this.add("IfcAxis2Placement3D", {
      Location: this.add("IfcCartesianPoint", { Coordinates: [...origin] }),
      Axis: this.add("IfcDirection", { DirectionRatios: [...z] }),
      RefDirection: this.add("IfcDirection", { DirectionRatios: [...x] }),
    });
    return this.add("IfcLocalPlacement", { RelativePlacement });
  }

  private write(id: number, keyword: string, args: Value[]): void {
    const line = writeInstance(id, keyword, args);
    this.lines.push(line, NEW_LINE);
    this.bytes += line.length + 1;
  }
}

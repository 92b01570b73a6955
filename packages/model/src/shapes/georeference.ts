import { Typed, type Value } from "#formats";
import type { Graph } from "../graph.ts";
import { attributeValue, isA, targetOf, textOf } from "../graphs/keyed-graph.ts";
import { type Frame, frameOfAxes, relativeTo, scaled, WORLD, within } from "../ops/frames.ts";
import { lengthUnit, metresOf, numberIn } from "../reading/length-unit.ts";
import { PROPERTIES, referredBy, tiesOf } from "../reading/relations.ts";
import { instancesOf } from "./products.ts";
import { matrixOf, placedFrame } from "./recipe.ts";

/** Where a model says that it is. In metres. */
export interface Georeference {
  /** Whether it has a map conversion that does anything. */
  readonly mapped: boolean;
  /** From the model's axes to the map's, or without a map to its world coordinate system. */
  readonly matrix: number[];
  /** The origin of its building or site, in the model's axes. */
  readonly anchor: number[];
}

interface Conversion {
  readonly read: (name: string) => number | undefined;
  /** The map's unit in metres, if the file names it. */
  readonly unit: number | undefined;
}

/** A projection's scale is within this of 1. Files write anything else to convert units, and often the wrong way round. */
const MAX_DISTORTION = 0.01;
const NAMED_UNITS: Record<string, number> = { METRE: 1, METER: 1, MILLIMETRE: 0.001, MILLIMETER: 0.001, FOOT: 0.3048 };
const isNearOne = (ratio: number): boolean => Math.abs(ratio - 1) < MAX_DISTORTION;

export function georeferenceOf(graph: Graph): Georeference {
  const metres = lengthUnit(graph)?.metres ?? 1;
  const contexts = [...instancesOf(graph, "IfcProject")]
    .flatMap((project) => referredBy(graph, project, "RepresentationContexts"))
    .filter((id) => !isA(graph, id, "IfcGeometricRepresentationSubContext"));
  const context = contexts.find((id) => /^model$/i.test(textOf(graph, id, "ContextType") ?? "")) ?? contexts.at(0);
  const axes = context === undefined ? undefined : targetOf(graph, context, "WorldCoordinateSystem");
  const world = inMetres((axes === undefined ? undefined : frameOfAxes(graph, axes)) ?? WORLD, metres);
  const [place] = ["IfcBuilding", "IfcSite"].flatMap((type) => [...instancesOf(graph, type)].sort((a, b) => a - b));
  const placed = place === undefined ? undefined : placedFrame(graph, targetOf(graph, place, "ObjectPlacement"));
  const anchor = inMetres(placed ?? WORLD, metres).origin.map((value) => value + 0);
  const conversion =
    mapConversion(graph, context === undefined ? [] : [context, ...contexts]) ?? propertyConversion(graph);
  const map = conversion && mapFrame(conversion, metres);
  if (!map) return { mapped: false, matrix: matrixOf(world, 1), anchor };
  // The conversion starts from the world coordinate system, as IfcOpenShell reads it too.
  return { mapped: true, matrix: matrixOf(within(map, relativeTo(world, WORLD)), 1), anchor };
}

/**
 * For each model of a project, the matrix from its axes to the project's. A model without a map conversion is taken to share
 * the axes of the first that has one, unless its own coordinates are nearer to that model's place on the map.
 */
export function projectFrames(models: readonly Georeference[]): number[][] {
  const lead = models.find(({ mapped }) => mapped);
  return models.map(({ mapped, matrix, anchor }) => {
    if (mapped || !lead) return matrix;
    const place = transformed(matrix, anchor);
    const distanceTo = (other: readonly number[]): number => Math.hypot(place[0] - other[0], place[1] - other[1]);
    const onMap = distanceTo(transformed(lead.matrix, lead.anchor));
    return onMap < distanceTo(lead.anchor) ? matrix : lead.matrix;
  });
}

const transformed = (m: readonly number[], [x, y, z]: readonly number[]): number[] =>
  [0, 1, 2].map((row) => m[row] * x + m[4 + row] * y + m[8 + row] * z + m[12 + row]);

const inMetres = (frame: Frame, metres: number): Frame => ({ ...frame, origin: scaled(frame.origin, metres) });

/** Undefined for one that changes nothing, which exporters write for a model that nobody placed. */
function mapFrame({ read, unit }: Conversion, metres: number): Frame | undefined {
  const scale = read("Scale") ?? 1;
  const mapUnit = unit ?? (isNearOne(scale / metres) ? 1 : metres);
  const distortion = [(scale * mapUnit) / metres, scale].find(isNearOne) ?? 1;
  const [east, north, height] = ["Eastings", "Northings", "OrthogonalHeight"].map(
    (name) => (read(name) ?? 0) * mapUnit,
  );
  const angle = Math.atan2(read("XAxisOrdinate") ?? 0, read("XAxisAbscissa") ?? 1);
  if (!Number.isFinite(east + north + height) || Math.hypot(east, north, height, angle) < 1e-9) return undefined;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const [x, y, z] = ["FactorX", "FactorY", "FactorZ"].map(
    (name) => distortion * ([read(name) ?? 1].find(isNearOne) ?? 1),
  );
  return { origin: [east, north, height], x: [cos * x, sin * x, 0], y: [-sin * y, cos * y, 0], z: [0, 0, z] };
}

function mapConversion(graph: Graph, contexts: readonly number[]): Conversion | undefined {
  // By class, since every shape of a model may refer to its context.
  const conversions = [...instancesOf(graph, "IfcMapConversion")].sort((a, b) => a - b);
  const id = contexts
    .flatMap((context) => conversions.filter((each) => targetOf(graph, each, "SourceCRS") === context))
    .at(0);
  if (id === undefined) return undefined;
  const unit = referredBy(graph, id, "TargetCRS")
    .flatMap((system) => referredBy(graph, system, "MapUnit"))
    .at(0);
  return {
    read: (name) => numberIn(attributeValue(graph, id, name)),
    unit: unit === undefined ? undefined : metresOf(graph, unit, 0),
  };
}

/** IFC2X3 has no class for it, so buildingSMART's guide puts it in property sets of the project or the site. */
function propertyConversion(graph: Graph): Conversion | undefined {
  const sets = ["IfcProject", "IfcSite"]
    .flatMap((type) => [...instancesOf(graph, type)].sort((a, b) => a - b))
    .flatMap((id) => tiesOf(graph, id, PROPERTIES).map(({ target }) => target));
  const named = (name: string): number | undefined =>
    sets.find((id) => textOf(graph, id, "Name")?.toLowerCase() === name);
  const propertyOf = (set: number | undefined, name: string): Value => {
    const all = set === undefined ? [] : referredBy(graph, set, "HasProperties");
    const property = all.find((id) => textOf(graph, id, "Name") === name);
    const value = property === undefined ? null : attributeValue(graph, property, "NominalValue");
    return value instanceof Typed ? value.value : value;
  };
  const set = named("epset_mapconversion");
  if (set === undefined) return undefined;
  const unit = propertyOf(named("epset_projectedcrs"), "MapUnit");
  return {
    read: (name) => numberIn(propertyOf(set, name)),
    unit: typeof unit === "string" ? NAMED_UNITS[unit.toUpperCase()] : undefined,
  };
}

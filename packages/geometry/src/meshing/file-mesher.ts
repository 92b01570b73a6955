import { createHash } from "node:crypto";
import type { FlatMesh, IfcAPI, PlacedGeometry } from "web-ifc";
import { say } from "#messages/edits";
import type { ShapePart } from "#protocol";
import type { Matrix } from "../mesh.ts";
import { circleSides, USUAL_SIDES } from "./circle-sides.ts";
import { featureEdges } from "./feature-edges.ts";
import type { MeshedBatch, MeshedShape, WantedShape } from "./meshed-shape.ts";
import { fromPlacement, multiply, splitRigid, Y_UP_TO_Z_UP } from "./part-matrix.ts";
import { StepReader } from "./step-reader.ts";
import { weld } from "./weld.ts";

const TRIANGLES = 0;
const OBJECT_PLACEMENT = 5;

export interface MeshTask extends WantedShape {
  /** Of a circle. Tasks with the same number should come together: the file is read again whenever it changes. */
  readonly sides: number;
}

/** Meshes the products of one STEP file. After it throws, web-ifc is in no state to go on. */
export class FileMesher {
  private model: number;
  private sides: number = USUAL_SIDES;
  private readonly metres: number;
  /** By web-ifc's vertices and their transformation, so that the instances of a type are welded once for a batch. */
  private readonly welded = new WeakMap<MeshedBatch, Map<string, string>>();

  constructor(
    private readonly ifc: IfcAPI,
    private readonly file: Uint8Array,
  ) {
    this.model = this.open();
    this.metres = this.reader.unitSize("LENGTHUNIT");
  }

  plan(wanted: readonly WantedShape[]): MeshTask[] {
    const sides = circleSides(
      this.reader,
      wanted.map(({ instance }) => instance),
    );
    return wanted
      .map(({ shape, instance }, at) => ({ shape, instance, sides: sides[at] }))
      .sort((a, b) => Number(b.sides === USUAL_SIDES) - Number(a.sides === USUAL_SIDES) || b.sides - a.sides);
  }

  /** Reads the file again if the task needs that. It is a step of its own, since its time is not the product's. */
  prepare({ sides }: MeshTask): void {
    if (sides === this.sides) return;
    this.close();
    this.sides = sides;
    this.model = this.open();
  }

  addTo(batch: MeshedBatch, { shape, instance }: MeshTask): void {
    const [placement] = this.reader.references(instance, OBJECT_PLACEMENT);
    // The inverse of web-ifc's own idea of the placement: the shape is then right even where that idea is wrong.
    const world = placement === undefined ? undefined : this.ifc.GetWorldTransformMatrix(this.model, placement);
    const toShape = multiply(fromPlacement(world, this.metres), Y_UP_TO_Z_UP);
    const parts: ShapePart[] = [];
    let failure: MeshedShape["failure"];
    const take = ({ geometries }: FlatMesh): void => {
      try {
        for (let at = 0; at < geometries.size(); at++) {
          const placed = geometries.get(at);
          const part = placed.geomType === TRIANGLES ? this.part(batch, placed, toShape) : undefined;
          if (part) parts.push(part);
        }
      } catch (error) {
        // Bad numbers do web-ifc no harm, so they need not cost a new thread.
        if (!(error instanceof RangeError)) throw error;
        failure = "failed";
      }
    };
    this.ifc.StreamMeshes(this.model, [instance], take, false);
    if (parts.length === 0) failure ??= "empty";
    batch.shapes.push(failure ? { shape, parts: [], failure } : { shape, parts });
  }

  close(): void {
    this.ifc.CloseModel(this.model);
  }

  private get reader(): StepReader {
    return new StepReader(this.ifc, this.model);
  }

  private open(): number {
    // web-ifc counts the point that closes a circle, and by default takes 64 MB for the smallest file.
    const TAPE_SIZE = Math.min(64 << 20, (1 << 20) + this.file.length * 2);
    const model = this.ifc.OpenModel(this.file, { CIRCLE_SEGMENTS: this.sides + 1, TAPE_SIZE });
    if (model < 0) throw new Error(say("meshUnopened"));
    return model;
  }

  private part(batch: MeshedBatch, placed: PlacedGeometry, toShape: Matrix): ShapePart | undefined {
    const geometry = this.ifc.GetGeometry(this.model, placed.geometryExpressID);
    const vertices = this.ifc.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
    const indices = this.ifc.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
    geometry.delete();
    if (indices.length === 0) return undefined;

    const whole = multiply(toShape, placed.flatTransformation);
    if (!whole.every(Number.isFinite)) throw new RangeError(say("solidNotFinite"));
    const { rigid, rest } = splitRigid(whole);
    const welded = this.welded.get(batch) ?? new Map<string, string>();
    this.welded.set(batch, welded);
    const source = `${hashOf(vertices, indices)} ${rest}`;
    let mesh = welded.get(source);
    if (mesh === undefined) {
      const made = weld(vertices, indices, rest);
      if (made.triangles.length === 0) return undefined;
      mesh = hashOf(made.positions, made.triangles);
      welded.set(source, mesh);
      if (!batch.meshes.has(mesh)) batch.meshes.set(mesh, { ...made, edges: featureEdges(made) });
    }
    const { x, y, z, w } = placed.color;
    const colour = [x, y, z, w].map((value) => Math.round(Math.max(0, Math.min(value || 0, 1)) * 255));
    return { mesh, ...(rigid && { matrix: rigid }), ...(placed.hasColor && { colour }) };
  }
}

const hashOf = (points: Float32Array, indices: Uint32Array): string =>
  createHash("sha256").update(`${points.length} `).update(points).update(indices).digest("hex").slice(0, 24);

import { Box3, Matrix3, Matrix4, Vector3 } from "three";
import type { IfcAPI, PlacedGeometry } from "web-ifc";
import type { ShapedProduct } from "#protocol";
import type { Batch, Piece, Point } from "./batch.ts";
import { creases } from "./creases.ts";

const MAX_PIECES = 2048;
const MAX_VERTICES = 200_000;
const TRIANGLES = 0;

/** Gathers what web-ifc makes of products into one batch. */
export class Batcher {
  private readonly pieces: Piece[] = [];
  private readonly positions: number[] = [];
  private readonly normals: number[] = [];
  private readonly colours: number[] = [];
  private readonly owners: number[] = [];
  private readonly triangles: number[] = [];
  private readonly edges: number[] = [];

  constructor(
    private readonly ifc: IfcAPI,
    private readonly model: number,
    /** By geometry, which every door of a type shares. */
    private readonly knownCreases: Map<number, number[]>,
    public origin: Point | undefined,
  ) {}

  get full(): boolean {
    return this.pieces.length >= MAX_PIECES || this.owners.length >= MAX_VERTICES;
  }

  add(product: ShapedProduct): void {
    const firstIndex = this.triangles.length;
    const box = new Box3();
    let hasGlass = false;
    this.ifc.StreamMeshes(this.model, [product.instance], ({ geometries }) => {
      for (let at = 0; at < geometries.size(); at++) {
        const placed = geometries.get(at);
        if (placed.geomType !== TRIANGLES) continue;
        const colour = colourOf(product, placed);
        hasGlass ||= colour[3] < 255;
        this.place(placed, colour, box);
      }
    });
    const indexCount = this.triangles.length - firstIndex;
    this.pieces.push({ product, firstIndex, indexCount, min: box.min.toArray(), max: box.max.toArray(), hasGlass });
  }

  finish(): Batch {
    return {
      pieces: this.pieces,
      positions: new Float32Array(this.positions),
      normals: new Int8Array(this.normals),
      colours: new Uint8Array(this.colours),
      owners: new Uint16Array(this.owners),
      triangles: new Uint32Array(this.triangles),
      edges: new Uint32Array(this.edges),
    };
  }

  private place({ geometryExpressID, flatTransformation }: PlacedGeometry, colour: number[], box: Box3): void {
    const geometry = this.ifc.GetGeometry(this.model, geometryExpressID);
    // A position and a normal for each vertex.
    const vertices = this.ifc.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
    const indices = [...this.ifc.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize())];
    geometry.delete();
    const finite = vertices.every((value, at) => at % 6 > 2 || Number.isFinite(value));
    if (indices.length === 0 || !finite || !flatTransformation.every(Number.isFinite)) return;

    const matrix = new Matrix4().fromArray(flatTransformation);
    const turn = new Matrix3().getNormalMatrix(matrix);
    const vector = new Vector3();
    this.origin ??= vector.fromArray(vertices).applyMatrix4(matrix).toArray();
    const origin = new Vector3(...this.origin);
    const first = this.owners.length;
    const own = new Box3();
    for (let at = 0; at < vertices.length; at += 6) {
      own.expandByPoint(vector.fromArray(vertices, at).applyMatrix4(matrix).sub(origin));
      this.positions.push(vector.x, vector.y, vector.z);
      vector.fromArray(vertices, at + 3).applyNormalMatrix(turn);
      this.normals.push(vector.x * 127, vector.y * 127, vector.z * 127, 0);
      this.colours.push(colour[0], colour[1], colour[2], colour[3]);
      this.owners.push(this.pieces.length);
    }
    box.union(own);
    const size = Math.max(-127, Math.min(127, Math.log2(own.getSize(vector).length()) * 8));
    for (let at = first * 4 + 3; at < this.normals.length; at += 4) this.normals[at] = size;
    // A section shows the insides of solids, so a mirrored one must still face outwards.
    if (matrix.determinant() < 0) indices.reverse();
    for (const index of indices) this.triangles.push(first + index);
    const lines = this.knownCreases.get(geometryExpressID) ?? creases(this.positions.slice(first * 3), indices);
    this.knownCreases.set(geometryExpressID, lines);
    for (const index of lines) this.edges.push(first + index);
  }
}

function colourOf({ kind, type }: ShapedProduct, { hasColor, color }: PlacedGeometry): number[] {
  if (kind === "space") return [110, 170, 215, 50];
  if (kind === "opening") return [235, 160, 70, 80];
  if (!hasColor) return type.startsWith("IfcWindow") ? [160, 195, 215, 130] : [228, 226, 221, 255];
  return [color.x, color.y, color.z, Math.max(color.w, 0.25)].map((part) => Math.round(Math.min(part, 1) * 255));
}

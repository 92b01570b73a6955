import type { ShapedProduct } from "#protocol";

export type Point = [number, number, number];

/** One product's share of a batch. Without indices, it could not be drawn. */
export interface Piece {
  readonly product: ShapedProduct;
  readonly firstIndex: number;
  readonly indexCount: number;
  readonly min: Point;
  readonly max: Point;
  readonly hasGlass: boolean;
}

/** The triangles of many products, in metres from the origin, with y up. */
export interface Batch {
  readonly pieces: Piece[];
  readonly positions: Float32Array<ArrayBuffer>;
  /** The fourth of each is the size of its solid, as 8 log2 of metres. */
  readonly normals: Int8Array<ArrayBuffer>;
  readonly colours: Uint8Array<ArrayBuffer>;
  /** For each vertex, the position of its piece in `pieces`. */
  readonly owners: Uint16Array<ArrayBuffer>;
  readonly triangles: Uint32Array<ArrayBuffer>;
  readonly edges: Uint32Array<ArrayBuffer>;
}

export interface MeshJob {
  readonly file: Uint8Array;
  readonly products: readonly ShapedProduct[];
  /** A point of the model, since map coordinates are too large for 32-bit numbers. The first job picks it. */
  readonly origin: Point | undefined;
}

export type MeshReport =
  | { readonly kind: "meshing"; readonly instance: number }
  | { readonly kind: "batch"; readonly batch: Batch; readonly origin: Point | undefined }
  | { readonly kind: "done" }
  | { readonly kind: "failed"; readonly message: string };

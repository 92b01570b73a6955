/** Four by four, column by column, in metres and with z up. */
export type Matrix = readonly number[];
export type Point = readonly [x: number, y: number, z: number];

/** Triangles near their own origin, so that 32 bits are enough. They may be open, or wound either way. */
export interface Mesh {
  readonly positions: Float32Array;
  readonly triangles: Uint32Array;
}

/** One solid of an element. Many elements may share its mesh. */
export interface Part {
  readonly mesh: Mesh;
  /** From the mesh's axes to the shape's. */
  readonly matrix?: Matrix;
}

/** An element where it stands. */
export interface Body {
  readonly parts: readonly Part[];
  /** From the shape's axes to the project's. */
  readonly matrix: Matrix;
}

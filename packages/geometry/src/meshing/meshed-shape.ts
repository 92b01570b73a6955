import type { ShapePart, Unmeshed } from "#protocol";
import type { OutlinedMesh } from "../packs/pack.ts";

/** A shape to mesh, and any one product that has it. */
export interface WantedShape {
  readonly shape: string;
  /** The product's number in the STEP file. */
  readonly instance: number;
}

export interface MeshedShape {
  readonly shape: string;
  /** In the axes of the product's placement. There are none if it failed. */
  readonly parts: ShapePart[];
  readonly failure?: Unmeshed["reason"];
}

/** Some shapes, with all the meshes that they use. */
export interface MeshedBatch {
  readonly shapes: MeshedShape[];
  readonly meshes: Map<string, OutlinedMesh>;
}

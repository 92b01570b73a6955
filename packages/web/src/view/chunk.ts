import { Box3, DataTexture, Group, type ShaderMaterial } from "three";
import { Batch, type Eye, isGlass } from "./batch.ts";
import type { Owned } from "./buffers.ts";
import { grouped } from "./grouped.ts";
import { materialOf, PASSES, type Setting } from "./materials.ts";
import type { Product } from "./solids.ts";

/** The widest texture that every graphics card takes. */
export const MAX_PRODUCTS = 2048;
/** A mesh gets draw calls of its own once that saves this many copied vertices. */
const INSTANCING_SAVES = 4000;
/** Smaller instances leave most of a graphics card idle. */
const MIN_INSTANCE_VERTICES = 48;

export type Tint = readonly [red: number, green: number, blue: number];

export interface Appearance {
  readonly bits: number;
  readonly tint?: Tint;
}

export interface Body extends Product {
  readonly model: string;
  /** Its texel, and its vertices' `owner`. */
  readonly slot: number;
  readonly chunk: Chunk;
  bits: number;
}

/** Solids of a like size are batched together, so that a far camera can skip the small ones. */
const sizeClass = ({ solid }: Owned): number => Math.min(Math.ceil(Math.log2(solid.lineSize + 0.02) / 1.5), 1);

/**
 * Products that lie near one another, on the graphics card. Their vertices are measured from the chunk's middle, and
 * three.js subtracts the camera's place from that in 64 bits, so nothing jitters at map coordinates.
 */
export class Chunk extends Group {
  /** Those that have not been replaced or deleted. */
  readonly bodies = new Set<Body>();
  private readonly texels: Uint8Array<ArrayBuffer>;
  private readonly looks: DataTexture;
  private readonly materials = new Map<boolean, ShaderMaterial[]>();
  private readonly batches: Batch[] = [];

  constructor(
    model: string,
    products: readonly Product[],
    private readonly setting: Setting,
  ) {
    super();
    for (const [slot, product] of products.entries())
      this.bodies.add({ ...product, model, slot, chunk: this, bits: 0 });
    this.texels = new Uint8Array(products.length * 4);
    this.looks = new DataTexture(this.texels, products.length, 1);
    products.reduce((all, { box }) => all.union(box), new Box3()).getCenter(this.position);

    const all = products.flatMap(({ solids }, slot) => solids.map((solid) => ({ solid, slot })));
    for (const alike of grouped(all, isGlass)) {
      const copied: Owned[][] = [];
      for (const uses of grouped(alike, ({ solid }) => solid.mesh)) {
        const vertices = uses[0].solid.mesh.positions.length / 3;
        if (vertices < MIN_INSTANCE_VERTICES || vertices * (uses.length - 1) < INSTANCING_SAVES) copied.push(uses);
        else {
          const sides = grouped(uses, ({ solid }) => solid.matrix.determinant() < 0);
          for (const side of sides) this.addBatch(side, true);
        }
      }
      for (const sized of grouped(copied.flat(), sizeClass)) this.addBatch(sized, false);
    }
  }

  paint(appearanceOf: (body: Body) => Appearance): void {
    this.texels.fill(0);
    for (const body of this.bodies) {
      const { bits, tint = [0, 0, 0] } = appearanceOf(body);
      this.texels.set([...tint, bits], body.slot * 4);
      body.bits = bits;
    }
    this.looks.needsUpdate = true;
    for (const batch of this.batches) batch.repaint((slot) => this.texels[slot * 4 + 3]);
  }

  cull(eye: Eye): void {
    for (const batch of this.batches) batch.cull(eye);
  }

  discard(): void {
    this.removeFromParent();
    this.looks.dispose();
    for (const material of [...this.materials.values()].flat()) material.dispose();
    for (const batch of this.batches) batch.discard();
  }

  private addBatch(solids: readonly Owned[], isInstanced: boolean): void {
    const materials =
      this.materials.get(isInstanced) ?? PASSES.map((pass) => materialOf(pass, isInstanced, this.looks, this.setting));
    this.materials.set(isInstanced, materials);
    const batch = new Batch(solids, isInstanced, this.position, materials);
    this.batches.push(batch);
    this.add(batch);
  }
}

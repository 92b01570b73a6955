import { Object3D } from "three";
import type { Batch } from "./batch.ts";
import { type Appearance, type Body, Chunk } from "./chunk.ts";
import type { Setting } from "./materials.ts";

/** At most one body for each key: the model as it is, or what a comparison shows. */
export class Layer {
  readonly root = new Object3D();
  readonly bodies = new Map<string, Body>();
  readonly undrawable = new Set<string>();
  private readonly chunks = new Set<Chunk>();

  constructor(private readonly setting: Setting) {}

  /** Replaces the bodies that it has of the same products. */
  add(batch: Batch): void {
    for (const { product, indexCount } of batch.pieces) {
      this.remove(product.key);
      if (indexCount === 0 && product.kind !== "opening") this.undrawable.add(product.key);
    }
    if (batch.triangles.length === 0) return;
    const chunk = new Chunk(batch, this.setting);
    for (const body of chunk.bodies) this.bodies.set(body.product.key, body);
    this.chunks.add(chunk);
    this.root.add(chunk);
  }

  remove(key: string): void {
    this.undrawable.delete(key);
    const body = this.bodies.get(key);
    if (!body) return;
    this.bodies.delete(key);
    body.chunk.bodies.delete(body);
    if (body.chunk.bodies.size > 0) return;
    this.chunks.delete(body.chunk);
    body.chunk.discard();
  }

  keys(): string[] {
    return [...this.bodies.keys(), ...this.undrawable];
  }

  clear(): void {
    for (const key of this.keys()) this.remove(key);
  }

  paint(appearanceOf: (body: Body) => Appearance): void {
    for (const chunk of this.chunks) chunk.paint(appearanceOf);
  }
}

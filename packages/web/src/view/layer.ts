import { Object3D, Vector3 } from "three";
import type { Eye } from "./batch.ts";
import { type Appearance, type Body, Chunk, MAX_PRODUCTS } from "./chunk.ts";
import { grouped } from "./grouped.ts";
import type { Setting } from "./materials.ts";
import type { Product } from "./solids.ts";

/** Within this many metres, 32 bits tell a tenth of a millimetre. */
const CHUNK_WIDTH = 1000;

/** Spaces and openings are mostly hidden, and a chunk that is wholly hidden costs nothing to draw. */
function chunkKey({ element, box }: Product): string {
  return `${element.kind} ${box.getCenter(new Vector3()).divideScalar(CHUNK_WIDTH).round().toArray()}`;
}

/** At most one body for each key: a model as it is, or what a comparison shows of it. */
export class Layer {
  readonly root = new Object3D();
  readonly bodies = new Map<string, Body>();
  readonly undrawable = new Set<string>();
  private readonly chunks = new Set<Chunk>();

  constructor(
    private readonly model: string,
    private readonly setting: Setting,
  ) {}

  /** Replaces the bodies that it has of the same products. */
  add(products: readonly Product[]): void {
    for (const { element } of products) this.remove(element.key);
    const solid = products.filter(({ solids }) => solids.length > 0);
    for (const near of grouped(solid, chunkKey)) {
      while (near.length > 0) {
        const chunk = new Chunk(this.model, near.splice(0, MAX_PRODUCTS), this.setting);
        for (const body of chunk.bodies) this.bodies.set(body.element.key, body);
        this.chunks.add(chunk);
        this.root.add(chunk);
      }
    }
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

  cull(eye: Eye): void {
    for (const chunk of this.chunks) chunk.cull(eye);
  }

  paint(appearanceOf: (body: Body) => Appearance): void {
    for (const chunk of this.chunks) chunk.paint(appearanceOf);
  }
}

import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  DataTexture,
  Group,
  LineSegments,
  Mesh,
  type Ray,
  type ShaderMaterial,
  Sphere,
  Vector3,
} from "three";
import type { Batch, Piece } from "./batch.ts";
import { Look, materialOf, PASSES, type Setting } from "./materials.ts";

export type Tint = readonly [red: number, green: number, blue: number];

export interface Appearance {
  readonly bits: number;
  readonly tint?: Tint;
}

export interface Body extends Piece {
  readonly box: Box3;
  /** Its texel, and its vertices' `owner`. */
  readonly slot: number;
  readonly chunk: Chunk;
  bits: number;
}

/** A batch on the graphics card: a few draw calls, however many products it has. */
export class Chunk extends Group {
  /** Those that have not been replaced or deleted. */
  readonly bodies = new Set<Body>();
  private readonly texels: Uint8Array<ArrayBuffer>;
  private readonly looks: DataTexture;
  private readonly drawings: (Mesh<BufferGeometry, ShaderMaterial> | LineSegments<BufferGeometry, ShaderMaterial>)[];

  constructor(
    private readonly batch: Batch,
    setting: Setting,
  ) {
    super();
    const bounds = new Box3();
    for (const [slot, piece] of batch.pieces.entries()) {
      if (piece.indexCount === 0) continue;
      const box = new Box3(new Vector3(...piece.min), new Vector3(...piece.max));
      this.bodies.add({ ...piece, box, slot, chunk: this, bits: 0 });
      bounds.union(box);
    }
    this.texels = new Uint8Array(batch.pieces.length * 4);
    this.looks = new DataTexture(this.texels, batch.pieces.length, 1);
    const attributes = {
      position: new BufferAttribute(batch.positions, 3),
      facing: new BufferAttribute(batch.normals, 4, true),
      colour: new BufferAttribute(batch.colours, 4, true),
      owner: new BufferAttribute(Float32Array.from(batch.owners), 1),
    };
    const [faces, edges] = [batch.triangles, batch.edges].map((indices) => {
      const geometry = new BufferGeometry().setIndex(new BufferAttribute(indices, 1));
      for (const [name, attribute] of Object.entries(attributes)) geometry.setAttribute(name, attribute);
      geometry.boundingSphere = bounds.getBoundingSphere(new Sphere());
      return geometry;
    });
    this.drawings = PASSES.map((pass, order) => {
      const material = materialOf(pass, this.looks, setting);
      const drawing = pass.lines ? new LineSegments(edges, material) : new Mesh(faces, material);
      drawing.renderOrder = order;
      return drawing;
    });
    this.add(...this.drawings);
  }

  paint(appearanceOf: (body: Body) => Appearance): void {
    this.texels.fill(0);
    let used = 0;
    let glass = false;
    for (const body of this.bodies) {
      const { bits, tint = [0, 0, 0] } = appearanceOf(body);
      this.texels.set([...tint, bits], body.slot * 4);
      body.bits = bits;
      used |= bits;
      glass ||= body.hasGlass && (bits & Look.drawn) !== 0;
    }
    this.looks.needsUpdate = true;
    for (const [at, pass] of PASSES.entries()) {
      this.drawings[at].visible = (used & pass.needs) !== 0 || (glass && pass.glass === true);
    }
  }

  /** How far along a ray it first meets a body below `ceiling`; Infinity if it does not. */
  distanceTo({ box, firstIndex, indexCount }: Body, ray: Ray, ceiling: number): number {
    let nearest = Number.POSITIVE_INFINITY;
    if (!ray.intersectsBox(box)) return nearest;
    const { positions, triangles } = this.batch;
    const [a, b, c, hit] = [new Vector3(), new Vector3(), new Vector3(), new Vector3()];
    for (let at = firstIndex; at < firstIndex + indexCount; at += 3) {
      a.fromArray(positions, triangles[at] * 3);
      b.fromArray(positions, triangles[at + 1] * 3);
      c.fromArray(positions, triangles[at + 2] * 3);
      if (ray.intersectTriangle(a, b, c, false, hit) && hit.y <= ceiling) {
        nearest = Math.min(nearest, hit.distanceTo(ray.origin));
      }
    }
    return nearest;
  }

  discard(): void {
    this.removeFromParent();
    this.looks.dispose();
    for (const { geometry, material } of this.drawings) {
      geometry.dispose();
      material.dispose();
    }
  }
}

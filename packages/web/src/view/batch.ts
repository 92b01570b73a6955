import { Box3, Group, LineSegments, Mesh, type ShaderMaterial, Sphere, type Vector3 } from "three";
import { type Buffers, instanced, merged, type Owned } from "./buffers.ts";
import { coarsened, isIntricate } from "./coarsen.ts";
import { LEGIBLE, Look, PASSES, type Pass } from "./materials.ts";
import { sizeOf } from "./solids.ts";

/** Where a pixel covers less than this, in metres, meshes are drawn as they are. */
const FINEST_CELL = 0.004;

/** The camera. Lengths on the canvas are in halves of its height. */
export interface Eye {
  readonly position: Vector3;
  readonly focalLength: number;
  readonly pixel: number;
}

export const isGlass = ({ solid }: Owned): boolean => solid.colour[3] < 255;

/** Solids that are drawn together, with one draw call for each pass, in as much detail as a pixel can show. */
export class Batch extends Group {
  private readonly slots: readonly number[];
  private readonly bounds = new Box3();
  private readonly largest = { size: 0, lineSize: 0 };
  private readonly canCoarsen: boolean;
  /** By the size of the smallest detail that they keep. */
  private readonly levels = new Map<number, Buffers>();
  private readonly drawings: (Mesh | LineSegments)[];
  /** Whether each pass has anything to draw. */
  private needed: readonly boolean[] = [];

  /** All or none of the solids are glass. `materials` has one for each pass. */
  constructor(
    private readonly solids: readonly Owned[],
    private readonly isInstanced: boolean,
    private readonly origin: Vector3,
    materials: readonly ShaderMaterial[],
  ) {
    super();
    this.slots = [...new Set(solids.map(({ slot }) => slot))];
    this.canCoarsen = solids.some(({ solid }) => isIntricate(solid.mesh));
    for (const { solid } of solids) {
      this.bounds.union(solid.box);
      this.largest.size = Math.max(this.largest.size, sizeOf(solid.box));
      this.largest.lineSize = Math.max(this.largest.lineSize, solid.lineSize);
    }
    this.drawings = PASSES.map(({ lines }, order) => {
      const drawing = lines ? new LineSegments(undefined, materials[order]) : new Mesh(undefined, materials[order]);
      drawing.renderOrder = order;
      drawing.matrixAutoUpdate = false;
      return drawing;
    });
    this.add(...this.drawings);
  }

  /** After the looks of its products have changed. */
  repaint(bitsOf: (slot: number) => number): void {
    const used = [...new Set(this.slots.map(bitsOf))];
    const takes = ({ needs, clear }: Pass, bits: number): boolean =>
      (bits & needs) === needs &&
      (clear === undefined || clear === (isGlass(this.solids[0]) || (bits & Look.ghost) !== 0));
    this.needed = PASSES.map((pass) => used.some((bits) => takes(pass, bits)));
  }

  /** Before each frame: leaves out what is too small to be seen. What is marked is always drawn. */
  cull({ position, focalLength, pixel }: Eye): void {
    const metres = this.bounds.distanceToPoint(position) / focalLength;
    const detail = metres * pixel;
    const cell = this.canCoarsen && detail >= FINEST_CELL ? 2 ** Math.floor(Math.log2(detail)) : 0;
    const { size, lineSize } = this.largest;
    for (const [at, { lines, needs }] of PASSES.entries()) {
      const drawing = this.drawings[at];
      const isSeen = needs === Look.marked || (lines ? lineSize > metres * LEGIBLE.from : size > detail);
      drawing.visible = isSeen && this.needed[at] === true;
      if (drawing.visible) drawing.geometry = this.level(cell)[lines ? "edges" : "faces"];
    }
  }

  discard(): void {
    for (const { faces, edges } of this.levels.values()) {
      faces.dispose();
      edges.dispose();
    }
  }

  private level(cell: number): Buffers {
    const known = this.levels.get(cell);
    if (known) return known;
    const solids = this.solids.map(({ solid, slot }) => ({
      solid: { ...solid, mesh: coarsened(solid.mesh, cell) },
      slot,
    }));
    const buffers = (this.isInstanced ? instanced : merged)(solids, this.origin);
    const sphere = this.bounds.getBoundingSphere(new Sphere()).translate(this.origin.clone().negate());
    buffers.faces.boundingSphere = sphere;
    buffers.edges.boundingSphere = sphere;
    this.levels.set(cell, buffers);
    return buffers;
  }
}

import { inSlices } from "#formats";
import type { Mesh, MeshedBatch, Part } from "#geometry";
import type { MeshPool } from "#mesh-pool";
import { ContentHashes, type ModelState, placeElements, shapeFile } from "#model";
import type { PlacedElement, Unmeshed } from "#protocol";

/** Small, so that one file is meshed while the next is written. */
const FILE_BYTES = 400_000;

/** Meshes each shape once, whichever files have it. */
export class ShapeQueue {
  private readonly meshes = new Map<string, Mesh>();
  private readonly shapes = new Map<string, Part[] | Unmeshed["reason"]>();
  private readonly asked = new Set<string>();
  private meshing = Promise.resolve();

  constructor(private readonly pool: MeshPool) {}

  /** Places the elements, by instance number, and does not wait for their meshes. */
  async add({ graph }: ModelState, instances: readonly number[]): Promise<Map<number, PlacedElement>> {
    const hashes = new ContentHashes();
    const placed = await inSlices(placeElements(graph, instances, hashes));
    let keys: string[] = [];
    for (const { shape, key } of placed.values()) {
      if (!this.asked.has(shape)) keys.push(key);
      this.asked.add(shape);
    }
    while (keys.length > 0) {
      const { file, shapes, rest } = await inSlices(shapeFile(graph, keys, { hashes, fullBytes: FILE_BYTES }));
      this.meshing = this.meshing.then(() => this.pool.mesh(file, shapes, (batch) => this.keep(batch)));
      // A failure is told by `finished`.
      this.meshing.catch(() => {});
      keys = rest;
    }
    return placed;
  }

  finished(): Promise<void> {
    return this.meshing;
  }

  /** Or why it has none. */
  partsOf(shape: string): Part[] | Unmeshed["reason"] {
    return this.shapes.get(shape) ?? "failed";
  }

  private keep(batch: MeshedBatch): void {
    for (const [hash, mesh] of batch.meshes) if (!this.meshes.has(hash)) this.meshes.set(hash, mesh);
    for (const { shape, parts, failure } of batch.shapes) {
      const meshed = parts.flatMap(({ mesh: hash, matrix }) => {
        const mesh = this.meshes.get(hash);
        return mesh ? [{ mesh, matrix }] : [];
      });
      this.shapes.set(shape, failure ?? meshed);
    }
  }
}

import type { Log } from "#log";
import type { PlacedElement } from "#protocol";
import type { ModelHandle } from "#store";
import type { MeshPool } from "./meshing/mesh-pool.ts";
import { ShapeStore } from "./meshing/shape-store.ts";

/** What gives a building its outline is meshed first, so that it is drawn first. */
const LARGE = /^Ifc(Wall|Slab|Roof|CurtainWall|Site|Footing|Column|Beam|Stair)/i;
const KEYS_PER_REQUEST = 4096;

/** The shapes of one model and its branches. Each is meshed once, however many ask for it. */
export class ModelShapes {
  readonly store: ShapeStore;
  private readonly underWay = new Map<string, Promise<void>>();

  constructor(
    log: Log,
    model: string,
    private readonly pool: MeshPool,
    private readonly onMeshed: (shapes: number, failures: number) => void,
  ) {
    this.store = new ShapeStore(log, model);
  }

  get isBusy(): boolean {
    return this.underWay.size > 0;
  }

  /** Resolves once the store has the shape of each, or its failure. The elements are those of `revision`. */
  async mesh(model: ModelHandle, revision: number, elements: readonly PlacedElement[]): Promise<void> {
    const awaited = new Set<Promise<void>>();
    const wanted = new Map<string, PlacedElement>();
    for (const element of elements) {
      if (this.store.shape(element.shape)) continue;
      const work = this.underWay.get(element.shape);
      if (work) awaited.add(work);
      else wanted.set(element.shape, element);
    }
    if (wanted.size > 0) {
      const work = this.meshMissing(model, revision, [...wanted.values()]).finally(() => {
        for (const shape of wanted.keys()) this.underWay.delete(shape);
      });
      for (const shape of wanted.keys()) this.underWay.set(shape, work);
      awaited.add(work);
    }
    await Promise.all(awaited);
  }

  private async meshMissing(model: ModelHandle, at: number, wanted: PlacedElement[]): Promise<void> {
    await this.store.load();
    const lacking = (elements: PlacedElement[]): PlacedElement[] =>
      elements.filter(({ shape }) => !this.store.shape(shape));
    const missing = lacking(wanted).sort((a, b) => Number(LARGE.test(b.type)) - Number(LARGE.test(a.type)));
    if (missing.length > 0) this.pool.warm(1);
    for (let first = 0; first < missing.length; first += KEYS_PER_REQUEST) {
      const some = missing.slice(first, first + KEYS_PER_REQUEST);
      const reported = new Set<string>();
      for (let keys = some.map(({ key }) => key); keys.length > 0; ) {
        const { file, shapes, rest } = await model.call("shapeFile", { at, keys });
        await this.pool.mesh(file, shapes, async (batch) => {
          await this.store.add(batch);
          this.onMeshed(batch.shapes.length, batch.shapes.filter(({ failure }) => failure).length);
        });
        for (const { shape } of shapes) reported.add(shape);
        keys = rest;
      }
      // No file can be made of these, as of a shape that contains itself.
      const shapes = some
        .filter(({ shape }) => !reported.has(shape))
        .map(({ shape }) => ({ shape, parts: [], failure: "failed" as const }));
      if (shapes.length === 0) continue;
      await this.store.add({ shapes, meshes: new Map() });
      this.onMeshed(shapes.length, shapes.length);
    }
  }
}

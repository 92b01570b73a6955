import { signal } from "@preact/signals";
import type { PlacedElement, Scene, StoreyLevel } from "#protocol";
import { api, modelPath, type Query } from "../app/api.ts";
import type { Comparison, Workspace } from "../workspace/workspace.ts";
import type { Layer } from "./layer.ts";
import type { MeshCache } from "./mesh-cache.ts";
import { reshapedBy } from "./reshaped.ts";
import { productOf } from "./solids.ts";
import type { Stage } from "./stage.ts";
import { t } from "./texts.ts";

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
/** Before asking again for what the server is still meshing. */
const PAUSE_MS = 250;
/** Packs that arrive within this time are drawn together, in fewer draw calls. */
const GATHER_MS = 300;

export interface ModelSource {
  readonly model: string;
  /** With one, the drawing follows commits and shows the selection, colleagues, colours and comparison. */
  readonly workspace?: Workspace;
  /** A revision or a milestone to draw, instead of the newest. */
  readonly at?: number | string;
}

const isSame = (a: readonly number[], b: readonly number[]): boolean => a.every((value, at) => value === b[at]);
const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, PAUSE_MS));

/** Keeps one model's layers in step with it and with its comparison, fetching only what changed. */
export class Loader {
  readonly current: Layer;
  readonly compared: Layer;
  /** Counts changes to the layers. */
  readonly version = signal(0);
  readonly busy = signal(true);
  /** The share that is drawn, while the whole model loads. */
  readonly progress = signal<number | undefined>(0);
  readonly failure = signal<unknown>(undefined);
  /** From the model's axes to the project's. */
  readonly frame = signal<readonly number[]>(IDENTITY);
  /** With heights in the project. */
  readonly storeys = signal<readonly StoreyLevel[]>([]);
  private readonly stops: (() => void)[] = [];
  private readonly closing = new AbortController();
  /** The revision that `current` shows exactly, if there is one. */
  private revision: number | undefined;
  private comparison: Comparison | undefined;
  private stale = true;
  private working = false;

  constructor(
    private readonly source: ModelSource,
    private readonly stage: Stage,
    private readonly cache: MeshCache,
  ) {
    this.current = stage.addLayer(source.model);
    this.compared = stage.addLayer(source.model);
    const { workspace } = source;
    if (workspace) {
      this.stops.push(
        workspace.client.on("commit", (commit) => reshapedBy(commit).length > 0 && this.catchUp()),
        workspace.client.on("state", (state) => state === "online" && this.catchUp()),
        workspace.comparison.subscribe(() => this.work()),
      );
    } else this.work();
  }

  /** Asks what has changed, and does again what failed. */
  catchUp(): Promise<void> {
    this.stale = true;
    return this.work();
  }

  close(): void {
    this.closing.abort();
    for (const stop of this.stops) stop();
    this.stage.removeLayer(this.current);
    this.stage.removeLayer(this.compared);
  }

  private async work(): Promise<void> {
    if (this.working) return;
    this.working = true;
    this.busy.value = true;
    this.failure.value = undefined;
    try {
      while (!this.closing.signal.aborted) {
        if (this.stale) await this.loadCurrent();
        else if (this.comparison !== this.source.workspace?.comparison.peek()) await this.loadComparison();
        else break;
      }
    } catch (error) {
      this.stale = true;
      if (!this.closing.signal.aborted) this.failure.value = error;
    }
    this.working = false;
    this.progress.value = undefined;
    this.busy.value = false;
  }

  private scene(query: Query): Promise<Scene> {
    return api<Scene>("GET", `${modelPath(this.source.model)}/scene`, { query, signal: this.closing.signal });
  }

  private async loadCurrent(): Promise<void> {
    const { current: layer, revision: since } = this;
    const { at } = this.source;
    this.stale = false;
    let scene = await this.scene({ at, since });
    const isMoved = !isSame(scene.frame, this.frame.peek());
    if (isMoved && scene.since !== undefined) scene = await this.scene({ at });
    this.revision = undefined;
    if (isMoved) {
      layer.clear();
      this.compared.clear();
      this.comparison = undefined;
      this.frame.value = scene.frame;
    }
    const { frame, revision } = scene;
    this.storeys.value = scene.storeys.map(({ key, height }) => ({ key, height: frame[10] * height + frame[14] }));
    for (;;) {
      for (const key of scene.removed) layer.remove(key);
      await this.draw(layer, scene, scene.elements);
      if (scene.pending === 0) break;
      await pause();
      scene = { ...(await this.scene({ at: at ?? revision, since: scene.since })), frame };
    }
    if (scene.since === undefined) {
      const present = new Set(scene.elements.map(({ key }) => key));
      for (const key of layer.keys()) if (!present.has(key)) layer.remove(key);
    }
    const openings = new Set(scene.elements.flatMap(({ key, kind }) => (kind === "opening" ? key : [])));
    for (const { key } of scene.unmeshed) {
      layer.remove(key);
      if (!openings.has(key)) layer.undrawable.add(key);
    }
    this.revision = revision;
    this.version.value++;
    this.progress.value = undefined;
  }

  /** What was deleted is drawn as it was before, and the other changes as they were after. */
  private async loadComparison(): Promise<void> {
    const comparison = this.source.workspace?.comparison.peek();
    this.comparison = undefined;
    this.compared.clear();
    this.version.value++;
    if (!comparison) return;
    const { changes, from, to, review } = comparison;
    for (const deleted of [true, false]) {
      const keys = new Set([...changes].flatMap(([key, action]) => ((action === "DELETED") === deleted ? key : [])));
      const branch = !deleted && review && review.side !== "before" ? { branch: review.branch } : {};
      while (keys.size > 0) {
        const scene = await this.scene({ at: deleted ? from : to, ...branch });
        const changed = scene.elements.filter(({ key }) => keys.has(key));
        await this.draw(this.compared, scene, changed);
        if (scene.pending === 0) break;
        await pause();
      }
    }
    this.comparison = comparison;
  }

  /** Draws those of a scene's elements that the layer lacks or has otherwise, as their meshes arrive. */
  private async draw(layer: Layer, scene: Scene, elements: readonly PlacedElement[]): Promise<void> {
    let waiting = elements.filter(({ key, shape, matrix, type }) => {
      const drawn = layer.bodies.get(key)?.element;
      return shape in scene.shapes && !(drawn?.shape === shape && drawn.type === type && isSame(drawn.matrix, matrix));
    });
    const addReady = (): void => {
      this.closing.signal.throwIfAborted();
      const products = waiting.map((each) => productOf(each, scene.shapes[each.shape], this.cache.meshes, scene.frame));
      waiting = waiting.filter((_, at) => !products[at]);
      if (this.progress.peek() !== undefined)
        this.progress.value = 1 - (waiting.length + scene.pending) / (scene.elements.length || 1);
      if (waiting.length === products.length) return;
      layer.add(products.filter((product) => product !== undefined));
      this.version.value++;
    };
    addReady();
    if (waiting.length === 0) return;
    let due = 0;
    for await (const _ of this.cache.fetch(this.source, scene.packs, this.closing.signal)) {
      if (performance.now() < due) continue;
      addReady();
      due = performance.now() + GATHER_MS;
    }
    addReady();
    if (waiting.length > 0) throw new Error(t("meshMissing"));
  }
}

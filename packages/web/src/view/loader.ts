import { signal } from "@preact/signals";
import { MAX_SHAPE_KEYS, type Shapes, type ShapesRequest, type StoreyLevel } from "#protocol";
import { track } from "../activity/activities.ts";
import { api, modelPath, type Query, request } from "../app/api.ts";
import type { Comparison, Workspace } from "../workspace/workspace.ts";
import type { Layer } from "./layer.ts";
import { Mesher } from "./mesher.ts";
import { reshapedBy } from "./reshaped.ts";
import type { Stage } from "./stage.ts";

function exported(model: string, query: Query): Promise<Uint8Array> {
  return track(
    "export",
    async () => new Uint8Array(await (await request("GET", `${modelPath(model)}/export`, { query })).arrayBuffer()),
  );
}

/** Keeps the stage's layers in step with the model and the comparison, fetching only what changed. */
export class Loader {
  /** Counts changes to the layers. */
  readonly version = signal(0);
  readonly busy = signal(true);
  /** The share that is drawn, while the whole model loads. */
  readonly progress = signal<number | undefined>(0);
  readonly failure = signal<unknown>(undefined);
  /** With heights as on the stage. */
  readonly storeys = signal<readonly StoreyLevel[]>([]);
  private readonly mesher = new Mesher();
  private readonly stale = new Set<string>();
  private readonly stops: (() => void)[];
  private loaded = false;
  private compared: Comparison | undefined;
  private working = false;
  private closed = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly stage: Stage,
  ) {
    this.stops = [
      workspace.client.on("commit", (commit) => {
        for (const key of reshapedBy(commit)) this.stale.add(key);
        if (this.stale.size > 0) this.catchUp();
      }),
      workspace.client.on("state", (state) => state === "online" && this.catchUp()),
      workspace.comparison.subscribe(() => this.catchUp()),
    ];
  }

  /** Does what is due, including what failed before. */
  async catchUp(): Promise<void> {
    if (this.working) return;
    this.working = true;
    this.busy.value = true;
    this.failure.value = undefined;
    try {
      while (!this.closed) {
        if (!this.loaded || this.stale.size > MAX_SHAPE_KEYS) await this.loadAll();
        else if (this.stale.size > 0) await this.loadStale();
        else if (this.compared !== this.workspace.comparison.peek()) await this.loadComparison();
        else break;
      }
    } catch (error) {
      this.failure.value = error;
    }
    this.working = false;
    this.progress.value = undefined;
    this.busy.value = false;
  }

  close(): void {
    this.closed = true;
    for (const stop of this.stops) stop();
    this.mesher.close();
  }

  private async loadAll(): Promise<void> {
    this.loaded = false;
    this.stale.clear();
    this.progress.value = 0;
    await this.draw(this.stage.model, {}, this.stage.model.keys());
    this.progress.value = undefined;
    this.loaded = true;
  }

  private async loadStale(): Promise<void> {
    const keys = [...this.stale];
    this.stale.clear();
    try {
      await this.draw(this.stage.model, { keys, dependents: true }, keys);
    } catch (error) {
      for (const key of keys) this.stale.add(key);
      throw error;
    }
  }

  /** What was deleted is drawn as it was before, and the other changes as they were after. */
  private async loadComparison(): Promise<void> {
    const comparison = this.workspace.comparison.peek();
    this.compared = undefined;
    this.stage.compared.clear();
    this.version.value++;
    if (!comparison) return;
    for (const deleted of [true, false]) {
      const keys = [...comparison.changes].flatMap(([key, action]) =>
        (action === "DELETED") === deleted ? [key] : [],
      );
      const at = deleted ? comparison.from : comparison.to;
      const query =
        deleted || comparison.review?.side === "before"
          ? {}
          : comparison.review && { branch: comparison.review.branch };
      while (keys.length > 0)
        await this.draw(this.stage.compared, { at, keys: keys.splice(0, MAX_SHAPE_KEYS) }, [], query);
    }
    this.compared = comparison;
  }

  /** Those of `expected` that the answer lacks have no body any more. */
  private async draw(layer: Layer, body: ShapesRequest, expected: readonly string[], query?: Query): Promise<void> {
    const { model } = this.workspace;
    const path = `${modelPath(model)}/shapes`;
    const { revision, products, storeys, file } = await api<Shapes>("POST", path, { body, query });
    const present = new Set(products.map(({ key }) => key));
    for (const key of expected) if (!present.has(key)) layer.remove(key);
    if (products.length > 0) {
      const bytes =
        file === undefined ? await exported(model, { ...query, at: revision }) : new TextEncoder().encode(file);
      const begun = performance.now();
      let shownAfter = 0;
      let done = 0;
      const failed = await this.mesher.mesh(bytes, products, (batch) => {
        layer.add(batch);
        done += batch.pieces.length;
        if (!body.keys) this.progress.value = done / products.length;
        // Ever more rarely, or a slow graphics card spends the whole wait drawing what it has so far.
        const elapsed = performance.now() - begun;
        if (elapsed < shownAfter * 2) return;
        shownAfter = elapsed;
        this.version.value++;
      });
      for (const { key } of failed) {
        layer.remove(key);
        layer.undrawable.add(key);
      }
    }
    const ground = this.mesher.origin?.[1] ?? 0;
    if (layer === this.stage.model)
      this.storeys.value = storeys.map(({ key, height }) => ({ key, height: height - ground }));
    this.version.value++;
  }
}

import { setTimeout as delay } from "node:timers/promises";
import type { Scene } from "#protocol";
import type { SceneRequest } from "#store";
import type { Engine } from "./engine.ts";
import { type Placed, RecentRevisions } from "./recent-revisions.ts";

/** After this long a scene is answered with what has been meshed. */
const PATIENCE_MS = 1500;
/** Of all the models that are being drawn. The one that was asked for last stays, however large. */
const HELD_ELEMENTS = 500_000;

interface Held {
  readonly opening: Promise<RecentRevisions>;
  revisions?: RecentRevisions;
  used: number;
}

/** Answers what it takes to draw a model or a branch. */
export class Scenes {
  /** By the id of the model or the branch, with the one that was used last at the end. */
  private readonly held = new Map<string, Held>();
  /** The revision whose packs were last asked for, since a browser asks for all of them at once. */
  private pinned?: { readonly key: string; readonly placed: Promise<Placed> };

  constructor(private readonly engine: Engine) {
    engine.idle.add((since) => {
      for (const [id, { used }] of this.held) if (used < since) this.held.delete(id);
      this.pinned = undefined;
    });
    engine.committed.add((id) => {
      this.meshCommits(id).catch((err: unknown) => {
        this.held.delete(id);
        engine.logger.warn({ err, model: id }, "cannot mesh what a commit reshaped");
      });
    });
  }

  async scene(request: SceneRequest): Promise<Scene> {
    const { engine } = this;
    const { project, model, branch, wait } = request;
    const { georeference, ...placed } = await this.place(request);
    const shapes = engine.shapesOf(model);
    const meshing = shapes.mesh(engine.handle(model, branch), placed.revision, placed.elements);
    const [frames] = await Promise.all([
      engine.frames(project, new Map([[model, georeference]])),
      wait ? meshing : Promise.race([meshing, delay(PATIENCE_MS)]),
    ]);
    const frame = frames.get(model) ?? georeference.matrix;
    const scene: Scene = { ...placed, frame, unmeshed: [], shapes: {}, packs: [], pending: 0 };
    for (const { key, shape } of placed.elements) {
      const meshed = shapes.store.shape(shape);
      if (!meshed) scene.pending++;
      else if (meshed.failure) scene.unmeshed.push({ key, reason: meshed.failure });
      else scene.shapes[shape] = meshed.parts;
    }
    scene.packs = shapes.store.packsOf(Object.values(scene.shapes).flatMap((parts) => parts.map(({ mesh }) => mesh)));
    return scene;
  }

  /** The hashes of the meshes that a revision uses, once it is meshed. `at` is its number. */
  async meshesAt(model: string, at: string): Promise<Set<string>> {
    const key = `${model} ${at}`;
    if (this.pinned?.key !== key) this.pinned = { key, placed: this.place({ model, at }) };
    const { revision, elements } = await this.pinned.placed.catch((error: unknown) => {
      this.pinned = undefined;
      throw error;
    });
    const shapes = this.engine.shapesOf(model);
    // A shape that is meshed later may use a mesh of the same pack, which the browser keeps for good.
    await shapes.mesh(this.engine.handle(model), revision, elements);
    return new Set(elements.flatMap(({ shape }) => shapes.store.shape(shape)?.parts.map(({ mesh }) => mesh) ?? []));
  }

  async place({ model, branch, at, since }: Omit<SceneRequest, "project">): Promise<Placed> {
    if (at === undefined || /^\d+$/.test(at)) {
      const recent = await this.recentOf(model, branch);
      const revision = at === undefined ? recent.newest : Number(at);
      if (recent.has(revision)) return recent.at(revision, since);
    }
    const past = await this.engine.bodies(model, { branch, at });
    return new RecentRevisions(past).at(past.revision, since);
  }

  private async recentOf(model: string, branch?: string): Promise<RecentRevisions> {
    const id = branch ?? model;
    const held = this.held.get(id) ?? {
      opening: this.engine.bodies(model, { branch }).then((bodies) => new RecentRevisions(bodies)),
      used: 0,
    };
    held.used = Date.now();
    this.held.delete(id);
    this.held.set(id, held);
    try {
      held.revisions = await held.opening;
      await held.revisions.catchUp();
    } catch (error) {
      this.held.delete(id);
      throw error;
    }
    let elements = [...this.held.values()].reduce((sum, { revisions }) => sum + (revisions?.size ?? 0), 0);
    for (const [oldest, { revisions }] of this.held) {
      if (elements <= HELD_ELEMENTS || oldest === id) break;
      this.held.delete(oldest);
      elements -= revisions?.size ?? 0;
    }
    return held.revisions;
  }

  /** For a model that someone is looking at, so that the meshes are under way when their browser asks. */
  private async meshCommits(id: string): Promise<void> {
    const recent = this.held.get(id)?.revisions;
    if (!recent) return;
    const { engine } = this;
    const since = recent.newest;
    await recent.catchUp();
    const { revision, elements } = recent.at(recent.newest, since);
    const branch = engine.catalog.branches.findById(id);
    const model = branch?.model ?? id;
    await engine.shapesOf(model).mesh(engine.handle(model, branch?.id), revision, elements);
  }
}

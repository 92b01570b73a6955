import { type DrawnBody, drawnBody } from "#drawing";
import { type Matrix, multiply } from "#geometry";
import type { PlacedElement } from "#protocol";
import { isSame } from "../clashes/followed-model.ts";
import type { Engine } from "../engine.ts";
import type { Scenes } from "../scenes.ts";

/** Of all the models that are kept. The one that was drawn last stays, however large. */
const HELD_ELEMENTS = 200_000;

export interface ModelSource {
  /** Ids, of the model and of its branch. */
  readonly model: string;
  readonly branch?: string;
  readonly at?: string;
  /** From the model's axes to the picture's. Absent if they are the same. */
  readonly frame?: Matrix;
}

export interface DrawnModel {
  readonly revision: number;
  readonly frame?: Matrix;
  /** By key. One whose shape gave no mesh is in neither. */
  readonly bodies: ReadonlyMap<string, { readonly kind: PlacedElement["kind"]; readonly body: DrawnBody }>;
  readonly pending: ReadonlyMap<string, PlacedElement>;
}

/** Keeps the bodies of the models that were drawn lately, so that the next picture places only what has changed. */
export class DrawnModels {
  /** By the id of the model or the branch, with the one that was used last at the end. */
  private readonly held = new Map<string, { drawn: DrawnModel; used: number }>();

  constructor(
    private readonly engine: Engine,
    private readonly scenes: Scenes,
  ) {
    engine.idle.add((since) => {
      for (const [id, { used }] of this.held) if (used < since) this.held.delete(id);
    });
  }

  /** Meshes what is missing, `first` before the others, and answers with what there is once `patience` resolves. */
  async read(source: ModelSource, first: readonly string[], patience: Promise<unknown>): Promise<DrawnModel> {
    const { model, branch, at, frame } = source;
    const id = branch ?? model;
    const kept = this.held.get(id)?.drawn;
    const earlier = isSame(kept?.frame, frame) ? kept : undefined;
    const { revision, since, elements, removed } = await this.scenes.place({
      model,
      branch,
      at,
      since: earlier?.revision,
    });
    const base = since === undefined ? undefined : earlier;
    if (base?.revision === revision && base.pending.size === 0) return this.keep(id, base);

    const [bodies, pending] = [new Map(base?.bodies), new Map(base?.pending)];
    for (const key of removed) pending.delete(key);
    for (const element of elements) pending.set(element.key, element);
    for (const key of [...removed, ...pending.keys()]) bodies.delete(key);

    const shapes = this.engine.shapesOf(model);
    const mesh = (some: PlacedElement[]): Promise<void> =>
      shapes.mesh(this.engine.handle(model, branch), revision, some);
    const all = [...pending.values()];
    await Promise.race([mesh(first.flatMap((key) => pending.get(key) ?? [])).then(() => mesh(all)), patience]);

    const meshed = all.map(({ shape }) => shapes.store.shape(shape));
    const meshes = await shapes.store.meshes(meshed.flatMap((shape) => shape?.parts.map((part) => part.mesh) ?? []));
    for (const [index, { key, kind, matrix }] of all.entries()) {
      const parts = meshed[index]?.parts.flatMap((part) => {
        const found = meshes.get(part.mesh);
        return found ? { ...part, mesh: found } : [];
      });
      if (!parts || parts.length !== meshed[index]?.parts.length) continue;
      pending.delete(key);
      const body = drawnBody(parts, frame ? multiply(frame, matrix) : matrix);
      if (body) bodies.set(key, { kind, body });
    }
    return this.keep(id, { revision, frame, bodies, pending });
  }

  private keep(id: string, drawn: DrawnModel): DrawnModel {
    this.held.delete(id);
    let elements = [...this.held.values()].reduce((sum, each) => sum + each.drawn.bodies.size, drawn.bodies.size);
    for (const [oldest, each] of this.held) {
      if (elements <= HELD_ELEMENTS) break;
      this.held.delete(oldest);
      elements -= each.drawn.bodies.size;
    }
    this.held.set(id, { drawn, used: Date.now() });
    return drawn;
  }
}

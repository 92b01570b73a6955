import { setTimeout as delay } from "node:timers/promises";
import { type DrawnBody, drawView, frameView, pinOf, type Subject, subjectOf } from "#drawing";
import type { Component } from "#protocol";
import type { DrawnView, PictureRequest } from "#store";
import type { Engine } from "../engine.ts";
import type { Scenes } from "../scenes.ts";
import { DrawnModels, type ModelSource } from "./drawn-models.ts";

/** What one model adds to a picture. */
interface Contribution extends Pick<Subject, "marked" | "others"> {
  readonly model: string;
  readonly revision: number;
  readonly pending: boolean;
  /** Some of the elements to frame are still being meshed. */
  readonly lacksMarked: boolean;
}

const globalIdsOf = (components: readonly Component[] = []): string[] =>
  components.flatMap(({ globalId }) => globalId ?? []);

/** Answers with cameras and snapshots, for the viewpoints that no browser made. */
export class Pictures {
  private readonly models: DrawnModels;

  constructor(
    private readonly engine: Engine,
    scenes: Scenes,
  ) {
    this.models = new DrawnModels(engine, scenes);
  }

  async picture(request: PictureRequest): Promise<DrawnView> {
    const { view: asked = {}, waitMs, snapshot = true } = request;
    const patience = waitMs === undefined ? new Promise<undefined>(() => {}) : delay(waitMs, undefined);
    // A large model can take longer than that to load, and then nothing is drawn.
    const limit = patience.then(() => delay(waitMs, undefined));
    const spot = request.point && ([request.point[0], request.point[1], request.point[2]] as const);
    const contributions = await Promise.race([this.contributions(request, patience), limit]);
    if (!contributions) return { view: asked, point: spot && [...spot], revisions: {}, pending: true };

    const marked = contributions.flatMap((each) => each.marked);
    const subject = subjectOf(
      marked,
      contributions.flatMap((each) => each.others),
      spot,
    );
    const canFrame = !asked.camera && !contributions.some((each) => each.lacksMarked);
    const framed = canFrame ? frameView(subject, asked.clippingPlanes) : undefined;
    const view = { ...asked, ...framed };
    const point = spot ?? pinOf(marked);
    return {
      view,
      png: snapshot && marked.length + subject.others.length > 0 ? drawView(subject, view) : undefined,
      point: point && [...point],
      revisions: Object.fromEntries(contributions.map(({ model, revision }) => [model, revision])),
      pending: contributions.some((each) => each.pending),
    };
  }

  private async contributions(request: PictureRequest, patience: Promise<unknown>): Promise<Contribution[]> {
    const { project, model, sources = {} } = request;
    const frames = model === undefined ? [...(await this.engine.frames(project))] : [[model, undefined] as const];
    return Promise.all(
      frames.map(([id, frame]) => this.contribution({ ...sources[id], model: id, frame }, request, patience)),
    );
  }

  private async contribution(
    source: ModelSource,
    { elements = [], view = {} }: PictureRequest,
    patience: Promise<unknown>,
  ): Promise<Contribution> {
    const { model, branch, at } = source;
    const { selection, visibility, colouring = [] } = view;
    const own = elements.flatMap((element) => (element.model === model ? element.key : []));
    const lists = [
      elements.length > 0 ? own : globalIdsOf(selection),
      globalIdsOf(visibility?.exceptions),
      ...colouring.map(({ components }) => globalIdsOf(components)),
    ];
    const namesAny = lists.some((list) => list.length > 0);
    const [wanted, excepted, ...coloured] = namesAny
      ? await this.engine.handle(model, branch).call("bodyKeys", lists, at)
      : lists;
    const { revision, bodies, pending } = await this.models.read(source, wanted, patience);

    const colours = new Map<string, number[]>();
    for (const [index, keys] of coloured.entries()) {
      // BCF puts the opacity, if there is one, first.
      const colour = [...Buffer.from(colouring[index].colour.slice(-6), "hex")];
      for (const key of keys) colours.set(key, colour);
    }
    const [isWanted, isExcepted] = [new Set(wanted), new Set(excepted)];
    const shownKinds = { element: true, space: visibility?.spaces, opening: visibility?.openings };
    const [marked, others]: DrawnBody[][] = [[], []];
    for (const [key, { kind, body }] of bodies) {
      const isShown = isExcepted.has(key) ? !visibility?.default : (visibility?.default ?? true);
      if (!isShown || !(isWanted.has(key) || isExcepted.has(key) || shownKinds[kind])) continue;
      const colour = colours.get(key);
      (isWanted.has(key) ? marked : others).push(colour ? { ...body, colour } : body);
    }
    const lacksMarked = wanted.some((key) => pending.has(key));
    return { model, revision, marked, others, pending: pending.size > 0, lacksMarked };
  }
}

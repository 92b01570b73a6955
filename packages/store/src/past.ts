import { setImmediate } from "node:timers/promises";
import { type ModelState, Timeline } from "#model";
import { problemError } from "#protocol";
import type { LiveModel } from "./live-model.ts";

const COMMITS_PER_READ = 1000;
/** Both sides of a comparison, which is read page by page. */
const KEPT_STATES = 2;

interface Past {
  readonly timeline: Timeline;
  readonly states: Map<number, ModelState>;
  reading?: Promise<void>;
}

/** Derived from the log on first use, and dropped with the model. */
const pasts = new WeakMap<LiveModel, Past>();

/** A model as it was. Later commits leave it alone. It may be shared: read or fork it, and apply nothing to it. */
export async function stateAt(model: LiveModel, revision: number): Promise<ModelState> {
  checkRevision(model, revision);
  const past = pastOf(model);
  let state = past.states.get(revision);
  if (!state && revision === model.state.revision) state = model.state.sibling(model.state.snapshot());
  state ??= (await readUpTo(model, past, revision)).stateAt(revision);
  past.states.delete(revision);
  past.states.set(revision, state);
  for (const oldest of past.states.keys()) if (past.states.size > KEPT_STATES) past.states.delete(oldest);
  return state;
}

/** The STEP file of a revision, with the header that it was imported with. */
export async function exportAt(model: LiveModel, revision: number): Promise<Uint8Array[]> {
  checkRevision(model, revision);
  if (revision === model.state.revision) return model.state.export();
  return (await readUpTo(model, pastOf(model), revision)).exportAt(revision);
}

export function checkRevision({ state }: LiveModel, revision: number): void {
  if (Number.isInteger(revision) && revision >= 1 && revision <= state.revision) return;
  throw problemError("not-found", `The model has revisions 1 to ${state.revision}, and not ${revision}.`);
}

function pastOf(model: LiveModel): Past {
  const past = pasts.get(model) ?? { timeline: new Timeline(model.state), states: new Map() };
  pasts.set(model, past);
  return past;
}

async function readUpTo(model: LiveModel, past: Past, revision: number): Promise<Timeline> {
  while (past.timeline.revision < revision) {
    past.reading ??= readOn(model, past.timeline).finally(() => {
      past.reading = undefined;
    });
    await past.reading;
  }
  return past.timeline;
}

async function readOn(model: LiveModel, timeline: Timeline): Promise<void> {
  for (const { result } of await model.read(timeline.revision, COMMITS_PER_READ)) if (result) timeline.add(result);
  await setImmediate();
}

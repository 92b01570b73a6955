import { inSlices } from "#formats";
import { say } from "#messages/models";
import type { ModelState } from "#model";
import { problemError } from "#protocol";
import type { LiveModel } from "../models/live-model.ts";

/** Both sides of a comparison, which is read page by page. */
const KEPT_STATES = 2;

const kept = new WeakMap<LiveModel, Map<number, ModelState>>();

/** A model as it was. Later commits leave it alone. It may be shared: read or fork it, and apply nothing to it. */
export async function stateAt(model: LiveModel, revision: number): Promise<ModelState> {
  checkRevision(model, revision);
  if (model.branch && revision <= model.forkedAt) return stateAt(model.main, revision);
  const states = kept.get(model) ?? new Map<number, ModelState>();
  kept.set(model, states);
  let state = states.get(revision);
  if (!state) {
    const isNewest = revision === model.state.revision;
    const rows = isNewest ? model.state.snapshot() : (await model.periods.at(revision)).rowsAt(revision);
    state = await inSlices(model.state.siblingInSteps(rows));
  }
  states.delete(revision);
  states.set(revision, state);
  for (const oldest of states.keys()) if (states.size > KEPT_STATES) states.delete(oldest);
  return state;
}

/** The STEP file of a revision, with the header that it was imported with. */
export async function exportAt(model: LiveModel, revision: number): Promise<Uint8Array[]> {
  checkRevision(model, revision);
  if (revision === model.state.revision) return model.state.export();
  return (await model.periods.at(revision)).exportAt(revision);
}

export function checkRevision({ state }: LiveModel, revision: number): void {
  if (Number.isInteger(revision) && revision >= 1 && revision <= state.revision) return;
  throw problemError("not-found", say("noSuchRevision", { revision: state.revision, wanted: revision }));
}

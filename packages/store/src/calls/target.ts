import { say } from "#messages/models";
import type { ModelState } from "#model";
import { type Entity, problemError } from "#protocol";
import { stateAt } from "../history/past.ts";
import { resolveRevision } from "../history/revision-names.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";

/** What a call on a model is given, before its own arguments. */
export interface Target {
  readonly host: ModelHost;
  readonly model: LiveModel;
}

/** For a call that must work on a model which is not loaded, or cannot be. */
export interface LogTarget {
  readonly host: ModelHost;
  readonly id: string;
  readonly branch?: string;
}

/** The newest unless `text` says otherwise. */
export async function revisionOf(model: LiveModel, text: string | undefined): Promise<number> {
  return text === undefined ? model.state.revision : resolveRevision(model, text);
}

export async function stateOf(model: LiveModel, at: string | undefined): Promise<ModelState> {
  return at === undefined ? model.state : stateAt(model, await resolveRevision(model, at));
}

export function entityOf(state: ModelState, key: string): Entity {
  const found = state.entity(key);
  if (found) return found;
  const hint = key === "" ? say("hashInAddress") : "";
  throw problemError("not-found", say("noEntityHinted", { revision: state.revision, key, Hint: hint }));
}

import type { Author, Decision, ModelState, SettingWrites } from "#model";
import { checkSettings } from "#validation";

/** A commit that changes settings and no instance. */
export interface SettingsChange {
  readonly message: string;
  /** Asked against the newest state, and again after a lost race. Throws the problem that refuses the change. */
  settings(state: ModelState): SettingWrites;
}

export function decideSettings(state: ModelState, change: SettingsChange, author: Author, time: Date): Decision {
  const result = {
    revision: state.revision + 1,
    author,
    time: time.toISOString(),
    writes: [],
    documents: [],
    changes: [],
    echoes: [],
    refresh: [],
    conflicts: [],
    settings: change.settings(state),
  };
  const after = state.fork();
  after.apply(result);
  return { result, findings: checkSettings(state.graph, state.settings, after.settings) };
}

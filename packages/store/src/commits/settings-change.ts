import { inSlices } from "#formats";
import { type ModelState, Settings, type SettingWrites } from "#model";
import type { FindingsDelta } from "#protocol";
import { checkSettings } from "#validation";
import type { CommitIntent } from "./batch.ts";

/** A commit that changes settings and no instance. */
export interface SettingsChange {
  readonly message: string;
  /** Asked against the newest state, and again after a lost race. Throws the problem that refuses the change. */
  settings(state: ModelState): SettingWrites;
}

/** Telling its findings runs rules over the whole model, so that is done beforehand, in slices. */
export function settingsIntent(change: SettingsChange): CommitIntent {
  let settings: SettingWrites;
  let findings: FindingsDelta;
  return {
    message: change.message,
    digest: "",
    async prepare(state) {
      settings = change.settings(state);
      const after = new Settings(state.settings);
      for (const [key, value] of Object.entries(settings)) after.set(key, value);
      findings = await inSlices(checkSettings(state.graph, state.settings, after));
    },
    decide: (state, { author, time }) => ({
      result: {
        revision: state.revision + 1,
        author,
        time: time.toISOString(),
        writes: [],
        documents: [],
        changes: [],
        echoes: [],
        refresh: [],
        conflicts: [],
        settings,
      },
      findings,
    }),
  };
}

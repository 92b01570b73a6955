import { say as sayTitle } from "#messages/titles";
import type { Author } from "#model";
import type { Commit, NamedRevision, RevertRequest } from "#protocol";
import { attachIds, detachIds, setIdsLevel, setRuleLevel, switchSet } from "#validation";
import type { Submission } from "../commits/model-record.ts";
import { revertCommit } from "../commits/revert.ts";
import type { SettingsChange } from "../commits/settings-change.ts";
import * as names from "../history/revision-names.ts";
import { revisionOf, type Target } from "./target.ts";

/** With an id it lands once, however many nodes it is sent to. */
type Identified<Request> = Request & { readonly id: string };

export async function commit(
  { model }: Target,
  submission: Identified<Submission>,
  author: Author,
  admin: boolean,
): Promise<Commit> {
  return (await model.commit(submission, author, { admin })).commit;
}

export async function revert(
  { model }: Target,
  revision: number,
  request: Identified<RevertRequest>,
  author: Author,
): Promise<Commit> {
  return (await revertCommit(model, revision, request, author)).commit;
}

export async function expireLocks({ model }: Target): Promise<void> {
  await model.expireLocks();
}

export async function nameRevision(
  { model }: Target,
  name: string,
  at: string | undefined,
  author: Author,
): Promise<NamedRevision> {
  return names.nameRevision(model, name, await revisionOf(model, at), author);
}

export async function removeRevisionName({ model }: Target, name: string, author: Author): Promise<void> {
  await names.removeRevisionName(model, name, author);
}

export type RuleChange = { readonly name: string } & (
  | { readonly kind: "switchSet"; readonly enabled: boolean }
  | { readonly kind: "ruleLevel"; readonly level: Parameters<typeof setRuleLevel>[2] }
  | { readonly kind: "attachIds"; readonly bytes: Uint8Array; readonly level: Parameters<typeof attachIds>[2] }
  | { readonly kind: "idsLevel"; readonly level: Parameters<typeof setIdsLevel>[2] }
  | { readonly kind: "detachIds" }
);

export async function changeRules({ model }: Target, change: RuleChange, author: Author): Promise<Commit> {
  return (await model.changeSettings(settingsChangeOf(change), author)).commit;
}

function settingsChangeOf(change: RuleChange): SettingsChange {
  const { name } = change;
  switch (change.kind) {
    case "switchSet": {
      const { enabled } = change;
      return {
        message: sayTitle("turnRuleSet", { name, enabled }),
        settings: () => switchSet(name, enabled),
      };
    }
    case "ruleLevel":
      return {
        message: sayTitle("setRule", { name, level: change.level }),
        settings: (state) => setRuleLevel(state, name, change.level),
      };
    case "attachIds":
      return { message: sayTitle("attachIds", { name }), settings: attachIds(name, change.bytes, change.level) };
    case "idsLevel":
      return {
        message: sayTitle("setIds", { name, level: change.level }),
        settings: (state) => setIdsLevel(state, name, change.level),
      };
    case "detachIds":
      return { message: sayTitle("detachIds", { name }), settings: (state) => detachIds(state, name) };
  }
}

import { inSlices } from "#formats";
import { say } from "#messages/exchange";
import type { ModelState } from "#model";
import {
  type Change,
  type Commit,
  type JsonValue,
  type Path,
  type PushQuery,
  type PushReport,
  shorten,
  type UnappliedValue,
} from "#protocol";
import { mergeNoteOf } from "../branches/landed-merge.ts";
import { commitsAfter } from "../history/commit-range.ts";
import { stateAt } from "../history/past.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { Arrival, Basis } from "./base.ts";
import { changesBetween } from "./compare-edits.ts";

const NOBODY = { user: "", application: "" };

/** What has been read of a model's log, so that each commit is read once. */
interface PushHistory {
  read: number;
  /** By revision: who pushed, if they named no source. */
  readonly pushes: Map<number, string | null>;
  /** By the revision of a revert: that of the push which it takes back. */
  readonly reverts: Map<number, number>;
  /** By the revision of a revert of such a revert: that of the push which it brings back. */
  readonly returns: Map<number, number>;
}

const histories = new WeakMap<LiveModel, PushHistory>();

async function pushHistoryOf(model: LiveModel): Promise<PushHistory> {
  const history = histories.get(model) ?? { read: 1, pushes: new Map(), reverts: new Map(), returns: new Map() };
  histories.set(model, history);
  const { pushes, reverts, returns } = history;
  for await (const { commit } of commitsAfter(model, history.read, model.state.revision)) {
    const { revision, user, note: { push, reverts: target } = {} } = commit;
    if (push && typeof push === "object" && "source" in push) pushes.set(revision, push.source === null ? user : null);
    else if (mergeNoteOf(commit)?.source !== undefined) pushes.set(revision, null);
    if (typeof target === "number") {
      const [takenBack, broughtBack] = [pushes.has(target) ? target : returns.get(target), reverts.get(target)];
      if (takenBack !== undefined) reverts.set(revision, takenBack);
      if (broughtBack !== undefined) returns.set(revision, broughtBack);
    }
    history.read = revision;
  }
  return history;
}

type Cause = Pick<UnappliedValue, "cause" | "message">;

/**
 * The values that the author of a file may expect in the model, and that its push leaves out: those of an earlier push
 * that was reverted, and those that the author changed by pushing another copy of the export.
 */
export async function unappliedValues(
  model: LiveModel,
  { file, author, exported }: Arrival,
  basis: Basis,
  query: PushQuery,
  outcome: Commit | PushReport,
): Promise<UnappliedValue[]> {
  const { pushes, reverts } = await pushHistoryOf(model);
  const own = "revision" in outcome ? outcome.revision : undefined;
  const isUnseen = (revision: number): boolean => revision !== own && (!!basis.kept || revision > basis.state.revision);
  const causes = new Map<number, Cause>();
  for (const [revision, push] of reverts) {
    if (isUnseen(revision))
      causes.set(revision, { cause: "reverted", message: say("revertedPush", { revision: push }) });
  }
  if (exported !== undefined && !basis.kept && query.base === undefined) {
    for (const [revision, user] of pushes) {
      if (user !== author.user || !isUnseen(revision)) continue;
      causes.set(revision, {
        cause: "other-copy",
        message: say("pushedFromCopy"),
      });
    }
  }
  if (causes.size === 0) return [];

  // Only the newest revision knows who last changed each field.
  const state = await stateAt(model, model.state.revision);
  const placeOf = (key: string, path: Path): string => JSON.stringify([key, path]);
  const told = new Set([
    ...outcome.changes.flatMap((change) => differencesIn(change).map(({ path }) => placeOf(change.key, path))),
    ...(outcome.conflicts ?? []).map(({ key, path }) => placeOf(key, path)),
  ]);
  return (await inSlices(changesBetween(state, file))).flatMap((change) =>
    differencesIn(change).flatMap((difference): UnappliedValue[] => {
      const { key, type } = change;
      const mark = marksOf(state, key, difference.path).find(({ revision }) => causes.has(revision));
      const cause = mark && causes.get(mark.revision);
      if (!cause || told.has(placeOf(key, difference.path))) return [];
      const name = (state.entity(key) ?? file.entity(key))?.attributes.Name;
      const label = typeof name === "string" ? `${type} '${name}' (${key})` : `${type} ${key}`;
      const { user, revision } = mark;
      const message = say("unapplied", {
        Difference: sentenceOf(label, difference),
        revision,
        user,
        Deed: cause.message,
      });
      return [
        { key, type, ...(typeof name === "string" && { name }), ...difference, ...cause, user, revision, message },
      ];
    }),
  );
}

type Difference = Pick<UnappliedValue, "path" | "file" | "model">;

function differencesIn({ key, changeAction, fields }: Change): Difference[] {
  const whole = { ref: key };
  if (changeAction === "ADDED") return [{ path: [], file: whole, model: null }];
  if (changeAction === "DELETED") return [{ path: [], file: null, model: whole }];
  return fields.map(({ path, ...field }) =>
    "added" in field
      ? { path, file: field.added, model: field.removed }
      : { path, file: field.after, model: field.before },
  );
}

function marksOf({ fields }: ModelState, key: string, path: Path): { user: string; revision: number }[] {
  const known = fields.get(key);
  if (known && "deleted" in known) return [known.deleted];
  return fields.changesSince(key, path, 0, NOBODY).map(({ mark }) => mark);
}

function sentenceOf(label: string, { path, file, model }: Difference): string {
  if (path.length === 0) return say("onlyIn", { label, inModel: file === null });
  const shown = (value: JsonValue): string => shorten(JSON.stringify(value), 80);
  return say("differs", { path: path.join(" > "), label, file: shown(file), model: shown(model) });
}

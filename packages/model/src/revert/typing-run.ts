import { say } from "#messages/conflicts";
import { type Commit, type Phrase, phraseOf, problemError } from "#protocol";
import { type Context, conclude, type Decision } from "../commit/conclude.ts";
import { Draft } from "../ops/draft.ts";
import { expand } from "../ops/expand.ts";
import { OpRefusal, refusal } from "../ops/refusal.ts";
import type { ModelState } from "../state.ts";
import { TextHistory } from "./text-history.ts";

export interface RunRevertRequest {
  /** Any phrase of the run. */
  readonly phrase: Phrase;
  /** The commits that changed its entity, oldest first, from the run's first phrase or earlier. */
  readonly commits: readonly Commit[];
  readonly acceptErrors?: boolean;
}

const textOf = (value: unknown): string => (typeof value === "string" ? value : "");

/** Works out the revision that takes a whole run of typing out of its text. What others typed in that text stays. */
export function decideRunRevert(state: ModelState, request: RunRevertRequest, context: Context): Decision {
  const { phrase, commits, acceptErrors } = request;
  const { key, attribute, run } = phrase;
  const isOfRun = (commit: Commit): boolean => phraseOf(commit)?.run === run;
  const start = commits.findIndex(isOfRun);
  const original = phraseOf(commits[start])?.before ?? null;
  const last = commits.findLast(isOfRun)?.revision ?? 0;
  const history = new TextHistory(textOf(original), run);
  let rewriter: Commit | undefined;
  for (const commit of commits.slice(start)) {
    const fields = commit.changes.find((change) => change.key === key)?.fields;
    const field = fields?.find(({ path }) => path.length === 1 && path[0] === attribute);
    if (field && "after" in field) history.apply({ after: textOf(field.after), run: phraseOf(commit)?.run });
    if (history.rewritten) rewriter ??= commit;
  }

  const entity = state.entity(key);
  if (!entity) throw problemError("conflict", say("typedInDeleted", { key }), { conflicts: [] });
  const current = entity.attributes[attribute] ?? null;
  // Commits may have landed since the log was read.
  history.apply({ after: textOf(current), run: "" });
  const text = history.withoutRun;
  if (text === history.text || (rewriter && !history.hasInserted)) {
    throw problemError("nothing-to-revert", say("noTypingLeft", { last }));
  }
  if (rewriter) {
    const { user, revision } = rewriter;
    const { globalId, type } = entity;
    const message = say("typingRewritten", { user, attribute, type, key, revision });
    const conflict = { key, globalId, type, path: [attribute], theirs: current, yours: original, user, revision };
    throw problemError("conflict", message, { conflicts: [{ ...conflict, message }] });
  }

  const draft = new Draft(state.graph, context.random);
  try {
    expand(draft, { op: "set", id: key, attribute, value: text === "" && original === null ? null : text });
  } catch (error) {
    throw error instanceof OpRefusal ? refusal(draft.graph, error, "") : error;
  }
  const note = { reverts: last, revertsFrom: commits[start].revision };
  return conclude(state, draft, { acceptErrors, note }, context);
}

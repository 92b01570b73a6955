import type { Language } from "./catalogue.ts";
import { translateDifference } from "./differences.ts";
import { translateTitle } from "./titles.ts";
import { inLanguage, recognise, translate } from "./translate.ts";

type Holder = Record<string, unknown>;

/** What lies under these names is users' data, whatever it looks like. */
const DATA = new Set(
  "attributes properties quantities entities entity rows changes fields before after theirs yours base settings note".split(
    " ",
  ),
);
/** These hold a message, or a list of them, wherever they stand. */
const MESSAGE_FIELDS = ["detail", "warning", "warnings", "doubt", "fault", "faults", "incomplete", "roleNote"];

/**
 * Puts the messages in a parsed answer of the API in a language, in place, and gives each finding and problem
 * its code and parameters as `text`. It yields after each object, so that a long answer can be done in turns.
 */
export function* translateAnswer(value: unknown, language: Language): Generator<void> {
  if (typeof value !== "object" || value === null) return;
  for (const [name, inner] of Object.entries(value)) {
    if (name === "changes" && Array.isArray(inner)) yield* translateSummaries(inner, language);
    else if (!DATA.has(name)) yield* translateAnswer(inner, language);
  }
  if (!Array.isArray(value)) translateFields(value as Holder, language);
  yield;
}

/** All else in a change is users' data. */
function* translateSummaries(changes: readonly (Holder | null)[], language: Language): Generator<void> {
  for (const change of changes) {
    if (!change?.changeAction || !Array.isArray(change.summary)) continue;
    change.summary = change.summary.map((line) => translateDifference(line, language));
    yield;
  }
}

function translateFields(holder: Holder, language: Language): void {
  const change = (name: string, how = translate): void => {
    const inner = holder[name];
    if (typeof inner === "string") holder[name] = how(inner, language);
    if (Array.isArray(inner))
      holder[name] = inner.map((item) => (typeof item === "string" ? how(item, language) : item));
  };
  const isProblem = "status" in holder && "detail" in holder;
  const isFindingOrConflict = "rule" in holder || "theirs" in holder || "cause" in holder;
  const main = isProblem ? "detail" : isFindingOrConflict ? "message" : undefined;
  const text = main && typeof holder[main] === "string" ? recognise(holder[main]) : undefined;
  if (main && text && language !== "en") holder[main] = inLanguage(text, language);
  if (text && (isProblem || "rule" in holder)) holder.text = text;

  for (const name of MESSAGE_FIELDS) if (name !== main) change(name);
  if (isProblem) change("title");
  // Why an attempt to deliver to a webhook failed.
  if ("eventId" in holder) change("error");
  // A rule set's description is ours. That of a branch, a webhook or an issue is its author's.
  if ("enabled" in holder) change("description");
  // In a project's activity, any message but a commit's is a comment or a reason.
  const isRemark = "detail" in holder && "kind" in holder && holder.kind !== "commit";
  if (!main && !isRemark) change("message", translateTitle);
  // Any other reason, such as a lock's, is its author's.
  if ("cell" in holder || "base" in holder) change("reason");
}

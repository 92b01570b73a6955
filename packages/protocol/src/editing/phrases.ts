import type { Commit } from "./commit.ts";

/** A phrase of typing is committed after a pause of this length. */
export const PHRASE_PAUSE_MS = 1000;
/** A phrase is committed this long after its first key, even if the typing goes on. */
export const PHRASE_LONGEST_MS = 3000;
/** After a pause of this length, the next key starts another run. */
export const RUN_PAUSE_MS = 10_000;

/**
 * The id that the phrases of one run of typing share, from the commit's `note.typing`. Their author chooses it, so
 * it joins only commits of one user.
 */
export function typingRunOf({ note }: { readonly note?: Readonly<NonNullable<Commit["note"]>> }): string | undefined {
  return typeof note?.typing === "string" ? note.typing : undefined;
}

/** A commit that is part of a run of typing. */
export interface Phrase {
  /** The same for all phrases of the run, and for no other commit. */
  readonly run: string;
  readonly key: string;
  readonly attribute: string;
  readonly before: string | null;
  readonly after: string | null;
}

/** Undefined unless the commit names a run, and changes one text and nothing else. */
export function phraseOf(commit: Commit): Phrase | undefined {
  const id = typingRunOf(commit);
  if (id === undefined || commit.omittedChanges || commit.changes.length !== 1) return undefined;
  const [{ key, fields, changeAction }] = commit.changes;
  const [field] = fields;
  if (changeAction !== "MODIFIED" || fields.length !== 1 || field.path.length !== 1 || !("after" in field)) {
    return undefined;
  }
  const { before, after } = field;
  if (!isText(before) || !isText(after)) return undefined;
  const attribute = String(field.path[0]);
  return { run: JSON.stringify([commit.user, id, key, attribute]), key, attribute, before, after };
}

const isText = (value: unknown): value is string | null => value === null || typeof value === "string";

/** One row of history. */
export interface HistoryRow {
  /** For a run of typing: its last phrase, with the text as it was before the first. */
  readonly commit: Commit;
  /** The commits that it stands for, oldest first. */
  readonly parts: readonly Commit[];
}

/** Joins the phrases of each run, at the place of its newest. The commits are oldest first, or newest first. */
export function historyRows(commits: readonly Commit[]): HistoryRow[] {
  const runs = new Map<string | number, Commit[]>();
  const nameOf = (commit: Commit): string | number => phraseOf(commit)?.run ?? commit.revision;
  for (const commit of commits.toSorted((a, b) => a.revision - b.revision)) {
    if (!runs.get(nameOf(commit))?.push(commit)) runs.set(nameOf(commit), [commit]);
  }
  const typingOf = (commit: Commit): string => JSON.stringify([commit.user, typingRunOf(commit)]);
  const typed = new Set(commits.filter(phraseOf).map(typingOf));
  return commits.flatMap((commit) => {
    // A phrase that was typed and erased again adds nothing to the row of its run.
    if (commit.changes.length === 0 && typed.has(typingOf(commit))) return [];
    const parts = runs.get(nameOf(commit)) ?? [];
    return parts.at(-1) === commit ? { commit: joined(parts), parts } : [];
  });
}

function joined(parts: readonly Commit[]): Commit {
  const last = parts[parts.length - 1];
  const first = phraseOf(parts[0]);
  if (!first || parts.length === 1) return last;
  const [change] = last.changes;
  const fields = [{ ...change.fields[0], before: first.before }];
  const findings = {
    added: parts.flatMap((part) => part.findings.added),
    fixed: parts.flatMap((part) => part.findings.fixed),
  };
  return { ...last, changes: [{ ...change, fields }], findings };
}

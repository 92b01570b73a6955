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

import type { Op } from "#protocol";
import { type Edit, type Intent, keysOf } from "./edit.ts";
import { spliceBetween, spliced } from "./typing.ts";

/** One thing that the user asked for, and that has neither landed nor come back. */
export interface PendingAction {
  readonly id: string;
  readonly kind: "edit" | "undo" | "redo" | "revert";
  /** What it does, or for an undo or a redo, what its step did. Typing reads as a `set` of the text that it led to. */
  readonly ops: readonly Op[];
  /** The commit that it takes back, once that has landed. */
  readonly revision?: number;
  readonly message?: string;
  /** Nothing of it has been sent, so `cancel` is sure to stop it. */
  readonly cancellable: boolean;
}

const typeInOneText = (first: Intent, next: Intent): boolean =>
  first.typing !== undefined &&
  first.typing.attribute === next.typing?.attribute &&
  keysOf(first)[0] === keysOf(next)[0] &&
  !first.takesBack &&
  !next.takesBack;

/** The edits of each action. Keystrokes that follow each other in one text are one action. */
export function byAction<Entry extends { readonly edit: Intent }>(entries: Iterable<Entry>): Entry[][] {
  const actions: Entry[][] = [];
  for (const entry of entries) {
    const last = actions.at(-1);
    if (last && typeInOneText(last[0].edit, entry.edit)) last.push(entry);
    else actions.push([entry]);
  }
  return actions;
}

export function describeAction(entries: readonly { readonly edit: Intent; readonly sent: boolean }[]): PendingAction {
  const { ops, message, takesBack } = entries[entries.length - 1].edit;
  return {
    id: entries[0].edit.id,
    kind: takesBack?.kind ?? "edit",
    ops: takesBack?.about ?? ops,
    revision: takesBack?.revision,
    message,
    cancellable: entries.every(({ sent }) => !sent),
  };
}

/**
 * Refused edits, as they are to be made again. Keystrokes that build on each other become one change, since a rule may
 * refuse the half-typed texts between.
 */
export function joinKeystrokes(edits: readonly Edit[]): Intent[] {
  const joined: Intent[] = [];
  // All the keystrokes of a phrase come back with the same edit.
  for (const edit of new Map<string, Intent>(edits.map((each) => [each.id, each])).values()) {
    const last = joined.at(-1);
    const [earlier, { typing }] = [last?.typing, edit];
    if (last && earlier && typing && typeInOneText(last, edit) && typing.before === spliced(earlier.before, earlier)) {
      const change = spliceBetween(earlier.before, spliced(typing.before, typing));
      joined[joined.length - 1] = { ...edit, base: last.base, typing: { ...earlier, ...change } };
    } else joined.push(edit);
  }
  return joined;
}

import diff from "fast-diff";
import { say } from "#messages/client";

export interface Splice {
  readonly index: number;
  readonly delete: number;
  readonly insert: string;
}

/** A change to a text, with the text that its author saw. */
export interface Typing extends Splice {
  readonly attribute: string;
  readonly before: string;
}

export const spliced = (text: string, splice: Splice): string =>
  text.slice(0, splice.index) + splice.insert + text.slice(splice.index + splice.delete);

/** The one splice that makes `after` of `before`. It splits no surrogate pair. */
export function spliceBetween(before: string, after: string): Splice {
  const [old, now] = [[...before], [...after]];
  const shorter = Math.min(old.length, now.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old[head] === now[head]) head++;
  while (head + tail < shorter && old.at(-1 - tail) === now.at(-1 - tail)) tail++;
  const middle = (characters: string[]): string => characters.slice(head, characters.length - tail).join("");
  return { index: old.slice(0, head).join("").length, delete: middle(old).length, insert: middle(now) };
}

/**
 * The one change that does both, if `next` goes on at the caret that `earlier` left. Others may have changed the text
 * around it meanwhile.
 */
export function joinTyping(earlier: Typing, next: Typing): Typing | undefined {
  if (earlier.attribute !== next.attribute) return undefined;
  const end = next.index + next.delete;
  const placed =
    next.before === spliced(earlier.before, earlier)
      ? earlier
      : (endingAt(earlier, next.before, end) ?? endingAt(earlier, next.before, next.index));
  if (!placed) return undefined;
  const caret = placed.index + placed.insert.length;
  if (caret < next.index || caret > end) return undefined;
  const index = Math.min(placed.index, next.index);
  const insert = placed.insert.slice(0, next.index - index) + next.insert;
  return { ...placed, index, delete: placed.index - index + placed.delete + end - caret, insert };
}

/** The same typing as part of `text`, if that has it just before `caret`. */
function endingAt(typing: Typing, text: string, caret: number): Typing | undefined {
  const index = caret - typing.insert.length;
  if (index < 0 || !text.startsWith(typing.insert, index)) return undefined;
  const before = spliced(text, { ...inverseTyping(typing), index });
  const isSure =
    isOnceIn(text, typing.insert) || new TextMapping().map(typing, before).reduce(spliced, before) === text;
  return isSure ? { ...typing, before, index } : undefined;
}

function inverseTyping(typing: Typing): Typing {
  const { attribute, before, index, insert } = typing;
  const deleted = before.slice(index, index + typing.delete);
  return { attribute, before: spliced(before, typing), index, delete: insert.length, insert: deleted };
}

/** `text` with that typing taken back. What others have typed since stays. */
export function withoutTyping(text: string, typing: Typing): string {
  const inverse = inverseTyping(typing);
  // A diff could mistake a neighbour's words for these, where they start alike.
  if (isOnceIn(inverse.before, typing.insert) && isOnceIn(text, typing.insert)) {
    return spliced(text, { ...inverse, index: text.indexOf(typing.insert) });
  }
  return new TextMapping().map(inverse, text).reduce(spliced, text);
}

const isOnceIn = (text: string, part: string): boolean =>
  part !== "" && text.includes(part) && text.indexOf(part) === text.lastIndexOf(part);

/** Why this typing cannot be done, if so. */
export function faultOf({ before, index, delete: count, insert }: Typing): string | undefined {
  if (![index, count].every((n) => Number.isInteger(n) && n >= 0) || index + count > before.length) {
    return say("outsideText", { count, index, n: before.length });
  }
  if (typeof insert !== "string") return say("notString");
  // Yjs would put U+FFFD in place of each half.
  const pieces = [before.slice(0, index), insert, before.slice(index + count)];
  return pieces.some((piece) => /\p{Surrogate}/u.test(piece)) ? say("splitsPair") : undefined;
}

/**
 * Carries typing from the text that its author saw to the text as it is now. One diff serves a whole run of
 * keystrokes: a diff for each could match the new letters with someone else's, and shuffle the two.
 */
export class TextMapping {
  private seen = "";
  private current = "";
  private parts: diff.Diff[] = [];

  /** The splices to make on `current`, in order. They remove nothing that the author did not see. */
  map(typing: Typing, current: string): Splice[] {
    if (typing.before === current) return [typing];
    if (typing.before !== this.seen || current !== this.current) this.parts = diff(typing.before, current);
    const [head, rest] = split(this.parts, typing.index);
    const [removed, tail] = split(rest, typing.delete);
    let index = head.reduce((sum, [kind, text]) => sum + (kind === diff.DELETE ? 0 : text.length), 0);
    const splices: Splice[] = [{ index, delete: 0, insert: typing.insert }];
    index += typing.insert.length;
    for (const [kind, text] of removed) {
      if (kind === diff.EQUAL) splices.push({ index, delete: text.length, insert: "" });
      if (kind === diff.INSERT) index += text.length;
    }
    this.parts = [...head, [diff.EQUAL, typing.insert], ...removed.filter(([kind]) => kind === diff.INSERT), ...tail];
    this.seen = spliced(typing.before, typing);
    this.current = splices.reduce(spliced, current);
    return splices;
  }
}

/** Cuts a diff after so many characters of its old text, ahead of anything inserted just there. */
function split(parts: readonly diff.Diff[], length: number): [diff.Diff[], diff.Diff[]] {
  const head: diff.Diff[] = [];
  const tail: diff.Diff[] = [];
  let left = length;
  for (const [kind, text] of parts) {
    const taken = kind === diff.INSERT && left > 0 ? text.length : Math.min(left, text.length);
    if (taken > 0) head.push([kind, text.slice(0, taken)]);
    if (taken < text.length) tail.push([kind, text.slice(taken)]);
    if (kind !== diff.INSERT) left -= taken;
  }
  return [head, tail];
}

// A text as plain data, with who inserted or deleted each part of it without a commit yet.
import diff from "fast-diff";

/** A character diff takes quadratic time at worst, so a longer change replaces all between its ends. */
const DIFFED_LENGTH = 4000;

/** Characters that follow each other in the text and in one client's clock. */
export interface Piece {
  /** Of the first character. Absent until the piece is written to the document. */
  readonly id?: { readonly client: number; readonly clock: number };
  readonly text: string;
  /** The id of a phrase. */
  readonly insertedBy?: string;
  readonly deletedBy?: string;
  /** It is to be removed from the document. */
  readonly gone?: true;
}

/** The committed text, with the work of these phrases. */
export function textOf(pieces: readonly Piece[], ...phrases: string[]): string {
  const shows = ({ insertedBy, deletedBy, gone }: Piece): boolean =>
    !gone && (!insertedBy || phrases.includes(insertedBy)) && !(deletedBy && phrases.includes(deletedBy));
  return pieces.map((piece) => (shows(piece) ? piece.text : "")).join("");
}

/** Makes `wanted` the committed text. Unsaved characters keep their places. */
export function rebased(pieces: readonly Piece[], wanted: string): Piece[] {
  const result: Piece[] = [];
  let [next, offset] = [0, 0];
  for (const [action, text] of differences(textOf(pieces), wanted)) {
    if (action === diff.INSERT) {
      result.push({ text });
      continue;
    }
    for (let left = text.length; left > 0; ) {
      const piece = pieces[next];
      const end = piece.insertedBy ? piece.text.length : Math.min(piece.text.length, offset + left);
      const part = partOf(piece, offset, end);
      result.push(action === diff.DELETE && !piece.insertedBy ? { ...part, gone: true } : part);
      if (!piece.insertedBy) left -= end - offset;
      [next, offset] = end === piece.text.length ? [next + 1, 0] : [next, end];
    }
  }
  return result.concat(pieces.slice(next));
}

/** Once the phrase is committed. */
export function saved(pieces: readonly Piece[], phrase: string): Piece[] {
  return pieces
    .filter(({ deletedBy }) => deletedBy !== phrase)
    .map((piece) => (piece.insertedBy === phrase ? { ...piece, insertedBy: undefined } : piece));
}

/** Yjs cannot bring a deleted character back, so a copy follows it. */
export function takenBack(pieces: readonly Piece[], phrase: string): Piece[] {
  return pieces.flatMap((piece): Piece[] => {
    const { text, insertedBy, deletedBy } = piece;
    if (insertedBy !== phrase && deletedBy !== phrase) return [piece];
    const gone: Piece = { ...piece, gone: true };
    return insertedBy === phrase ? [gone] : [gone, { text, insertedBy }];
  });
}

export function renamed(pieces: readonly Piece[], from: string, to: string): Piece[] {
  const name = (phrase: string | undefined): string | undefined => (phrase === from ? to : phrase);
  return pieces.map((piece) => ({ ...piece, insertedBy: name(piece.insertedBy), deletedBy: name(piece.deletedBy) }));
}

export function partOf(piece: Piece, start: number, end: number): Piece {
  const id = piece.id && { client: piece.id.client, clock: piece.id.clock + start };
  return { ...piece, id, text: piece.text.slice(start, end) };
}

function differences(from: string, to: string): diff.Diff[] {
  const shorter = Math.min(from.length, to.length);
  let [start, end] = [0, 0];
  while (start < shorter && from[start] === to[start]) start++;
  if (/[\ud800-\udbff]/.test(from.charAt(start - 1))) start--;
  while (start + end < shorter && from[from.length - 1 - end] === to[to.length - 1 - end]) end++;
  if (end > 0 && /[\udc00-\udfff]/.test(from[from.length - end])) end--;
  const [removed, added] = [from.slice(start, from.length - end), to.slice(start, to.length - end)];
  const whole: diff.Diff[] = [
    [diff.DELETE, removed],
    [diff.INSERT, added],
  ];
  const middle = removed.length + added.length > DIFFED_LENGTH ? whole : diff(removed, added, undefined, true);
  const all: diff.Diff[] = [[diff.EQUAL, from.slice(0, start)], ...middle, [diff.EQUAL, from.slice(from.length - end)]];
  return all.filter(([, text]) => text !== "");
}

import diff from "fast-diff";

/** One commit's change to a text. */
export interface TextChange {
  readonly after: string;
  /** The run of typing that it is a phrase of, as a name that no other run has. */
  readonly run?: string;
}

interface Piece {
  readonly text: string;
  /** The run that typed it. */
  readonly by?: string;
  /** The followed run deleted it. */
  readonly deleted?: boolean;
}

/** Past this many characters that differ, a change counts as one replacement, since a diff may take quadratic time. */
const DIFFED_LENGTH = 10_000;

/** Follows what one run of typing inserted and deleted, through all the changes that a text has had since. */
export class TextHistory {
  /** Something other than typing has removed what the run inserted, or written where the run deleted. */
  rewritten = false;
  private pieces: Piece[];

  constructor(
    public text: string,
    private readonly run: string,
  ) {
    this.pieces = [{ text }];
  }

  get hasInserted(): boolean {
    return this.pieces.some(({ by, deleted }) => by === this.run && !deleted);
  }

  get withoutRun(): string {
    return this.pieces.map(({ text, by }) => (by === this.run ? "" : text)).join("");
  }

  apply({ after, run }: TextChange): void {
    let at = 0;
    for (const [kind, text] of this.partsOf(after, run)) {
      if (kind === diff.DELETE) this.remove(at, text.length, run);
      if (kind === diff.INSERT) this.insert(at, text, run);
      if (kind !== diff.DELETE) at += text.length;
    }
    this.text = after;
  }

  private partsOf(after: string, run: string | undefined): diff.Diff[] {
    const { text } = this;
    const shorter = Math.min(text.length, after.length);
    let [head, tail] = [0, 0];
    while (head < shorter && text[head] === after[head]) head++;
    while (tail < shorter && text.at(-1 - tail) === after.at(-1 - tail)) tail++;
    if (head + tail >= shorter && after.length > text.length) {
      const at = this.placeBetween(shorter - tail, head, run);
      return [
        [diff.EQUAL, text.slice(0, at)],
        [diff.INSERT, after.slice(at, at + after.length - text.length)],
      ];
    }
    if (text.length + after.length - 2 * (head + tail) <= DIFFED_LENGTH) return diff(text, after, undefined, true);
    return [
      [diff.EQUAL, text.slice(0, head)],
      [diff.DELETE, text.slice(head, text.length - tail)],
      [diff.INSERT, after.slice(head, after.length - tail)],
    ];
  }

  /**
   * An insertion that starts or ends like its neighbour reads the same at several places. People type on where their
   * run stopped, and seldom in the middle of someone's phrase.
   */
  private placeBetween(first: number, last: number, run: string | undefined): number {
    let end = 0;
    let boundary = first === 0 ? 0 : undefined;
    let own: number | undefined;
    for (const { text, by, deleted } of this.pieces) {
      if (deleted) continue;
      end += text.length;
      if (end < first || end > last) continue;
      boundary = end;
      if (run !== undefined && by === run) own = end;
    }
    return own ?? boundary ?? last;
  }

  private insert(at: number, text: string, run: string | undefined): void {
    const index = this.cut(at);
    if (run === undefined && this.pieces[index]?.deleted) this.rewritten = true;
    const earlier = this.pieces[index - 1];
    if (earlier && earlier.by === run) this.pieces[index - 1] = { text: earlier.text + text, by: run };
    else this.pieces.splice(index, 0, { text, by: run });
  }

  private remove(at: number, length: number, run: string | undefined): void {
    const [from, to] = [this.cut(at), this.cut(at + length)];
    const removed = this.pieces.slice(from, to);
    if (run === undefined && removed.some(({ by }) => by === this.run)) this.rewritten = true;
    const kept = removed.flatMap((piece) =>
      piece.deleted || (run === this.run && piece.by !== run) ? { ...piece, deleted: true } : [],
    );
    this.pieces = [...this.pieces.slice(0, from), ...kept, ...this.pieces.slice(to)];
  }

  /** Makes a piece end after so many characters of the text, and gives the index of the next. */
  private cut(at: number): number {
    let left = at;
    for (const [index, piece] of this.pieces.entries()) {
      if (left === 0) return index;
      if (piece.deleted) continue;
      if (left < piece.text.length) {
        const halves = [piece.text.slice(0, left), piece.text.slice(left)].map((text) => ({ ...piece, text }));
        this.pieces.splice(index, 1, ...halves);
        return index + 1;
      }
      left -= piece.text.length;
    }
    return this.pieces.length;
  }
}

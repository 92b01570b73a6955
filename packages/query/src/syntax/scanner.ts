import { say } from "#messages/queries";
import type { ProblemError } from "#protocol";
import { mistakeAt, type Place } from "./mistake.ts";
import { Pattern } from "./pattern.ts";

/** A name or a value: bare, "quoted" or a /pattern/. */
export interface Word {
  readonly text: string;
  readonly quoted: boolean;
  readonly pattern?: Pattern;
  readonly place: Place;
}

const SPACE = /\s*/y;

/** Reads a query or a path from left to right, and skips the space between its parts. */
export class Scanner {
  at = 0;

  /** A path inside a query has its mistakes told at `within`, as a place in the query. */
  constructor(
    readonly text: string,
    private readonly within?: Place,
  ) {}

  get done(): boolean {
    this.skipSpace();
    return this.at === this.text.length;
  }

  /** `expression` must be sticky. */
  take(expression: RegExp): string | undefined {
    this.skipSpace();
    expression.lastIndex = this.at;
    const found = expression.exec(this.text)?.[0];
    if (found !== undefined) this.at += found.length;
    return found;
  }

  word(bare: RegExp, expected: string): Word {
    this.skipSpace();
    const start = this.at;
    const mark = this.text[start];
    if (mark !== '"' && mark !== "/") {
      const text = this.take(bare);
      if (text === undefined) throw this.expected(expected);
      // Mail and word processors curl quotes, and the value would then just match nothing.
      if (/^[“„«]/.test(text)) throw mistakeAt(this.placeFrom(start), say("straightQuotes"));
      return { text, quoted: false, place: this.placeFrom(start) };
    }
    let end = start + 1;
    while (end < this.text.length && this.text[end] !== mark) end += this.text[end] === "\\" ? 2 : 1;
    this.at = Math.min(end + 1, this.text.length);
    const place = this.placeFrom(start);
    if (end >= this.text.length) throw mistakeAt(place, say("unclosed", { mark }));
    const inner = this.text.slice(start + 1, end);
    if (mark === "/") return { text: inner, quoted: false, pattern: new Pattern(inner, place), place };
    return { text: inner.replace(/\\(["\\])/g, "$1"), quoted: true, place };
  }

  expected(what: string, near?: string[]): ProblemError {
    this.skipSpace();
    const start = this.at;
    const found = this.take(/[^\s,]{1,40}|,/y);
    const cause = say("unexpected", { What: what, Found: found === undefined ? say("end") : JSON.stringify(found) });
    return mistakeAt(this.placeFrom(start), cause, near);
  }

  placeFrom(start: number): Place {
    const { within, text, at } = this;
    if (!within) return { source: text, start, end: at };
    const offset = within.source.slice(within.start, within.end).indexOf(text);
    // Escapes have moved the characters.
    if (offset < 0) return within;
    return { source: within.source, start: within.start + offset + start, end: within.start + offset + at };
  }

  private skipSpace(): void {
    SPACE.lastIndex = this.at;
    SPACE.test(this.text);
    this.at = SPACE.lastIndex;
  }
}

/** A name or a value as it is written in a query or a path. */
export function quoteWord(text: string): string {
  const isBare = /^[\p{L}\p{N}_$-]+$/u.test(text) && !/^(NULL|TRUE|FALSE)$/.test(text);
  return isBare ? text : `"${text.replace(/["\\]/g, "\\$&")}"`;
}

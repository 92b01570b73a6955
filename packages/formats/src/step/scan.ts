// The one pass over the file. It finds where instances lie and what they refer to, and decodes nothing else.
import { say } from "#messages/reading";
import { type ProblemError, problemError } from "#protocol";
import { excerpt } from "../excerpt.ts";
import type { Steps } from "../steps.ts";
import { estimateCounts } from "./estimate.ts";
import * as lexical from "./lexical.ts";
import { Lines } from "./lines.ts";
import * as marks from "./next-mark.ts";
import { type Keyword, RecentKeywords } from "./recent-keywords.ts";
import { stringEnd } from "./string-end.ts";

// Local constants are folded into the compiled loops. Imported ones are looked up on each use.
const { CLOSE, COMMA, CR, EQUALS, HASH, LF, NINE, OPEN, QUOTE, SEMICOLON, SLASH, SPACE, STAR, ZERO } = lexical;
const { MAX_ID, MAX_NESTING, NAME_START, PLAIN_TEXT, commentEnd, nameAt, nameEnd, skipBlank } = lexical;
const { nextMark } = marks;

const MAX_KEYWORDS = 0x10000;
const STEP_BYTES = 1 << 18;

/** The keyword of a complex instance, which names several classes. No IFC schema has a use for one. */
const COMPLEX = "(COMPLEX)";

export class Scanner {
  readonly lines: Lines;
  readonly keywords = new Map<string, number>();
  /** The offsets of strings that are more than plain ASCII, as pairs of start and end. */
  readonly oddStrings: number[] = [];
  maxId = 0;
  complexKeyword = -1;

  /** One entry for each definition, in arrays that have room to spare. */
  count = 0;
  ids: Uint32Array;
  starts: Uint32Array;
  opens: Uint32Array;
  ends: Uint32Array;
  referenceEnds: Uint32Array;
  keywordOf: Uint16Array;

  referenceCount = 0;
  targets: Uint32Array;
  attributes: Uint8Array;

  private readonly view: DataView;
  private readonly recent: RecentKeywords;

  constructor(readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.recent = new RecentKeywords(bytes);
    this.lines = new Lines(bytes);
    const { instances: rows, references } = estimateCounts(bytes);
    this.ids = new Uint32Array(rows);
    this.starts = new Uint32Array(rows);
    this.opens = new Uint32Array(rows);
    this.ends = new Uint32Array(rows);
    this.referenceEnds = new Uint32Array(rows);
    this.keywordOf = new Uint16Array(rows);
    this.targets = new Uint32Array(references);
    this.attributes = new Uint8Array(references);
  }

  /** Reads instances for as long as they come, and gives the offset of what follows them. */
  *instances(start: number): Steps<number> {
    for (let at = start; ; yield) {
      const limit = at + STEP_BYTES;
      at = this.instancesBefore(at, limit);
      if (at < limit) return at;
    }
  }

  private instancesBefore(start: number, limit: number): number {
    const bytes = this.bytes;
    for (let at = start; ; ) {
      if (at >= limit) return at;
      const byte = bytes[at];
      if (byte === HASH) at = this.instance(at);
      else if (byte <= SPACE || byte === SEMICOLON) at++;
      else {
        const next = skipBlank(bytes, at);
        if (next === at) return at;
        at = next;
      }
    }
  }

  /** From an opening parenthesis to past the `;` after its partner. */
  parameters(start: number, complex: boolean): number {
    const { bytes, view } = this;
    const length = bytes.length;
    let depth = 0;
    let attribute = 0;
    let at = start;
    while (at < length) {
      // Most marks follow another, so the search is left for a byte that is none.
      let byte = bytes[at++];
      if (byte === COMMA) {
        if (depth === 1 && attribute < 255) attribute++;
      } else if (byte === HASH) {
        let id = 0;
        const first = at;
        for (byte = bytes[at]; ; byte = bytes[++at]) {
          if (byte >= ZERO && byte <= NINE) id = id * 10 + (byte - ZERO);
          else if (byte !== CR && byte !== LF) break;
        }
        if (id > this.maxId) this.raiseMaxId(id, first);
        if (id > 0 || bytes[first] === ZERO) this.addReference(id, attribute);
      } else if (byte === OPEN) {
        if (++depth > MAX_NESTING) throw this.tooLarge(at, say("valuesDeep", { max: MAX_NESTING }));
      } else if (byte === CLOSE) {
        if (--depth === 0) return bytes[at] === SEMICOLON ? at + 1 : this.expect(at, SEMICOLON, at - 1);
        if (complex && depth === 1 && attribute < 255) attribute++;
      } else if (byte === QUOTE) {
        const open = at - 1;
        while (PLAIN_TEXT[bytes[at]] === 1) at++;
        const plain = bytes[at] === QUOTE && (bytes[at + 1] === COMMA || bytes[at + 1] === CLOSE);
        at = plain ? at + 1 : this.oddString(open);
      } else if (byte === SEMICOLON || byte === EQUALS) throw this.unreadable(start, say("openParenthesis"));
      else if (byte === SLASH && bytes[at] === STAR) {
        const end = commentEnd(bytes, at - 1);
        if (end < 0) throw this.unexpected(at - 1, say("value"));
        at = end;
      } else at = nextMark(view, at, length);
    }
    throw this.unreadable(start, say("truncatedInstance"));
  }

  /** Past `byte`, which must come next. A failure is told at `place`, when given. */
  expect(start: number, byte: number, place?: number): number {
    const at = skipBlank(this.bytes, start);
    if (this.bytes[at] === byte) return at + 1;
    throw this.unexpected(at, `"${String.fromCharCode(byte)}"`, place);
  }

  unexpected(at: number, wanted: string, place: number = at): ProblemError {
    const rest = this.bytes.toString("latin1", at, at + 24);
    if (rest.startsWith("/*")) return this.unreadable(at, say("openComment"));
    const lastWord = at + rest.length >= this.bytes.length && !rest.includes(";");
    if (lastWord) return this.unreadable(place, say("truncatedBefore", { Wanted: wanted }));
    const found = excerpt(this.bytes, at);
    return this.unreadable(place, say("unexpected", { Wanted: wanted, found }));
  }

  unreadable(at: number, cause: string): ProblemError {
    const line = this.lines.at(Math.min(at, this.bytes.length - 1));
    return problemError("unreadable-file", say("atLine", { line, Cause: cause }), { line });
  }

  private tooLarge(at: number, cause: string): ProblemError {
    const line = this.lines.at(at);
    return problemError("too-large", say("atLine", { line, Cause: cause }), { line });
  }

  private instance(start: number): number {
    const bytes = this.bytes;
    let at = start + 1;
    let id = 0;
    for (let byte = bytes[at]; byte >= ZERO && byte <= NINE; byte = bytes[++at]) id = id * 10 + (byte - ZERO);
    if (at === start + 1) throw this.unexpected(at, say("instanceNumber"));
    if (id > this.maxId) this.raiseMaxId(id, start);
    at = bytes[at] === EQUALS ? at + 1 : this.expect(at, EQUALS);
    if (bytes[at] === SPACE) at++;

    const { position, length } = this.recent.find(at) ?? this.keyword(at);
    const open = at + length;
    const end = this.parameters(open, position === this.complexKeyword);

    if (this.count === this.ids.length) this.growRows();
    const row = this.count++;
    this.ids[row] = id;
    this.starts[row] = start;
    this.opens[row] = open;
    this.ends[row] = end;
    this.referenceEnds[row] = this.referenceCount;
    this.keywordOf[row] = position;
    return end;
  }

  private keyword(start: number): Keyword {
    const bytes = this.bytes;
    const first = skipBlank(bytes, start);
    if (bytes[first] === OPEN) {
      this.complexKeyword = this.positionOf(COMPLEX, first);
      return { position: this.complexKeyword, start, length: first - start };
    }
    if (NAME_START[bytes[first]] !== 1) throw this.unexpected(first, say("className"));
    const end = nameEnd(bytes, first);
    const open = this.expect(end, OPEN) - 1;
    const keyword = { position: this.positionOf(nameAt(bytes, first, end), first), start, length: open - start };
    // A comment could hold a parenthesis of its own.
    if (!bytes.subarray(start, open).includes(SLASH)) this.recent.remember(keyword);
    return keyword;
  }

  private oddString(start: number): number {
    const end = stringEnd(this.bytes, start);
    if (end < 0) throw this.unreadable(start, say("openString"));
    this.oddStrings.push(start, end);
    return end;
  }

  private raiseMaxId(id: number, at: number): void {
    if (id > MAX_ID) throw this.tooLarge(at, say("idTooHigh", { maxId: MAX_ID }));
    this.maxId = id;
  }

  private positionOf(keyword: string, at: number): number {
    const position = this.keywords.get(keyword) ?? this.keywords.size;
    if (position === MAX_KEYWORDS) throw this.tooLarge(at, say("manyClasses", { max: MAX_KEYWORDS }));
    this.keywords.set(keyword, position);
    return position;
  }

  private addReference(id: number, attribute: number): void {
    if (this.referenceCount === this.targets.length) {
      this.targets = doubled(this.targets, Uint32Array);
      this.attributes = doubled(this.attributes, Uint8Array);
    }
    this.targets[this.referenceCount] = id;
    this.attributes[this.referenceCount++] = attribute;
  }

  private growRows(): void {
    this.ids = doubled(this.ids, Uint32Array);
    this.starts = doubled(this.starts, Uint32Array);
    this.opens = doubled(this.opens, Uint32Array);
    this.ends = doubled(this.ends, Uint32Array);
    this.referenceEnds = doubled(this.referenceEnds, Uint32Array);
    this.keywordOf = doubled(this.keywordOf, Uint16Array);
  }
}

function doubled<Items extends Uint8Array | Uint16Array | Uint32Array>(
  items: Items,
  Kind: new (length: number) => Items,
): Items {
  const grown = new Kind(items.length * 2);
  grown.set(items);
  return grown;
}

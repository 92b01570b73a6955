// Nearly all of an ifcXML file is plain tags and short texts, and with saxes alone an import takes twice as long.
// This reads those, and stops before whatever is not plainly well-formed or is cut by the end of a chunk.
import { byteTable } from "../step/lexical.ts";

const [LF, CR, SPACE, QUOTE, SLASH, LESS, EQUALS, GREATER] = Buffer.from('\n\r "/<=>');
const NAME_START = byteTable(/[A-Za-z_]/);
const NAME_PART = byteTable(/[\w:.-]/);
const PLAIN_TEXT = byteTable(/(?![<&\]])[ -~\xa0-\xff]/);
const PLAIN_VALUE = byteTable(/(?![<&"])[ -~\xa0-\xff]/);
const INDENTS = Array.from({ length: 128 }, (_, width) => "\n".padEnd(width + 1));
const NAME_SLOTS = 4096;
const MAX_NAME = 128;
const MAX_ATTRIBUTES = 32;

export interface MarkupListener {
  attribute(name: string, value: string): void;
  open(name: string): void;
  close(): void;
  text(text: string): void;
}

interface Named {
  readonly name: string;
  readonly codes: Uint16Array;
}

export class PlainMarkup {
  /** How many line ends it has read. */
  lines = 0;
  private readonly tags: Named[] = [];
  private readonly known: Named[] = new Array(NAME_SLOTS).fill({ name: "", codes: new Uint16Array(0) });
  private readonly names: string[] = [];
  private readonly values: string[] = [];
  private codes = new Uint16Array(0);
  private limit = 0;
  private chunk = "";

  constructor(private readonly listener: MarkupListener) {}

  /** A typed array is read several times faster than a string. */
  load(chunk: string): void {
    if (this.codes.length < chunk.length) this.codes = new Uint16Array(chunk.length);
    Buffer.from(this.codes.buffer).write(chunk, "utf16le");
    // No step reads past the last `<`, where each of them stops.
    this.limit = chunk.lastIndexOf("<");
    this.chunk = chunk;
  }

  /** Gives the offset at which it stopped. */
  read(start: number): number {
    const { codes, limit } = this;
    let at = start;
    while (at < limit) {
      let end: number;
      if (codes[at] !== LESS) end = this.text(codes, at);
      else end = codes[at + 1] === SLASH ? this.endTag(codes, at + 2) : this.startTag(codes, at + 1);
      if (end < 0) break;
      at = end;
    }
    return at;
  }

  /** The elements that it left open, outermost first. Their end tags are then no longer its to read. */
  takeOpenTags(): string[] {
    return this.tags.splice(0).map(({ name }) => name);
  }

  /** Each step gives the offset after what it read, or -1 having done nothing. */
  private text(codes: Uint16Array, start: number): number {
    let at = codes[start] === CR ? start + 1 : start;
    if (codes[at] === LF) {
      const first = ++at;
      while (codes[at] === SPACE) at++;
      if (codes[at] !== LESS || at - first >= INDENTS.length) return -1;
      this.lines++;
      this.listener.text(INDENTS[at - first]);
      return at;
    }
    at = runEnd(codes, start, PLAIN_TEXT);
    if (codes[at] !== LESS) return -1;
    this.listener.text(this.chunk.slice(start, at));
    return at;
  }

  private endTag(codes: Uint16Array, start: number): number {
    const { tags } = this;
    const name = tags.at(-1)?.codes;
    if (!name || !holds(codes, start, name)) return -1;
    const end = start + name.length;
    if (codes[end] !== GREATER) return -1;
    tags.pop();
    this.listener.close();
    return end + 1;
  }

  private startTag(codes: Uint16Array, start: number): number {
    const { names, values, listener } = this;
    const tag = this.name(codes, start);
    if (!tag) return -1;
    let at = start + tag.name.length;
    let count = 0;
    while (codes[at] === SPACE) {
      const name = this.name(codes, ++at)?.name;
      if (name === undefined) continue;
      at += name.length;
      if (codes[at] !== EQUALS || codes[at + 1] !== QUOTE || count === MAX_ATTRIBUTES) return -1;
      const end = runEnd(codes, at + 2, PLAIN_VALUE);
      if (codes[end] !== QUOTE) return -1;
      for (let earlier = 0; earlier < count; earlier++) if (names[earlier] === name) return -1;
      names[count] = name;
      values[count++] = this.chunk.slice(at + 2, end);
      at = end + 1;
    }
    const empty = codes[at] === SLASH;
    if (codes[empty ? ++at : at] !== GREATER) return -1;
    for (let each = 0; each < count; each++) listener.attribute(names[each], values[each]);
    listener.open(tag.name);
    if (empty) listener.close();
    else this.tags.push(tag);
    return at + 1;
  }

  /** A few hundred names recur, so each is made once. */
  private name(codes: Uint16Array, start: number): Named | undefined {
    let code = codes[start];
    if (code > 0xff || NAME_START[code] !== 1) return undefined;
    let hash = 0;
    let at = start;
    for (; code <= 0xff && NAME_PART[code] === 1; code = codes[++at]) hash = (hash * 31 + code) & 0xffffff;
    if (at - start > MAX_NAME) return undefined;
    const slot = hash % NAME_SLOTS;
    const name = this.known[slot].codes;
    if (name.length !== at - start || !holds(codes, start, name)) {
      const copy = codes.slice(start, at);
      this.known[slot] = { name: String.fromCharCode(...copy), codes: copy };
    }
    return this.known[slot];
  }
}

function runEnd(codes: Uint16Array, start: number, table: Uint8Array): number {
  for (let at = start; ; at++) {
    const code = codes[at];
    if (code > 0xff || table[code] !== 1) return at;
  }
}

function holds(codes: Uint16Array, start: number, name: Uint16Array): boolean {
  for (let at = 0; at < name.length; at++) if (codes[start + at] !== name[at]) return false;
  return true;
}

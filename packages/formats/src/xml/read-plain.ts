// Nearly all of an ifcXML file is plain tags and short texts, on which saxes spends half of an import. This takes
// those off it, in its state between two pieces of markup. Whatever is not plainly well-formed, or is cut by the end of
// a chunk, is left where it starts: saxes alone decides what is refused.
import { endianness } from "node:os";
import type { SaxesParser } from "saxes";
import { byteTable } from "../lexical.ts";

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
  /** The parser's own tags have none, and it closes those itself. */
  readonly codes?: Uint16Array;
}

/** The private state of saxes 6.0.0, which package.json therefore names exactly. */
interface ParserState {
  readonly stateTable: (() => void)[];
  readonly sText: () => void;
  readonly chunk: string;
  readonly chunkPosition: number;
  readonly text: string;
  readonly tags: Named[];
  i: number;
  line: number;
}

/** `listener` then hears of plain markup inside the root, in place of the parser's own handlers. */
export function takePlainMarkup(saxes: SaxesParser<{ xmlns: false }>, listener: MarkupListener): void {
  if (endianness() !== "LE") return;
  const parser = saxes as unknown as ParserState;
  const plain = new PlainMarkup(parser, listener);
  parser.stateTable[parser.stateTable.indexOf(parser.sText)] = () => {
    if (parser.tags.length > 0 && parser.text === "") plain.read();
    parser.sText();
  };
}

class PlainMarkup {
  private readonly known: Required<Named>[] = new Array(NAME_SLOTS).fill({ name: "", codes: new Uint16Array(0) });
  private readonly names: string[] = [];
  private readonly values: string[] = [];
  private codes = new Uint16Array(0);
  private limit = 0;
  private position = -1;

  constructor(
    private readonly parser: ParserState,
    private readonly listener: MarkupListener,
  ) {}

  /** A typed array is read several times faster than a string. */
  private load(chunk: string): void {
    if (this.codes.length < chunk.length) this.codes = new Uint16Array(chunk.length);
    Buffer.from(this.codes.buffer).write(chunk, "utf16le");
    // No step reads past the last `<`, where each of them stops.
    this.limit = chunk.lastIndexOf("<");
    this.position = this.parser.chunkPosition;
  }

  read(): void {
    const { parser } = this;
    if (this.position !== parser.chunkPosition) this.load(parser.chunk);
    const { codes, limit } = this;
    while (parser.i < limit) {
      const at = parser.i;
      let end: number;
      if (codes[at] !== LESS) end = this.text(codes, at);
      else end = codes[at + 1] === SLASH ? this.endTag(codes, at + 2) : this.startTag(codes, at + 1);
      if (end < 0) return;
      parser.i = end;
    }
  }

  /** Each step gives the offset after what it read, or -1 having done nothing. */
  private text(codes: Uint16Array, start: number): number {
    let at = codes[start] === CR ? start + 1 : start;
    if (codes[at] === LF) {
      const first = ++at;
      while (codes[at] === SPACE) at++;
      if (codes[at] !== LESS || at - first >= INDENTS.length) return -1;
      this.parser.line++;
      this.listener.text(INDENTS[at - first]);
      return at;
    }
    at = runEnd(codes, start, PLAIN_TEXT);
    if (codes[at] !== LESS) return -1;
    this.listener.text(this.parser.chunk.slice(start, at));
    return at;
  }

  private endTag(codes: Uint16Array, start: number): number {
    const { tags } = this.parser;
    const name = tags[tags.length - 1].codes;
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
      values[count++] = this.parser.chunk.slice(at + 2, end);
      at = end + 1;
    }
    const empty = codes[at] === SLASH;
    if (codes[empty ? ++at : at] !== GREATER) return -1;
    for (let each = 0; each < count; each++) listener.attribute(names[each], values[each]);
    listener.open(tag.name);
    if (empty) listener.close();
    else this.parser.tags.push(tag);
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

import { isAscii } from "node:buffer";
import { say } from "#messages/reading";
import { problemError } from "#protocol";
import { type Charset, findCharset, guessCharset, toEightBit, UTF8 } from "../charset.ts";
import { findProblems, type LenientlyRead } from "../problems.ts";
import { atOnce, type Steps } from "../steps.ts";
import { unescapeText } from "../text.ts";
import { Decoder } from "./decode.ts";
import { writeValue } from "./encode.ts";
import { asBuffer, QUOTE } from "./lexical.ts";
import { type Layout, rewrite } from "./rewrite.ts";
import { Rows } from "./rows.ts";
import { Scanner } from "./scan.ts";
import { type Sections, scanSections } from "./sections.ts";
import type { StepFile, SyntaxProblem } from "./step-file.ts";
import { plainTextHash, textHash } from "./text-hash.ts";
import type { Value } from "./value.ts";

/** Offsets are kept in 32 bits. */
const MAX_BYTES = 0xffff_ffff;
const SAMPLE_CHARACTERS = 60;

export interface ReadOptions {
  /** What raw 8-bit text is read as. By default it is guessed. */
  readonly encoding?: string;
  /** Other files of the same model, the closest first. Their encodings come before a guess. */
  readonly earlier?: readonly StepFile[];
}

/** Indexes a STEP file. The result shares memory with `input`, which must not change afterwards. */
export function readStep(input: Uint8Array, options: ReadOptions = {}): StepFile {
  return atOnce(readStepInSteps(input, options));
}

export function* readStepInSteps(input: Uint8Array, { encoding, earlier = [] }: ReadOptions = {}): Steps<StepFile> {
  if (input.length > MAX_BYTES) throw problemError("too-large", say("fileLarger", { maxBytes: MAX_BYTES }));
  const { bytes, wasUtf16 } = toEightBit(input);
  const given = wasUtf16 ? UTF8 : encoding === undefined ? undefined : findCharset(encoding);
  const scanner = new Scanner(bytes);
  const sections = yield* scanSections(scanner);
  return new IndexedFile(scanner, sections, yield* Rows.of(scanner), given, earlier);
}

class IndexedFile implements StepFile {
  readonly bytes: Buffer;
  readonly schemaName: string;
  readonly schemaLine: number;
  readonly header: StepFile["header"];
  readonly encoding: string;
  readonly count: number;
  readonly maxId: number;
  readonly ids: Uint32Array;
  readonly keywords: readonly string[];
  readonly keywordOf: Uint16Array;
  readonly edgeStart: Uint32Array;
  readonly edgeSource: Uint32Array;
  readonly edgeAttribute: Uint8Array;

  private readonly rows: Rows;
  private readonly decoder: Decoder;
  private readonly source: Layout & LenientlyRead;
  private readonly complexKeyword: number;
  private readonly headerEnd: number;
  private found: SyntaxProblem[] | undefined;

  constructor(
    scanner: Scanner,
    sections: Sections,
    rows: Rows,
    given: Charset | undefined,
    earlier: readonly StepFile[],
  ) {
    const { bytes, lines } = scanner;
    const { header, headerEnd, dataEnd, trailer } = sections;
    const oddStrings = Uint32Array.from(scanner.oddStrings);
    const charset = given ?? charsetAfter(earlier, () => rawStrings(bytes, oddStrings));
    this.bytes = bytes;
    this.encoding = charset.name;
    this.decoder = new Decoder(bytes, charset);

    this.header = header.map(({ keyword, start, open }) => {
      this.decoder.at = open;
      const bounds: number[] = [];
      return { keyword, args: this.decoder.list(1, bounds), line: lines.at(start), start, bounds };
    });
    const schema = header.findIndex(({ keyword }) => keyword === "FILE_SCHEMA");
    if (schema < 0) throw scanner.unreadable(headerEnd, say("noFileSchema"));
    const [names] = this.header[schema].args;
    const name = Array.isArray(names) ? names[0] : names;
    if (typeof name !== "string") throw scanner.unreadable(header[schema].start, say("emptyFileSchema"));
    this.schemaName = name;
    this.schemaLine = this.header[schema].line;

    this.headerEnd = headerEnd;
    this.rows = rows;
    this.count = rows.count;
    this.maxId = scanner.maxId;
    this.ids = rows.ids;
    this.keywords = [...scanner.keywords.keys()];
    this.keywordOf = rows.keywordOf;
    this.complexKeyword = scanner.complexKeyword;
    this.edgeStart = rows.edgeStart;
    this.edgeSource = rows.edgeSource;
    this.edgeAttribute = rows.edgeAttribute;
    this.source = { bytes, lines, rows, charset, oddStrings, trailer, dataEnd, lineEnd: lines.ending() };
  }

  rawStrings(): Iterable<Uint8Array> {
    return rawStrings(this.bytes, this.source.oddStrings);
  }

  rawTextSample(): string | undefined {
    // The header may be in another encoding than the model's text, as a file's name comes from the system.
    const { oddStrings } = this.source;
    const inData = oddStrings.findIndex((offset) => offset > this.headerEnd);
    const [ofData] = rawStrings(this.bytes, oddStrings.subarray(Math.max(inData, 0)));
    const [first] = ofData ? [ofData] : this.rawStrings();
    if (!first) return undefined;
    const text = unescapeText(this.source.charset.decode(first));
    const from = Math.max(0, text.search(/\P{ASCII}/u) - SAMPLE_CHARACTERS / 2);
    return [...text.slice(from, from + 2 * SAMPLE_CHARACTERS)].slice(0, SAMPLE_CHARACTERS).join("");
  }

  problems(): readonly SyntaxProblem[] {
    this.found ??= findProblems(this.source);
    return this.found;
  }

  rowOf(id: number): number {
    return this.rows.rowOf(id);
  }

  lineOf(row: number): number {
    return this.source.lines.at(this.rows.starts[row]);
  }

  args(row: number): Value[] {
    return this.decode(row, undefined);
  }

  firstString(row: number): string | undefined {
    this.decoder.at = this.opening(row) + 1;
    return this.decoder.peek() === QUOTE ? this.decoder.string() : undefined;
  }

  firstStringHash(row: number): number | undefined {
    const plain = plainTextHash(this.bytes, this.opening(row) + 1);
    if (plain !== undefined) return plain;
    const text = this.firstString(row);
    return text === undefined ? undefined : textHash(text);
  }

  splice(row: number, replacements: ReadonlyMap<number, Value>): Uint8Array {
    const bounds: number[] = [];
    const count = this.decode(row, bounds).length;
    const closing = this.decoder.at - 1;
    const parts: Uint8Array[] = [];
    let copied = this.rows.starts[row];
    const replace = (start: number, end: number, text: string): void => {
      parts.push(this.bytes.subarray(copied, start), Buffer.from(text, "latin1"));
      copied = end;
    };
    // An instance with too few arguments grows to reach the last replacement.
    const length = Math.max(count, ...Array.from(replacements.keys(), (index) => index + 1));
    for (let index = 0; index < length; index++) {
      const value = replacements.get(index);
      if (index >= count) replace(closing, closing, (index > 0 ? "," : "") + writeValue(value ?? null));
      else if (value !== undefined) replace(bounds[2 * index], bounds[2 * index + 1], writeValue(value));
    }
    parts.push(this.bytes.subarray(copied, this.rows.ends[row]));
    return Buffer.concat(parts);
  }

  write(edits: ReadonlyMap<number, Uint8Array | null>): Uint8Array[] {
    return rewrite(this.source, edits);
  }

  private decode(row: number, bounds: number[] | undefined): Value[] {
    this.decoder.at = this.opening(row);
    return this.keywordOf[row] === this.complexKeyword ? this.decoder.parts(bounds) : this.decoder.list(1, bounds);
  }

  private opening(row: number): number {
    if (!(row >= 0 && row < this.count)) throw new RangeError(`The file has no row ${row}.`);
    return this.rows.opens[row];
  }
}

function* rawStrings(bytes: Buffer, bounds: Uint32Array): Iterable<Uint8Array> {
  for (let pair = 0; pair < bounds.length; pair += 2) {
    const written = bytes.subarray(bounds[pair] + 1, bounds[pair + 1] - 1);
    if (!isAscii(written)) yield written;
  }
}

function charsetAfter(earlier: readonly StepFile[], strings: () => Iterable<Uint8Array>): Charset {
  // Read in another way, text that nobody touched would seem changed.
  const sharing = earlier.find((file) => sharesString(file, strings()));
  if (sharing) return findCharset(sharing.encoding);
  const guessed = guessCharset(strings());
  const [first] = strings();
  if (first && guessed.name === UTF8.name) return guessed;
  // UTF-8 is also what a file without raw text is recorded as. Such a file hands on the encoding before it.
  const usual = earlier.find(({ encoding }) => encoding !== UTF8.name);
  return usual ? findCharset(usual.encoding) : guessed;
}

function sharesString(file: StepFile, strings: Iterable<Uint8Array>): boolean {
  const keyOf = (written: Uint8Array): string => asBuffer(written).toString("latin1");
  const known = new Set(Array.from(file.rawStrings(), keyOf));
  for (const written of strings) if (known.has(keyOf(written))) return true;
  return false;
}

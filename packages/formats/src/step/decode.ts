// Validation decodes every instance of a file, so this reads bytes directly and makes no tokens.
import { say } from "#messages/reading";
import { problemError } from "#protocol";
import { type Charset, UTF8 } from "../charset.ts";
import { unescapeText } from "../text.ts";
import * as lexical from "./lexical.ts";
import { stringEnd } from "./string-end.ts";
import { Binary, DERIVED, Enum, Int, LongInt, Raw, Ref, Typed, type Value } from "./value.ts";

// Local constants are folded into the compiled loops. Imported ones are looked up on each use.
const { CLOSE, COMMA, DOLLAR, DOUBLE_QUOTE, HASH, MINUS, NINE, OPEN, PLUS, POINT, QUOTE, SLASH, SPACE } = lexical;
const { MAX_NESTING, NAME_START, PLAIN_TEXT, STAR, ZERO, nameAt, nameEnd, skipBlank } = lexical;

const HEX = lexical.byteTable(/[\dA-Fa-f]/);
const LOWER_E = 0x65;
/** The powers of ten that a double holds exactly. */
const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Reads values from bytes. Each method starts at `at` and leaves it past what was read. */
export class Decoder {
  at = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly charset: Charset,
  ) {}

  /** `bounds` receives the start and the end of each item. */
  list(depth: number, bounds?: number[]): Value[] {
    if (depth > MAX_NESTING) throw problemError("too-large", say("valueDeep", { max: MAX_NESTING }));
    const bytes = this.bytes;
    this.at++;
    if (this.peek() === CLOSE) {
      this.at++;
      return [];
    }
    // Most lists are this short, and an array that is pushed to takes room for 17.
    const first = this.item(depth, bounds);
    if (bytes[this.at++] !== COMMA) return [first];
    const second = this.item(depth, bounds);
    if (bytes[this.at++] !== COMMA) return [first, second];
    const third = this.item(depth, bounds);
    if (bytes[this.at++] !== COMMA) return [first, second, third];
    const fourth = this.item(depth, bounds);
    const items = [first, second, third, fourth];
    if (bytes[this.at++] !== COMMA) return items;
    for (;;) {
      items.push(this.item(depth, bounds));
      if (bytes[this.at++] !== COMMA) return items;
    }
  }

  /** A complex instance, `(A(..)B(..))`, as one typed list for each part. */
  parts(bounds?: number[]): Typed[] {
    const parts: Typed[] = [];
    this.at++;
    while (NAME_START[this.peek()] === 1) {
      const start = this.at;
      const keyword = this.name();
      if (this.peek() !== OPEN) break;
      parts.push(new Typed(keyword, this.list(2)));
      bounds?.push(start, this.at);
    }
    return parts;
  }

  /** One value, and the blanks up to the comma or parenthesis after it. */
  item(depth: number, bounds?: number[]): Value {
    const first = this.peek();
    const start = this.at;
    const value = this.value(first, depth);
    const end = this.at;
    const next = this.peek();
    if (value === undefined || (next !== COMMA && next !== CLOSE && this.at < this.bytes.length)) {
      return this.malformed(start, bounds);
    }
    if (bounds !== undefined) bounds.push(start, end);
    return value;
  }

  peek(): number {
    const byte = this.bytes[this.at];
    if (byte > SPACE && byte !== SLASH) return byte;
    this.at = skipBlank(this.bytes, this.at);
    return this.bytes[this.at];
  }

  string(): string | undefined {
    const bytes = this.bytes;
    const start = this.at + 1;
    let at = start;
    while (PLAIN_TEXT[bytes[at]] === 1) at++;
    if (bytes[at] === QUOTE && (bytes[at + 1] === COMMA || bytes[at + 1] === CLOSE)) {
      this.at = at + 1;
      return bytes.toString("latin1", start, at);
    }
    const end = stringEnd(bytes, start - 1);
    if (end < 0) return undefined;
    this.at = end;
    // The charset goes first: the second byte of a GBK or Shift-JIS character can be a backslash.
    return unescapeText(this.charset.decode(bytes.subarray(start, end - 1)));
  }

  private value(first: number, depth: number): Value | undefined {
    if (first === HASH) return this.reference();
    if (first === DOLLAR || first === STAR) {
      this.at++;
      return first === DOLLAR ? null : DERIVED;
    }
    if (first === OPEN) return this.list(depth + 1);
    if (first === QUOTE) return this.string();
    if (first === POINT && NAME_START[this.bytes[this.at + 1]] === 1) {
      this.at++;
      const name = this.name();
      return this.bytes[this.at++] === POINT ? new Enum(name) : undefined;
    }
    if (NAME_START[first] === 1) {
      const keyword = this.name();
      const inner = this.peek() === OPEN ? this.list(depth + 1) : [];
      return inner.length === 1 ? new Typed(keyword, inner[0]) : undefined;
    }
    return first === DOUBLE_QUOTE ? this.binary() : this.number();
  }

  private name(): string {
    const start = this.at;
    this.at = nameEnd(this.bytes, start);
    return nameAt(this.bytes, start, this.at);
  }

  private reference(): Ref | undefined {
    const bytes = this.bytes;
    const start = this.at + 1;
    let at = start;
    let id = 0;
    for (let byte = bytes[at]; byte >= ZERO && byte <= NINE; byte = bytes[++at]) id = id * 10 + (byte - ZERO);
    this.at = at;
    return at > start ? new Ref(id) : undefined;
  }

  private binary(): Binary | undefined {
    const start = ++this.at;
    while (HEX[this.bytes[this.at]] === 1) this.at++;
    if (this.bytes[this.at] !== DOUBLE_QUOTE) return undefined;
    return new Binary(this.bytes.toString("latin1", start, this.at++).toUpperCase());
  }

  private number(): number | Int | undefined {
    const bytes = this.bytes;
    const start = this.at;
    const negative = bytes[start] === MINUS;
    let at = negative || bytes[start] === PLUS ? start + 1 : start;
    let mantissa = 0;
    let digits = 0;
    let point = -1;
    let byte = bytes[at];
    for (; ; byte = bytes[++at]) {
      if (byte >= ZERO && byte <= NINE) {
        mantissa = mantissa * 10 + (byte - ZERO);
        digits++;
      } else if (byte === POINT && point < 0) point = digits;
      else break;
    }
    if (digits === 0) return undefined;
    const exact = mantissa <= Number.MAX_SAFE_INTEGER;
    let power = point < 0 ? 0 : point - digits;
    if ((byte | 0x20) === LOWER_E) {
      const sign = bytes[++at];
      if (sign === MINUS || sign === PLUS) at++;
      const first = at;
      let exponent = 0;
      for (byte = bytes[at]; byte >= ZERO && byte <= NINE; byte = bytes[++at]) exponent = exponent * 10 + (byte - ZERO);
      if (at === first) return undefined;
      power += sign === MINUS ? -exponent : exponent;
    } else if (point < 0) {
      this.at = at;
      return exact ? new Int(negative ? 0 - mantissa : mantissa) : new LongInt(bytes.toString("latin1", start, at));
    }
    this.at = at;
    if (exact && power >= -22 && power <= 22) {
      // Both operands are exact, so one operation rounds correctly.
      const magnitude = power < 0 ? mantissa / POWERS[-power] : mantissa * POWERS[power];
      return negative ? -magnitude : magnitude;
    }
    const real = Number(bytes.toString("latin1", start, at));
    return Number.isFinite(real) ? real : undefined;
  }

  private malformed(start: number, bounds?: number[]): Value {
    const bytes = this.bytes;
    let depth = 0;
    let end = start;
    for (this.at = start; this.at < bytes.length; ) {
      const byte = this.peek();
      if (this.at >= bytes.length || (depth === 0 && (byte === COMMA || byte === CLOSE))) break;
      if (byte === OPEN) depth++;
      else if (byte === CLOSE) depth--;
      const next = byte === QUOTE ? stringEnd(bytes, this.at) : this.at + 1;
      this.at = next < 0 ? bytes.length : next;
      end = this.at;
    }
    bounds?.push(start, end);
    const text = this.charset.decode(bytes.subarray(start, end));
    // Writers that wrap at a fixed width break lines in the middle of a number or a name.
    return /[\r\n]/.test(text) ? parseValue(text.replace(/[\r\n]/g, "")) : new Raw(text);
  }
}

/** Most values in a log are such, and need no decoder. */
const PLAIN_STRING = /^'[ -&(-[\]-~]*'$/;
const PLAIN_REFERENCE = /^#\d{1,10}$/;

/** Text that is not exactly one value gives `Raw`. */
export function parseValue(text: string): Value {
  if (PLAIN_STRING.test(text)) return text.slice(1, -1);
  if (PLAIN_REFERENCE.test(text)) return new Ref(Number(text.slice(1)));
  const bytes = Buffer.from(text);
  const decoder = new Decoder(bytes, UTF8);
  const value = decoder.item(0);
  return decoder.at === bytes.length ? value : new Raw(text);
}

/** Throws where `parseValue` would, which is only on nesting. Text with few parentheses need not be read for that. */
export function checkReadable(text: string): void {
  let opened = 0;
  for (let at = text.indexOf("("); at >= 0 && opened < MAX_NESTING; at = text.indexOf("(", at + 1)) opened++;
  if (opened === MAX_NESTING) parseValue(text);
}

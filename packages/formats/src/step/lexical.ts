/** How deep parentheses may go, an instance's own included. No IFC schema needs more than four levels. */
export const MAX_NESTING = 64;
export const MAX_ID = 0xffff_ffff;

export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const DOUBLE_QUOTE = 0x22;
export const HASH = 0x23;
export const DOLLAR = 0x24;
export const QUOTE = 0x27;
export const OPEN = 0x28;
export const CLOSE = 0x29;
export const STAR = 0x2a;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const SLASH = 0x2f;
export const ZERO = 0x30;
export const NINE = 0x39;
export const SEMICOLON = 0x3b;
export const EQUALS = 0x3d;
export const BACKSLASH = 0x5c;

/** A table by byte, with 1 where the pattern matches. */
export function byteTable(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))));
}

/** What a string can hold and still mean exactly its bytes. */
export const PLAIN_TEXT = byteTable(/[ -&(-[\]-~]/);
export const NAME_START = byteTable(/[A-Za-z_!]/);
const NAME_PART = byteTable(/[\w!]/);
const CAPITAL = Uint8Array.from({ length: 256 }, (_, byte) => (byte >= 0x61 && byte <= 0x7a ? byte - 0x20 : byte));

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Past the comment that opens at `start`, or -1 when it never closes. */
export function commentEnd(bytes: Buffer, start: number): number {
  for (let at = start + 3; at < bytes.length; at++) if (bytes[at] === SLASH && bytes[at - 1] === STAR) return at + 1;
  return -1;
}

/** Past white space and comments. It stops at a comment that never closes. */
export function skipBlank(bytes: Buffer, start: number): number {
  let at = start;
  while (at < bytes.length) {
    const byte = bytes[at];
    if (byte <= SPACE) at++;
    else if (byte === SLASH && bytes[at + 1] === STAR) {
      const end = commentEnd(bytes, at);
      if (end < 0) break;
      at = end;
    } else break;
  }
  return at;
}

export function nameEnd(bytes: Buffer, start: number): number {
  const table = NAME_PART;
  let at = start;
  while (table[bytes[at]] === 1) at++;
  return at;
}

const recentNames: string[] = new Array(4096).fill("");

/** A keyword or enumeration item in capitals. A few hundred recur millions of times, so each is made once. */
export function nameAt(bytes: Buffer, start: number, end: number): string {
  const length = end - start;
  const hash = length * 977 + bytes[end - 1] * 131 + bytes[start + (length >> 1)] * 31 + bytes[start + (length >> 2)];
  const slot = hash & 4095;
  const known = recentNames[slot];
  if (known.length === length) {
    const capital = CAPITAL;
    let same = 0;
    while (same < length && known.charCodeAt(same) === capital[bytes[start + same]]) same++;
    if (same === length) return known;
  }
  const name = bytes.toString("latin1", start, end).toUpperCase();
  if (length <= 128) recentNames[slot] = name;
  return name;
}

import { BACKSLASH, CLOSE, COMMA, CR, LF, OPEN, QUOTE, SEMICOLON, SPACE, skipBlank } from "./lexical.ts";

const LOOKAHEAD = 4096;
const [P, S, X] = Buffer.from("PSX");

/**
 * Past the closing apostrophe of the string that opens at `start`, or -1 when it has none.
 *
 * An apostrophe that no comma or parenthesis follows is taken for one that the writer forgot to double, but only
 * while the string looks like one line of text. Otherwise a lost apostrophe would swallow the next instance.
 */
export function stringEnd(bytes: Buffer, start: number): number {
  let overrun = false;
  let undoubled = false;
  let at = start + 1;
  while (at < bytes.length) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      let next = at + 1;
      while (bytes[next] === CR || bytes[next] === LF) next++;
      if (bytes[next] === QUOTE) at = next + 1;
      else if (endsValue(bytes, next)) return undoubled && overrun ? -1 : at + 1;
      else if (overrun) return -1;
      else {
        undoubled = true;
        at++;
      }
    } else if (byte !== BACKSLASH) {
      if (byte === CR || byte === LF || (byte === SEMICOLON && bytes[at - 1] === CLOSE)) overrun = true;
      at++;
    } else if (bytes[at + 1] === S && bytes[at + 2] === BACKSLASH && bytes[at + 3] === QUOTE) {
      // In ISO 10303-21 this is a section sign, its apostrophe undoubled. It is also how a careless path can end.
      at += 4;
      while (bytes[at] === QUOTE) at++;
      if (endsValue(bytes, at) && parametersFollow(bytes, at)) return at;
    } else at += escapeLength(bytes, at);
  }
  return -1;
}

function escapeLength(bytes: Buffer, at: number): number {
  const letter = bytes[at + 1];
  if (letter === BACKSLASH) return 2;
  if (bytes[at + 2] === BACKSLASH) return letter === S ? 4 : letter === X ? 3 : 1;
  return (letter === X || letter === P) && bytes[at + 2] !== QUOTE && bytes[at + 3] === BACKSLASH ? 4 : 1;
}

function endsValue(bytes: Buffer, start: number): boolean {
  const at = skipBlank(bytes, start);
  return at >= bytes.length || bytes[at] === COMMA || bytes[at] === CLOSE;
}

/** Whether what follows reads as the rest of an instance, up to its end or through its next string. */
function parametersFollow(bytes: Buffer, start: number): boolean {
  const limit = Math.min(bytes.length, start + LOOKAHEAD);
  let previous = SPACE;
  for (let at = skipBlank(bytes, start); at < limit; at = skipBlank(bytes, at + 1)) {
    const byte = bytes[at];
    if (byte === SEMICOLON) return previous === CLOSE;
    if (byte === BACKSLASH) return false;
    if (byte === QUOTE) return (previous === COMMA || previous === OPEN) && closesWell(bytes, at, limit);
    previous = byte;
  }
  return true;
}

function closesWell(bytes: Buffer, start: number, limit: number): boolean {
  for (let at = start + 1; at < limit; at++) {
    if (bytes[at] === SEMICOLON && bytes[at - 1] === CLOSE && (bytes[at + 1] === CR || bytes[at + 1] === LF)) break;
    if (bytes[at] !== QUOTE) continue;
    if (bytes[at + 1] === QUOTE) at++;
    else return endsValue(bytes, at + 1) || (bytes[at - 1] === BACKSLASH && bytes[at - 2] === S);
  }
  return limit < bytes.length && bytes.subarray(start + 1, limit).every((byte) => byte !== SEMICOLON);
}

import { isAscii, isUtf8 } from "node:buffer";
import { problemError } from "#protocol";
import { asBuffer } from "./lexical.ts";

/** Reads raw 8-bit text, which the standard does not allow and many writers use. */
export interface Charset {
  readonly name: string;
  decode(bytes: Uint8Array): string;
}

export function findCharset(label: string): Charset {
  try {
    const decoder = new TextDecoder(label, { ignoreBOM: true });
    if (decoder.decode(Buffer.from("#1='a'")) === "#1='a'") {
      // Without `stream`, some releases of Node read windows-1252 as ISO 8859-1 and lose the euro sign.
      return { name: decoder.encoding, decode: (bytes) => decoder.decode(bytes, { stream: true }) + decoder.decode() };
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw problemError(
    "bad-request",
    `"${label}" is no encoding for the text of a STEP file. Use a name such as utf-8, gbk, shift_jis or windows-1252.`,
  );
}

export const UTF8: Charset = findCharset("utf-8");

/** The encoding that explains most of the strings with bytes past ASCII. */
export function guessCharset(strings: Iterable<Uint8Array>): Charset {
  let utf8 = 0;
  let gbk = 0;
  let latin = 0;
  for (const text of strings) {
    if (isAscii(text)) continue;
    if (isUtf8(text)) utf8++;
    else if (looksChinese(text)) gbk++;
    else latin++;
  }
  if (utf8 > gbk + latin || gbk + latin === 0) return UTF8;
  return findCharset(gbk > latin ? "gbk" : "windows-1252");
}

/** Common Chinese characters are pairs of high bytes. Accented letters come singly, or inside a Latin word. */
function looksChinese(bytes: Uint8Array): boolean {
  const text = asBuffer(bytes).toString("latin1");
  let balance = 0;
  for (const { 0: run, index } of text.matchAll(/[\x80-\xff]+/g)) {
    const inWord = /[a-z]/.test(text.charAt(index - 1) + text.charAt(index + run.length));
    const chinese = run.length >= 4 || (run.length === 2 && !inWord && run >= "\xa1" && run < "\xf8");
    balance += chinese ? run.length : -run.length;
  }
  return balance > 0;
}

/** The bytes without a byte-order mark, and UTF-16 turned into UTF-8. */
export function toEightBit(input: Uint8Array): { bytes: Buffer; wasUtf16: boolean } {
  const [first, second, third] = input;
  const little = (first === 0xff && second === 0xfe) || (first > 0 && second === 0 && third > 0 && input[3] === 0);
  const big = (first === 0xfe && second === 0xff) || (first === 0 && second > 0 && third === 0 && input[3] > 0);
  if (!little && !big) {
    const marked = first === 0xef && second === 0xbb && third === 0xbf;
    return { bytes: asBuffer(input.subarray(marked ? 3 : 0)), wasUtf16: false };
  }
  const decoder = new TextDecoder(little ? "utf-16le" : "utf-16be");
  const step = 1 << 24;
  const parts: Buffer[] = [];
  for (let at = 0; at < input.length; at += step) {
    parts.push(Buffer.from(decoder.decode(input.subarray(at, at + step), { stream: true })));
  }
  return { bytes: Buffer.concat(parts), wasUtf16: true };
}

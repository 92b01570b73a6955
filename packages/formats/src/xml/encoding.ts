import { isAscii, isUtf8 } from "node:buffer";
import { asBuffer } from "../step/lexical.ts";

const DECLARED = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/;
const DECLARATION_BYTES = 1024;
const TWO_BYTES_A_CHARACTER = /gb|big5|euc|jis|ks_c|93[26]|949|950|31j/i;

/** A byte-order mark, or the zeros of UTF-16, outweigh whatever is declared. */
export function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return undefined;
}

export function declaredEncoding(head: Uint8Array): string {
  const declared = DECLARED.exec(asBuffer(head).toString("latin1", 0, DECLARATION_BYTES))?.[1];
  // .NET declares UTF-16 in text that is then saved as UTF-8.
  return declared === undefined || /^utf-?16/i.test(declared) ? "utf-8" : declared;
}

/** Of a whole file. Editors save as UTF-8 and leave the declaration as it was. */
export function xmlEncodingOf(file: Uint8Array): string {
  const marked = markedEncoding(file);
  if (marked) return marked;
  const declared = declaredEncoding(file);
  if (/^utf-?8$/i.test(declared) || isAscii(file) || !isUtf8(file)) return declared;
  // Some GBK characters, such as 墙, are two-byte UTF-8 by chance. Chinese in UTF-8 takes three bytes.
  return TWO_BYTES_A_CHARACTER.test(declared) && !file.some((byte) => byte >= 0xe0) ? declared : "utf-8";
}

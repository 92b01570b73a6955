import { say } from "#messages/reading";
import { problemError } from "#protocol";

export type TextFault = "apostrophe" | "backslash" | "lower-case" | "unclosed" | "character";

const ESCAPE =
  /\\(?:X2\\((?:[\dA-Fa-f]{4})*)(\\X0\\)?|X4\\((?:[\dA-Fa-f]{8})*)(\\X0\\)?|X\\([\dA-Fa-f]{2})|S\\('+|[ -~])|P([A-I])\\|\\)?|''?/g;
const LONE_SURROGATE = /\p{Surrogate}/gu;
const NEEDS_ESCAPE = /[^ -&(-[\]-~]/;
const REPLACEMENT = "\ufffd";

/** The text that stands between a string's apostrophes, with the escapes of ISO 10303-21 undone. */
export function unescapeText(written: string, report?: (fault: TextFault) => void): string {
  let page = 1;
  // The standard lets a writer break a line anywhere, and the break is no part of the text.
  const text = written.replace(/[\r\n]/g, "").replace(ESCAPE, (match: string, ...groups: (string | undefined)[]) => {
    const [narrow, narrowEnd, wide, wideEnd, byte, shifted, pageLetter] = groups;
    const hex = narrow ?? wide ?? byte;
    if (hex !== undefined) {
      if (report && /[a-f]/.test(hex)) report("lower-case");
      if (byte === undefined && !narrowEnd && !wideEnd) report?.("unclosed");
      return fromHex(hex, byte !== undefined ? 2 : wide !== undefined ? 8 : 4);
    }
    if (shifted !== undefined) return upperHalf(page, shifted.charCodeAt(0)) + "'".repeat((shifted.length - 1) >> 1);
    if (pageLetter !== undefined) {
      page = pageLetter.charCodeAt(0) - 0x40;
      return "";
    }
    if (match.length === 1) report?.(match === "'" ? "apostrophe" : "backslash");
    return match[0];
  });
  return text.replace(LONE_SURROGATE, () => {
    report?.("character");
    return REPLACEMENT;
  });
}

function fromHex(hex: string, width: number): string {
  let text = "";
  for (let at = 0; at < hex.length; at += width) {
    const code = Number.parseInt(hex.slice(at, at + width), 16);
    // A code past Unicode becomes a surrogate that pairs with nothing before it, and is reported with those.
    text += String.fromCodePoint(code > 0x10ffff ? 0xd800 : code);
  }
  return text;
}

const pages = new Map<number, string>();

/** `\S\` adds 128 to a character, in the part of ISO 8859 that the last `\P?\` chose. */
function upperHalf(page: number, code: number): string {
  if (page === 1) return String.fromCharCode(code + 128);
  let half = pages.get(page);
  if (half === undefined) {
    half = new TextDecoder(`iso-8859-${page}`).decode(Uint8Array.from({ length: 128 }, (_, low) => low + 128));
    pages.set(page, half);
  }
  return half[code];
}

export function escapeText(text: string): string {
  if (!NEEDS_ESCAPE.test(text)) return text;
  return escapeNonAscii(text.replace(/['\\]/g, "$&$&"));
}

export function escapeNonAscii(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  if (text.search(LONE_SURROGATE) >= 0) {
    throw problemError("bad-request", say("halfSurrogate"));
  }
  return text.replace(/[^ -~]+/g, (run) => {
    const codes = Array.from(run, (character) => character.codePointAt(0) ?? 0);
    const width = codes.length < run.length ? 8 : 4;
    const hex = codes.map((code) => code.toString(16).padStart(width, "0")).join("");
    return `\\X${width / 2}\\${hex.toUpperCase()}\\X0\\`;
  });
}

import { isUtf8 } from "node:buffer";
import { analyse } from "chardet";
import { say } from "#messages/reading";
import { problemError } from "#protocol";
import { asBuffer } from "./step/lexical.ts";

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
  throw problemError("bad-request", say("unknownCharset", { label }));
}

export const UTF8: Charset = findCharset("utf-8");

/**
 * The encodings that writers use, by chardet's names: UTF-8 and the code pages of Windows. It gives the name of an ISO
 * page where the bytes would fit both, and EUC-JP has the byte pairs of GBK but is no page of Windows.
 */
const CODE_PAGES = new Map([
  ...["UTF-8", "Shift_JIS", "Big5", "EUC-KR", "windows-874"].map((name) => [name, name] as const),
  ...[1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258].map(
    (page) => [`windows-${page}`, `windows-${page}`] as const,
  ),
  ["GB18030", "gbk"],
  ["EUC-JP", "gbk"],
  ["ISO-8859-1", "windows-1252"],
  ["ISO-8859-2", "windows-1250"],
  ["ISO-8859-7", "windows-1253"],
  ["ISO-8859-8", "windows-1255"],
  ["ISO-8859-9", "windows-1254"],
]);
/** chardet's confidence in an encoding that the bytes merely do not contradict. */
const NO_EVIDENCE = 10;
const SAMPLE_BYTES = 8192;
/** chardet judges no script by fewer than a dozen characters, so a shorter sample is repeated. */
const LEAST_SAMPLE_BYTES = 256;

/** In fewer bytes, one chance match makes chardet sure of any encoding. */
const FEW_BYTES = 16;
/** Up to three Chinese characters, which a single match makes look Western. */
const WORD_BYTES = 8;

/** By the size of the sample, the encodings that count, each with the confidence that it must exceed. */
interface Candidates {
  readonly word?: Record<string, number>;
  readonly few: Record<string, number>;
  readonly more: Record<string, number>;
}
const counting = (...names: string[]): Record<string, number> =>
  Object.fromEntries(names.map((name) => [name, NO_EVIDENCE]));
const CANDIDATES: Candidates = {
  few: counting("UTF-8", "Shift_JIS", "windows-1251", "windows-1252"),
  more: counting(...CODE_PAGES.values()),
};
/** Where the bytes may be Chinese. chardet knows a hundred characters of it, and few of them are used in building. */
const CANDIDATES_FOR_PAIRS: Candidates = {
  word: counting("UTF-8", "Shift_JIS", "gbk"),
  few: { ...counting("UTF-8", "Shift_JIS", "gbk"), "windows-1252": 50 },
  more: { ...counting("UTF-8", "Shift_JIS", "gbk", "Big5", "EUC-KR", "windows-1251"), "windows-1252": 40 },
};

/** The encoding of strings that have bytes past ASCII, as chardet tells it. */
export function guessCharset(strings: Iterable<Uint8Array>, otherwise?: string): Charset {
  const text = sampleOf(strings);
  if (text === "") return UTF8;
  const matches = analyse(Buffer.from(text.repeat(Math.max(4, Math.ceil(LEAST_SAMPLE_BYTES / text.length))), "latin1"));
  // chardet lists an encoding of two bytes a character only if the bytes are valid in it, and common GBK is in both.
  const fitsPairs = ["EUC-KR", "Big5"].every((name) => matches.some((match) => match.name === name));
  const { word, few, more } = fitsPairs ? CANDIDATES_FOR_PAIRS : CANDIDATES;
  const candidates = text.length >= FEW_BYTES ? more : text.length < WORD_BYTES ? (word ?? few) : few;
  const ranked = matches
    .map(({ name, confidence }) => ({ page: CODE_PAGES.get(name) ?? "", confidence }))
    .filter(({ page, confidence }) => page in candidates && confidence > candidates[page]);
  const best = ranked.filter(({ confidence }) => confidence === ranked[0].confidence).map(({ page }) => page);
  const preferred = ["UTF-8", "gbk"].find((page) => best.includes(page));
  return findCharset(preferred ?? best.at(0) ?? otherwise ?? (fitsPairs ? "gbk" : "windows-1252"));
}

/**
 * Distinct strings, one character for each byte. A single stray byte makes chardet rule out UTF-8, so it is shown the
 * strings that are valid UTF-8 or the others, whichever are more.
 */
function sampleOf(strings: Iterable<Uint8Array>): string {
  const [valid, others] = [0, 1].map(() => ({ count: 0, size: 0, distinct: new Set<string>() }));
  for (const bytes of strings) {
    const group = isUtf8(bytes) ? valid : others;
    group.count++;
    if (group.size >= SAMPLE_BYTES) continue;
    const text = `${asBuffer(bytes).toString("latin1", 0, SAMPLE_BYTES)} `;
    if (!group.distinct.has(text)) group.size += text.length;
    group.distinct.add(text);
  }
  return [...(valid.count > others.count ? valid : others).distinct].join("");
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

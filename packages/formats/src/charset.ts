import { analyse } from "chardet";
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

/** The encoding of strings that have bytes past ASCII, as chardet tells it. */
export function guessCharset(strings: Iterable<Uint8Array>, otherwise = "windows-1252"): Charset {
  const distinct = new Set<string>();
  let size = 0;
  for (const bytes of strings) {
    const text = `${asBuffer(bytes).toString("latin1", 0, SAMPLE_BYTES)} `;
    if (!distinct.has(text)) size += text.length;
    distinct.add(text);
    if (size >= SAMPLE_BYTES) break;
  }
  if (size === 0) return UTF8;
  const sample = [...distinct].join("").repeat(Math.max(4, Math.ceil(LEAST_SAMPLE_BYTES / size)));
  const best = analyse(Buffer.from(sample, "latin1")).find(
    ({ name, confidence }) => confidence > NO_EVIDENCE && CODE_PAGES.has(name),
  );
  return findCharset(CODE_PAGES.get(best?.name ?? "") ?? otherwise);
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

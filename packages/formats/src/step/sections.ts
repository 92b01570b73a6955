import { say } from "#messages/reading";
import { problemError } from "#protocol";
import type { Steps } from "../steps.ts";
import { NAME_START, nameAt, nameEnd, OPEN, SEMICOLON, skipBlank } from "./lexical.ts";
import type { Scanner } from "./scan.ts";

const START_MARKER = "ISO-10303-21";
const END_MARKER = "END-ISO-10303-21";

/** What people pass for a model, by how it begins. */
const OTHER_FILES: readonly (readonly [RegExp, string])[] = [
  [/^<(!doctype html|html)/i, say("webPage")],
  [/^<.*<(\w+:)?ids[\s>]|^<(\w+:)?ids\s/s, say("idsFile")],
  [/^</, say("otherXml")],
  [/^(Rar!|7z\xbc\xaf)/, say("otherArchive")],
  [/^\xd0\xcf.\xe0/, say("nativeFile")],
  [/^AC10\d\d/, say("dwg")],
  [/^%PDF/, say("pdf")],
];

/** Offsets of the parts of a file. */
export interface Sections {
  readonly header: { keyword: string; start: number; open: number }[];
  readonly headerEnd: number;
  /** The ENDSEC of the last DATA section. */
  readonly dataEnd: number;
  /** Text after the end marker that is no comment. */
  readonly trailer: number | undefined;
}

export function* scanSections(scanner: Scanner): Steps<Sections> {
  const { bytes } = scanner;
  const isAt = (at: number, word: string): boolean =>
    bytes.toString("latin1", at, at + word.length).toUpperCase() === word &&
    nameEnd(bytes, at + word.length) === at + word.length;
  const statement = (at: number, word: string, wanted: string = word): number => {
    if (!isAt(at, word)) throw scanner.unexpected(at, wanted);
    return skipBlank(bytes, scanner.expect(at + word.length, SEMICOLON));
  };
  const unindexedParameters = (open: number): number => {
    const { referenceCount } = scanner;
    const end = scanner.parameters(open, false);
    scanner.referenceCount = referenceCount;
    return skipBlank(bytes, end);
  };

  let at = skipBlank(bytes, 0);
  if (!isAt(at, START_MARKER)) throw notStep(scanner, at);
  at = statement(statement(at, START_MARKER), "HEADER");
  const header: Sections["header"] = [];
  while (NAME_START[bytes[at]] === 1 && !isAt(at, "ENDSEC")) {
    const end = nameEnd(bytes, at);
    const open = scanner.expect(end, OPEN) - 1;
    header.push({ keyword: nameAt(bytes, at, end), start: at, open });
    at = unindexedParameters(open);
  }
  const headerEnd = at;
  at = statement(at, "ENDSEC");

  let dataEnd: number;
  do {
    const next = skipBlank(bytes, at + "DATA".length);
    at = isAt(at, "DATA") && bytes[next] === OPEN ? unindexedParameters(next) : statement(at, "DATA");
    dataEnd = yield* scanner.instances(at);
    at = statement(dataEnd, "ENDSEC", say("instanceOrEnd"));
  } while (isAt(at, "DATA"));

  if (!isAt(at, END_MARKER)) throw scanner.unexpected(at, END_MARKER);
  at = skipBlank(bytes, at + END_MARKER.length);
  if (bytes[at] === SEMICOLON) at = skipBlank(bytes, at + 1);
  return { header, headerEnd, dataEnd, trailer: at < bytes.length ? at : undefined };
}

function notStep(scanner: Scanner, at: number): Error {
  if (at >= scanner.bytes.length) return problemError("unreadable-file", say("emptyFile"), { line: 1 });
  const start = scanner.bytes.toString("latin1", at, at + 2048);
  if (START_MARKER.startsWith(start) || start.startsWith("/*")) return scanner.unexpected(at, START_MARKER);
  const mistaken = OTHER_FILES.find(([pattern]) => pattern.test(start));
  if (mistaken) return scanner.unreadable(at, say("otherKind", { Kind: mistaken[1] }));
  if (start.startsWith("version https://git-lfs")) {
    return scanner.unreadable(at, say("lfsPointer"));
  }
  return scanner.unreadable(at, say("notIfc", { startMarker: START_MARKER }));
}

import { isUtf8 } from "node:buffer";
import { SaxesParser } from "saxes";
import { say } from "#messages/exchange-files";
import { problemError } from "#protocol";
import { findCharset, guessCharset, toEightBit } from "../charset.ts";
import { writeValue } from "../step/encode.ts";
import { readStep } from "../step/read.ts";
import { Enum, Typed, type Value } from "../step/value.ts";
import { xmlEncodingOf } from "../xml/encoding.ts";
import { type BimHeader, HEADER_NAMESPACE, HEADER_PARTS } from "./header.ts";

const MAX_DEPTH = 32;
const PARTS = new Map(Object.entries(HEADER_PARTS).map(([part, fields]) => [part.toUpperCase(), fields]));

export interface ReadHeader {
  readonly header: BimHeader;
  /** What breaks the header's schema, and did not keep it from being read. */
  readonly faults: string[];
}

/** In XML or STEP form, told by content. */
export function readHeader(input: Uint8Array): ReadHeader {
  const { bytes } = toEightBit(input);
  return /^\s*</.test(bytes.toString("latin1")) ? fromXml(bytes) : fromStep(bytes);
}

function fromXml(bytes: Buffer): ReadHeader {
  const header: BimHeader = {};
  const faults: string[] = [];
  const parser = new SaxesParser({ xmlns: true });
  const open: string[] = [];
  let text = "";
  const refuse = (cause: string): never => {
    throw problemError("unreadable-file", say("atLine", { line: parser.line, Cause: cause }), { line: parser.line });
  };
  const addText = (more: string): void => {
    text += more;
  };
  parser.on("error", ({ message }) => refuse(say("malformedXml", { cause: message.replace(/^\d+:\d+: |\.$/g, "") })));
  parser.on("doctype", () => refuse(say("doctype")));
  parser.on("opentag", ({ local, uri }) => {
    if (open.length === 0 && local !== "BIMHeader") refuse(say("notBimHeader", { local }));
    if (open.length === 0 && uri !== HEADER_NAMESPACE)
      faults.push(say("wrongNamespace", { headerNamespace: HEADER_NAMESPACE }));
    if (open.push(local) > MAX_DEPTH) refuse(say("elementsDeep", { max: MAX_DEPTH }));
    text = "";
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", ({ local }) => {
    const field = open.length === 3 && PARTS.get(open[1].toUpperCase())?.find((each) => each === local);
    open.pop();
    if (!field) return;
    if (field in header) faults.push(say("fieldTwice", { field }));
    else header[field] = text.trim();
  });
  parser.write(decode(bytes).trimStart()).close();
  return { header, faults };
}

/** A few names are not worth refusing a package for, so an encoding that is not declared is guessed. */
function decode(bytes: Buffer): string {
  const encoding = xmlEncodingOf(bytes);
  const isUndeclared = /^utf/i.test(encoding) && !isUtf8(bytes);
  return (isUndeclared ? guessCharset([bytes]) : findCharset(encoding)).decode(bytes);
}

/** The three entities may stand in either section of the file. */
function fromStep(bytes: Buffer): ReadHeader {
  const file = readStep(bytes);
  const header: BimHeader = {};
  const faults: string[] = [];
  const instances = Array.from(file.ids, (_, row) => ({
    keyword: file.keywords[file.keywordOf[row]],
    args: file.args(row),
  }));
  for (const { keyword, args } of [...file.header, ...instances]) {
    for (const [index, field] of PARTS.get(keyword)?.entries() ?? []) {
      const value = args[index] ?? null;
      if (field in header) faults.push(say("fieldTwice", { field }));
      else if (value !== null) header[field] = textOf(value);
    }
  }
  return { header, faults };
}

function textOf(value: Value): string {
  if (value instanceof Typed) return textOf(value.value);
  if (value instanceof Enum) return value.name;
  return typeof value === "string" ? value : writeValue(value);
}

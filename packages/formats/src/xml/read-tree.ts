import { SaxesParser } from "saxes";
import { say } from "#messages/reading";
import { rangesInSteps, type Steps } from "../steps.ts";
import { xmlEncodingOf } from "./encoding.ts";

const MAX_DEPTH = 32;
const CHARACTERS_PER_STEP = 1 << 15;

export interface XmlElement {
  readonly file: string;
  readonly line: number;
  readonly namespace: string;
  /** Without its prefix. */
  readonly name: string;
  /** Those in no namespace. */
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: XmlElement[];
  text: string;
}

export type XmlPlace = Pick<XmlElement, "file" | "line">;
export type XmlRefusal = (place: XmlPlace, cause: string, code?: "unreadable-file" | "too-large") => never;

const NO_ATTRIBUTES: ReadonlyMap<string, string> = new Map();

/** A document that is small enough to be held whole. */
export function* readXmlTree(source: string, file: string, maxElements: number, refuse: XmlRefusal): Steps<XmlElement> {
  const parser = new SaxesParser({ xmlns: true });
  const here = (): XmlPlace => ({ file, line: parser.line });
  const open: XmlElement[] = [];
  let root: XmlElement | undefined;
  let line = 1;
  let count = 0;
  const addText = (text: string): void => {
    const element = open.at(-1);
    if (element) element.text += text;
  };
  parser.on("error", ({ message }) =>
    refuse(here(), say("malformedXml", { cause: message.replace(/^\d+:\d+: |\.$/g, "") })),
  );
  parser.on("doctype", () => refuse(here(), say("doctype")));
  parser.on("opentagstart", () => {
    // The parser has read one character past the name, which can be a line break.
    line = parser.column === 0 ? parser.line - 1 : parser.line;
  });
  parser.on("opentag", (tag) => {
    if (open.length >= MAX_DEPTH) refuse(here(), say("elementsDeep", { max: MAX_DEPTH }), "too-large");
    if (++count > maxElements) refuse(here(), say("manyElements", { max: maxElements }), "too-large");
    const plain = Object.values(tag.attributes).filter(({ uri }) => uri === "");
    const attributes = plain.length > 0 ? new Map(plain.map(({ local, value }) => [local, value])) : NO_ATTRIBUTES;
    const element = { file, line, namespace: tag.uri, name: tag.local, attributes, children: [], text: "" };
    open.at(-1)?.children.push(element);
    open.push(element);
    root ??= element;
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", addText);
  parser.on("cdata", addText);
  // Pasting leaves blank lines before the declaration. They go after it, so that later lines keep their numbers.
  const text = source.replace(/^(\s+)(<\?xml\s[^>]*>)/, "$2$1");
  yield* rangesInSteps(text.length, (from, to) => parser.write(text.slice(from, to)), CHARACTERS_PER_STEP);
  parser.close();
  return root ?? refuse(here(), say("noElement"));
}

export function decodeXml(bytes: Uint8Array, file: string, refuse: XmlRefusal): string {
  const encoding = xmlEncodingOf(bytes);
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Without `stream`, some releases of Node read windows-1252 as ISO 8859-1 and lose the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (error) {
    if (error instanceof RangeError) refuse({ file, line: 1 }, say("unknownEncoding", { encoding }));
    const [readable] = new TextDecoder(encoding).decode(bytes).split("\ufffd", 1);
    return refuse({ file, line: readable.split(/\r\n?|\n/).length }, say("invalidText", { encoding }));
  }
}

import { SaxesParser } from "saxes";
import { isZip, xmlEncodingOf } from "#formats";
import { MAX_IDS_BYTES, problemError } from "#protocol";

const MAX_DEPTH = 32;
const MAX_ELEMENTS = 200_000;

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

type Place = Pick<XmlElement, "file" | "line">;

export function refuse(
  { file, line }: Place,
  cause: string,
  code: "unreadable-file" | "too-large" = "unreadable-file",
): never {
  throw problemError(code, `IDS file ${file}, line ${line}: ${cause}.`, { line });
}

export function readXml(bytes: Uint8Array, file: string): XmlElement {
  if (bytes.length > MAX_IDS_BYTES)
    throw problemError("too-large", `IDS file ${file} is larger than ${MAX_IDS_BYTES / 2 ** 20} MiB.`);
  if (isZip(bytes)) refuse({ file, line: 1 }, "this is a zip or a spreadsheet, and an IDS file is XML");
  const source = decode(bytes, file);
  checkIsXml(source, file);
  const parser = new SaxesParser({ xmlns: true });
  const here = (): Place => ({ file, line: parser.line });
  const open: XmlElement[] = [];
  let root: XmlElement | undefined;
  let line = 1;
  let count = 0;
  const addText = (text: string): void => {
    const element = open.at(-1);
    if (element) element.text += text;
  };
  parser.on("error", ({ message }) => refuse(here(), `not well-formed XML: ${message.replace(/^\d+:\d+: |\.$/g, "")}`));
  parser.on("doctype", () => refuse(here(), "a DOCTYPE is not allowed, as entities are never expanded"));
  parser.on("opentagstart", () => {
    // The parser has read one character past the name, which can be a line break.
    line = parser.column === 0 ? parser.line - 1 : parser.line;
  });
  parser.on("opentag", (tag) => {
    if (open.length >= MAX_DEPTH) refuse(here(), `elements are nested more than ${MAX_DEPTH} deep`, "too-large");
    if (++count > MAX_ELEMENTS) refuse(here(), `there are more than ${MAX_ELEMENTS} elements`, "too-large");
    const plain = Object.values(tag.attributes).filter(({ uri }) => uri === "");
    const attributes = new Map(plain.map(({ local, value }) => [local, value]));
    const element = { file, line, namespace: tag.uri, name: tag.local, attributes, children: [], text: "" };
    open.at(-1)?.children.push(element);
    open.push(element);
    root ??= element;
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", addText);
  parser.on("cdata", addText);
  // Pasting leaves blank lines before the declaration. They go after it, so that later lines keep their numbers.
  parser.write(source.replace(/^(\s+)(<\?xml\s[^>]*>)/, "$2$1")).close();
  return root ?? refuse(here(), "the file has no element");
}

/** The parser would report the end of the stray text, which in another kind of file is its last line. */
function checkIsXml(source: string, file: string): void {
  const start = source.trimStart();
  if (start.startsWith("<")) return;
  const place = { file, line: 1 };
  if (start === "") refuse(place, "the file is empty");
  const isModel = /^ISO-10303-21/i.test(start);
  refuse(place, isModel ? "this is an IFC model, not an IDS file" : "this is not an IDS file, which is XML");
}

function decode(bytes: Uint8Array, file: string): string {
  const encoding = xmlEncodingOf(bytes);
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Without `stream`, some releases of Node read windows-1252 as ISO 8859-1 and lose the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (error) {
    if (error instanceof RangeError) refuse({ file, line: 1 }, `the encoding ${encoding} is unknown`);
    const [readable] = new TextDecoder(encoding).decode(bytes).split("\ufffd", 1);
    return refuse(
      { file, line: readable.split(/\r\n?|\n/).length },
      `the text is not valid ${encoding}; save it as UTF-8`,
    );
  }
}

/** Refuses a child or an attribute that is not named, since a misspelled one would weaken the check unnoticed. */
export function allowOnly(element: XmlElement, children: readonly string[], attributes: readonly string[] = []): void {
  const expected = (names: readonly string[]): string => (names.length ? `; it takes ${names.join(", ")}` : "");
  for (const child of element.children) {
    if (!children.includes(child.name))
      refuse(child, `<${element.name}> cannot hold <${child.name}>${expected(children)}`);
  }
  for (const name of element.attributes.keys()) {
    if (!attributes.includes(name))
      refuse(element, `<${element.name}> cannot have the attribute ${name}${expected(attributes)}`);
  }
  if (children.length > 0 && element.text.trim())
    refuse(element, `<${element.name}> cannot hold text${expected(children)}`);
}

export function optionalChild(parent: XmlElement, name: string): XmlElement | undefined {
  const [child, second] = parent.children.filter((each) => each.name === name);
  return second ? refuse(second, `<${parent.name}> can hold only one <${name}>`) : child;
}

export function requiredChild(parent: XmlElement, name: string): XmlElement {
  return optionalChild(parent, name) ?? refuse(parent, `<${parent.name}> needs a <${name}>`);
}

export function requiredAttribute(element: XmlElement, name: string): string {
  return element.attributes.get(name) ?? refuse(element, `<${element.name}> needs the attribute ${name}`);
}

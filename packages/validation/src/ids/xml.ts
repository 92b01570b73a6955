import { atOnce, decodeXml, isZip, readXmlTree, type XmlElement, type XmlPlace } from "#formats";
import { MAX_IDS_BYTES, problemError } from "#protocol";

export type { XmlElement };

const MAX_ELEMENTS = 200_000;

export function refuse(
  { file, line }: XmlPlace,
  cause: string,
  code: "unreadable-file" | "too-large" = "unreadable-file",
): never {
  throw problemError(code, `IDS file ${file}, line ${line}: ${cause}.`, { line });
}

export function readXml(bytes: Uint8Array, file: string): XmlElement {
  if (bytes.length > MAX_IDS_BYTES)
    throw problemError("too-large", `IDS file ${file} is larger than ${MAX_IDS_BYTES / 2 ** 20} MiB.`);
  if (isZip(bytes)) refuse({ file, line: 1 }, "this is a zip or a spreadsheet, and an IDS file is XML");
  const source = decodeXml(bytes, file, refuse);
  checkIsXml(source, file);
  return atOnce(readXmlTree(source, file, MAX_ELEMENTS, refuse));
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

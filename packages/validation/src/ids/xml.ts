import { atOnce, decodeXml, isZip, readXmlTree, type XmlElement, type XmlPlace } from "#formats";
import { say } from "#messages/ids";
import { MAX_IDS_BYTES, problemError } from "#protocol";

export type { XmlElement };

const MAX_ELEMENTS = 200_000;

export function refuse(
  { file, line }: XmlPlace,
  cause: string,
  code: "unreadable-file" | "too-large" = "unreadable-file",
): never {
  throw problemError(code, say("faultAt", { file, line, Cause: cause }), { line });
}

export function readXml(bytes: Uint8Array, file: string): XmlElement {
  if (bytes.length > MAX_IDS_BYTES)
    throw problemError("too-large", say("tooLarge", { file, max: MAX_IDS_BYTES / 2 ** 20 }));
  if (isZip(bytes)) refuse({ file, line: 1 }, say("zipped"));
  const source = decodeXml(bytes, file, refuse);
  checkIsXml(source, file);
  return atOnce(readXmlTree(source, file, MAX_ELEMENTS, refuse));
}

/** The parser would report the end of the stray text, which in another kind of file is its last line. */
function checkIsXml(source: string, file: string): void {
  const start = source.trimStart();
  if (start.startsWith("<")) return;
  const place = { file, line: 1 };
  if (start === "") refuse(place, say("empty"));
  const isModel = /^ISO-10303-21/i.test(start);
  refuse(place, isModel ? say("model") : say("notXml"));
}

/** Refuses a child or an attribute that is not named, since a misspelled one would weaken the check unnoticed. */
export function allowOnly(element: XmlElement, children: readonly string[], attributes: readonly string[] = []): void {
  const expected = (names: readonly string[]): string =>
    names.length ? say("takes", { names: names.join(", ") }) : "";
  for (const child of element.children) {
    if (!children.includes(child.name))
      refuse(child, say("wrongChild", { name: element.name, child: child.name, Expected: expected(children) }));
  }
  for (const name of element.attributes.keys()) {
    if (!attributes.includes(name))
      refuse(element, say("wrongAttribute", { name: element.name, attribute: name, Expected: expected(attributes) }));
  }
  if (children.length > 0 && element.text.trim())
    refuse(element, say("strayText", { name: element.name, Expected: expected(children) }));
}

export function optionalChild(parent: XmlElement, name: string): XmlElement | undefined {
  const [child, second] = parent.children.filter((each) => each.name === name);
  return second ? refuse(second, say("secondChild", { name: parent.name, child: name })) : child;
}

export function requiredChild(parent: XmlElement, name: string): XmlElement {
  return optionalChild(parent, name) ?? refuse(parent, say("childMissing", { name: parent.name, child: name }));
}

export function requiredAttribute(element: XmlElement, name: string): string {
  return (
    element.attributes.get(name) ?? refuse(element, say("attributeMissing", { name: element.name, attribute: name }))
  );
}

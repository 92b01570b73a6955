import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { unpack } from "#formats";
import { findSchema } from "#schema";
import { SHARED } from "../support/shared.ts";

interface XsdNode {
  tag: string;
  at: Record<string, string>;
  children: XsdNode[];
}

function readXsd(name: string): XsdNode[] {
  const open: XsdNode[] = [{ tag: "", at: {}, children: [] }];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => {
    const node = { tag: name.replace("xs:", ""), at: attributes as XsdNode["at"], children: [] };
    open[open.length - 1].children.push(node);
    open.push(node);
  });
  parser.on("closetag", () => open.pop());
  parser.write(readFileSync(join(SHARED, "data/schemas/ifcxml", name), "utf8")).close();
  return open[0].children[0].children;
}

const isField = ({ tag, at }: XsdNode) => (tag === "element" || tag === "attribute") && "name" in at;
const fieldsOf = (node: XsdNode): XsdNode[] => node.children.flatMap((each) => (isField(each) ? each : fieldsOf(each)));
const contentOf = (node: XsdNode): XsdNode | undefined =>
  node.tag === "element" || node.tag === "group" ? node : node.children.map(contentOf).find(Boolean);
const local = (name = "") => name.replace("ifc:", "");
const schema = findSchema("IFC4");
const isClass = (name: string) => schema?.findClass(name) !== undefined;

/** The field as its XSD spells it, holding the number 1, or a reference to #1. */
function sample(field: XsdNode, top: XsdNode[]): string {
  const { name, type } = field.at;
  if (field.tag === "attribute") return ` ${name}="${field.children.length > 0 ? "1 1 1" : "01"}">`;
  if (type) return isClass(local(type)) ? `><${name} ref="i1" xsi:nil="true"/>` : `><${name}>01</${name}>`;
  let content = field.children.map(contentOf).find(Boolean);
  while (content?.tag === "group") {
    const wanted = local(content.at.ref);
    content = top
      .find(({ tag, at }) => tag === "group" && at.name === wanted)
      ?.children.map(contentOf)
      .find(Boolean);
  }
  const member = local(content?.at.ref ?? content?.at.name);
  const value = isClass(member) ? `<${member} ref="i1" xsi:nil="true"/>` : `<${member}>1</${member}>`;
  return `><${name} arraySize="1 1">${value}</${name}>`;
}

test.each(["ifcXML4.xsd", "IFC4_ADD1.xsd", "IFC4_ADD2.xsd", "IFC4_ADD2_TC1.xsd"])(
  "every attribute is read in the form that %s gives it",
  async (xsd) => {
    const top = readXsd(xsd);
    const faults: string[] = [];
    let tried = 0;
    for (const type of top.filter(({ tag }) => tag === "complexType")) {
      const owner = type.at.name.replace(/-temp$/, "");
      const ifcClass = schema?.findClass(owner);
      for (const field of ifcClass ? fieldsOf(type) : []) {
        const { name } = field.at;
        const isDropped = field.at.use === "prohibited" || field.at.maxOccurs === "0";
        if (isDropped || ifcClass?.inverse(name) || ifcClass?.attribute(name)?.derived) continue;
        const xml = `<ifcXML xmlns="http://www.buildingsmart-tech.org/ifcXML/IFC4/final"
          xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><${owner} id="i2"${sample(field, top)}</${owner}></ifcXML>`;
        const read = await unpack(Buffer.from(xml), { maxBytes: 1e6 }).then(String, String);
        if (!/#2=\w+\(.*(1|\.T\.).*\);/.test(read)) faults.push(`${owner}.${name}: ${/#2=.*/.exec(read) ?? read}`);
        tried++;
      }
    }
    expect(faults).toEqual([]);
    expect(tried).toBeGreaterThan(1400);
  },
);

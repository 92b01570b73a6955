import { Typed } from "#formats";
import { say } from "#messages/findings";
import type { PropertyTemplate } from "#schema";
import type { Node } from "../engine/node.ts";
import type { Breach, Rule } from "../engine/rule.ts";
import { listSome, show, spell } from "../wording.ts";
import { PSET_WARNING, type SetKind, templateOf } from "./set-kind.ts";

/** The attributes in which a property of any class holds values. */
const VALUES = [
  "NominalValue",
  "EnumerationValues",
  "ListValues",
  "UpperBoundValue",
  "LowerBoundValue",
  "SetPointValue",
  "DefiningValues",
  "DefinedValues",
];

/** Each member of a standard set has a name, a class and values that its template gives. */
export const members = (kind: SetKind): Rule => ({
  ...PSET_WARNING,
  id: kind.rule,
  on: [kind.className],
  each: kind.members,
  reads: ["Name", ...VALUES].map((attribute) => `${kind.members}/${attribute}`),
  check(self, member) {
    const template = templateOf(self, kind);
    const name = template && member.text("Name");
    if (!template || name === undefined) return undefined;
    const expected = template.properties.get(name);
    if (!expected) {
      const alike = [...template.properties.keys()].find((each) => each.toLowerCase() === name.trim().toLowerCase());
      const fix = alike ? say("renameTo", { alike }) : say("moveToOwnSet");
      return [{ flaw: `name ${name}`, message: say("unknownMember", { name: show(name), Fix: fix }) }];
    }
    if (member.is(expected.className)) return wrongValues(member, expected);
    return [{ flaw: "class", message: say("memberClass", { name, type: member.type, className: expected.className }) }];
  },
});

/** At most one breach for each attribute, however many of its values are wrong. */
function wrongValues(property: Node, { name, valueType, secondValueType, enumeration }: PropertyTemplate): Breach[] {
  const breaches: Breach[] = [];
  for (const attribute of VALUES) {
    const held = property.value(attribute);
    if (held === undefined) continue;
    const typeName = attribute === "DefinedValues" ? secondValueType : valueType;
    // Some templates name a type that their schema lacks, which no value could have.
    const type = typeName === undefined ? undefined : property.graph.schema.findType(typeName);
    const items = attribute === "EnumerationValues" && enumeration?.length ? enumeration : undefined;
    const fits = ({ keyword, value }: Typed): boolean =>
      items
        ? items.includes(typeof value === "string" ? value : spell(value))
        : !type || type.kind === "select" || keyword.toUpperCase() === type.name.toUpperCase();
    const wrong = (Array.isArray(held) ? held : [held]).find((value) => value instanceof Typed && !fits(value));
    if (!(wrong instanceof Typed)) continue;
    const wanted = items ? say("oneOf", { Values: listSome(items, 24) }) : say("anyOf", { Classes: type?.name });
    breaches.push({
      flaw: `${attribute} ${items ? spell(wrong) : wrong.keyword}`,
      message: say("memberValue", { wrong: show(wrong), name, Wanted: wanted }),
    });
  }
  return breaches;
}

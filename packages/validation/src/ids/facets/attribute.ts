import { say } from "#messages/ids";
import type { Attribute, IfcClass } from "#schema";
import { acceptsText, type Constraint } from "../constraint.ts";
import { showDatum, toDatum } from "../datum.ts";
import { absent, type Facet, judged } from "../specification.ts";

export function attributeFacet(name: Constraint, value: Constraint | undefined): Facet {
  const subject = name.literals.length === 1 ? name.literals[0] : say("attribute", { Wanted: name.wanted });
  const known = new Map<IfcClass, Attribute[]>();
  const attributesOf = (ifcClass: IfcClass): Attribute[] => {
    const found = known.get(ifcClass) ?? ifcClass.attributes.filter((each) => acceptsText(name, each.name));
    known.set(ifcClass, found);
    return found;
  };
  return {
    wanted: value ? `${subject} ${value.wanted}` : say("valueFor", { Subject: subject }),
    flows: [],
    usesUnits: value !== undefined,
    admits: (ifcClass) => attributesOf(ifcClass).length > 0,
    test(node, units) {
      const held = attributesOf(node.ifcClass).flatMap(({ name, type }) => {
        const raw = node.value(name);
        if (raw === undefined) return [];
        return { name, datum: toDatum(node.graph.schema, raw, type, (measure) => value && units.scaleOf(measure)) };
      });
      if (held.length === 0) return absent(() => say("noAttribute", { Subject: subject }));
      return judged(
        held.some(({ datum }) => datum && (!value || value.accepts(datum))),
        () => held.map(({ name, datum }) => (datum ? `${name} ${showDatum(datum)}` : say("emptyAttribute", { name }))),
      );
    },
  };
}

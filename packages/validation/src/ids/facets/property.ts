import { say } from "#messages/ids";
import { listSome, show } from "../../wording.ts";
import { acceptsText, type Constraint } from "../constraint.ts";
import { type Datum, showDatum } from "../datum.ts";
import { type Facet, judged } from "../specification.ts";
import { PROPERTIES, type Property, propertySetsOf } from "./property-sets.ts";

const OWNERS = ["IfcObjectDefinition", "IfcMaterialDefinition", "IfcMaterial", "IfcProfileDef"];

export function propertyFacet(
  set: Constraint,
  name: Constraint,
  dataType: string | undefined,
  value: Constraint | undefined,
): Facet {
  const wantsSet = (text: string): boolean => acceptsText(set, text);
  const wants = (text: string): boolean => acceptsText(name, text);
  const isTyped = ({ type }: Datum): boolean => !dataType || type?.toUpperCase() === dataType;
  const missing = (where: string): string => say("noProperty", { Name: name.wanted, Set: where });

  function fits({ values, openEnd }: Property): boolean {
    const typed = values.filter(isTyped);
    if (!value || typed.length === 0) return typed.length > 0;
    if (!value.isRange) return typed.some((datum) => value.accepts(datum));
    return [...typed, ...(openEnd ? [{ value: openEnd }] : [])].every((datum) => value.accepts(datum));
  }

  function describe(setName: string, property: Property): string {
    const shown = property.values.map(
      (datum) => showDatum(datum) + (isTyped(datum) ? "" : say("asType", { Type: datum.type ?? say("noType") })),
    );
    const open = property.openEnd ? say("openEnd", { which: property.openEnd > 0 ? "above" : "below" }) : "";
    return say("propertyFound", {
      name: show(property.name),
      setName: show(setName),
      Value: shown.length ? say("value", { Shown: listSome(shown), Open: open }) : say("noValue"),
    });
  }

  return {
    wanted: say("propertyWanted", {
      Name: name.wanted,
      Set: set.wanted,
      Value: value ? say("withValue", { Wanted: value.wanted }) : "",
      Type: dataType ? say("asType", { Type: dataType }) : "",
    }),
    flows: [PROPERTIES],
    looksAt: (kind, text) => (kind === "set" ? wantsSet(text) : wants(text)),
    usesUnits: true,
    admits: (ifcClass) => OWNERS.some((owner) => ifcClass.isA(owner)),
    test(node, units) {
      const sets = [...propertySetsOf(node, wantsSet, wants, units)];
      if (sets.length === 0) return { verdict: "absent", found: () => [missing(set.wanted)] };
      const held = sets.flatMap(([setName, properties]) => properties.map((property) => ({ setName, property })));
      const wrong = held.filter(({ property }) => !fits(property));
      const lacking = sets.filter(([, properties]) => properties.length === 0);
      const list = (some: typeof held): string[] => some.map(({ setName, property }) => describe(setName, property));
      if (wrong.length + lacking.length === 0) return judged(true, () => list(held));
      return {
        verdict: wrong.every(({ property }) => property.unset) ? "absent" : "differs",
        found: () => [...list(wrong), ...lacking.map(([setName]) => missing(show(setName)))],
      };
    },
  };
}

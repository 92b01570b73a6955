import { say } from "#messages/findings";
import { type IfcClass, type Schema, type SetTemplate, underlying } from "#schema";
import type { Node } from "../engine/node.ts";
import type { Breach, Rule } from "../engine/rule.ts";
import { OWN_TYPE_NAMES, TYPE, typeOf } from "../structure/relatives.ts";
import { listSome } from "../wording.ts";
import { PSET_WARNING, type SetKind, templateOf } from "./set-kind.ts";

const DEFINED_BY = "IfcRelDefinesByProperties.RelatedObjects";
const NOT_FOR_TYPES = ["PSET_OCCURRENCEDRIVEN", "PSET_PERFORMANCEDRIVEN", "QTO_OCCURRENCEDRIVEN"];

type Target = SetTemplate["appliesTo"][number];

/** It is judged from the object's side, where the sets are few, and the finding names what a user would select. */
export const applicability = (kind: SetKind): Rule => ({
  ...PSET_WARNING,
  id: kind.rule,
  on: ["IfcObjectDefinition"],
  reads: [
    `${DEFINED_BY}/RelatingPropertyDefinition/Name`,
    "HasPropertySets/Name",
    ...["PredefinedType", ...OWN_TYPE_NAMES].flatMap((attribute) => [attribute, `${TYPE}/${attribute}`]),
  ],
  readsNothingElse: true,
  check(self) {
    const templates = new Set<SetTemplate | undefined>();
    for (const relationship of self.all(DEFINED_BY)) {
      for (const set of relationship.all("RelatingPropertyDefinition")) templates.add(templateOf(set, kind));
    }
    for (const set of self.all("HasPropertySets")) templates.add(templateOf(set, kind));
    const breaches: Breach[] = [];
    for (const template of templates) {
      const reason = template && misfit(self, template);
      if (reason)
        breaches.push({ flaw: template.name, message: say("setMisapplied", { name: template.name, Reason: reason }) });
    }
    return breaches;
  },
});

function misfit(self: Node, template: SetTemplate): string | undefined {
  const { schema } = self.graph;
  const targets = targetsOf(schema, template);
  if (!targets.some((target) => fits(self, target))) {
    const names = targets.map(
      ({ className, predefinedType }) => className + (predefinedType ? ` ${predefinedType}` : ""),
    );
    return say("setOnlyFor", { Names: listSome(names) });
  }
  const misplaced = onlyOccurrences(schema, template) && self.is("IfcTypeObject");
  return misplaced ? say("setNotForTypes") : undefined;
}

const onlyOccurrences = (schema: Schema, { usage }: SetTemplate): boolean =>
  schema.name !== "IFC2X3" && NOT_FOR_TYPES.includes(usage ?? "");

/** The targets of a template that an instance of this class can meet. */
export function targetsFor(schema: Schema, template: SetTemplate, ifcClass: IfcClass): Target[] {
  if (onlyOccurrences(schema, template) && ifcClass.isA("IfcTypeObject")) return [];
  return targetsOf(schema, template).filter(({ className }) =>
    ["", "Type", "Style"].some((suffix) => ifcClass.isA(className + suffix)),
  );
}

/** IFC2X3 gives the predefined type only in the name, as in Pset_ValveTypeMixing. */
function targetsOf(schema: Schema, { name, appliesTo }: SetTemplate): readonly Target[] {
  if (schema.name !== "IFC2X3") return appliesTo;
  return appliesTo.map((target) => {
    const stem = target.className.replace("Ifc", "Pset_");
    const attribute = schema.findClass(target.className)?.attribute("PredefinedType");
    if (!attribute || !stem.endsWith("Type") || !name.startsWith(stem)) return target;
    const [type, predefinedType] = [underlying(attribute.type), name.slice(stem.length).toUpperCase()];
    return type.kind === "enumeration" && type.items.includes(predefinedType) ? { ...target, predefinedType } : target;
  });
}

/** A template may name only an occurrence class or only a type class, and means both. */
function fits(self: Node, { className, predefinedType }: Target): boolean {
  const isOfClass =
    self.is(className) || self.is(`${className}Type`, `${className}Style`) || typeOf(self)?.is(className);
  if (!isOfClass) return false;
  if (predefinedType === undefined) return true;
  return (kindOf(self) ?? kindOf(typeOf(self)))?.toUpperCase() === predefinedType.toUpperCase();
}

/** The predefined type, or the text that stands in for it. */
function kindOf(object: Node | undefined): string | undefined {
  if (!object) return undefined;
  const item = object.item("PredefinedType");
  if (item !== "USERDEFINED" && object.ifcClass.attribute("PredefinedType"))
    return item === "NOTDEFINED" ? undefined : item;
  return OWN_TYPE_NAMES.map((name) => object.text(name)).find(Boolean);
}

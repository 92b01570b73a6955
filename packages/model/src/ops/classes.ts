import { DERIVED, Derived, Enum, type Value } from "#formats";
import { say } from "#messages/edits";
import type { JsonValue } from "#protocol";
import { type Attribute, type IfcClass, underlying } from "#schema";
import { attributeValue, isA } from "../graphs/keyed-graph.ts";
import type { Draft } from "./draft.ts";
import { checkedText, valuesFromJson } from "./from-json.ts";
import { OpRefusal } from "./refusal.ts";

type Attributes = Record<string, JsonValue>;

export function createEntity(draft: Draft, type: string, globalId: string | undefined, attributes: Attributes): number {
  const ifcClass = entityClass(draft, type);
  const values = valuesFromJson(draft, ifcClass, attributes);
  if (globalId !== undefined) values.GlobalId = checkedText(globalId);
  return draft.create(ifcClass.name, values);
}

/** Attributes carry over by name. One that the new class lacks is dropped, and shows in the change. */
export function reclassify(draft: Draft, id: number, type: string, attributes: Attributes): void {
  const { graph } = draft;
  draft.require(id, "IfcRoot", say("notReclassifiable"));
  const ifcClass = entityClass(draft, type);
  const given = valuesFromJson(draft, ifcClass, attributes);
  if ("GlobalId" in given) throw new OpRefusal("GlobalId", say("keepsGlobalId"), id);
  if (ifcClass !== graph.classOf(id)) {
    if (isA(graph, id, "IfcProject")) throw new OpRefusal("Project", say("projectNeeded"), id);
    const args = ifcClass.attributes.map((attribute) => carried(attribute, attributeValue(graph, id, attribute.name)));
    draft.replace(id, ifcClass, args);
  }
  for (const [name, value] of Object.entries(given)) draft.set(id, draft.attributeOf(id, name).index, value);
}

function entityClass(draft: Draft, type: string): IfcClass {
  const ifcClass = draft.classNamed(type);
  if (ifcClass.rooted) return ifcClass;
  throw new OpRefusal("NotAnEntity", say("notRooted", { name: ifcClass.name }));
}

function carried({ type, optional, derived }: Attribute, value: Value): Value {
  if (derived) return DERIVED;
  const base = underlying(type);
  if (base.kind !== "enumeration") return value instanceof Derived ? null : value;
  if (value instanceof Enum && base.items.includes(value.name)) return value;
  return !optional && base.items.includes("NOTDEFINED") ? new Enum("NOTDEFINED") : null;
}

import { Ref } from "#formats";
import { say } from "#messages/edits";
import type { JsonValue } from "#protocol";
import { isA, isEntity, textOf } from "../graphs/keyed-graph.ts";
import {
  AGGREGATION,
  CONTAINMENT,
  GROUPING,
  isSpatial,
  MATERIAL,
  type RelationshipKind,
  referredBy,
  relationshipsTo,
  TYPING,
  tiesOf,
} from "../reading/relations.ts";
import { erase } from "./deletion.ts";
import type { Draft } from "./draft.ts";
import { checkedText, fromJson } from "./from-json.ts";
import { OpRefusal } from "./refusal.ts";

type Target = string | { ref: string };

/** Joins the target's relationship if it has one, since IFC allows only one for a type or, in IFC2X3, a group. */
export function attach(draft: Draft, kind: RelationshipKind, member: number, target: number): void {
  const { graph } = draft;
  if (tiesOf(graph, member, kind).some((tie) => tie.target === target)) return;
  const existing = relationshipsTo(graph, target, kind).find(
    (id) => graph.classOf(id)?.name === kind.type && referredBy(graph, id, kind.target).length === 1,
  );
  if (existing === undefined)
    draft.create(kind.type, { [kind.members]: [new Ref(member)], [kind.target]: new Ref(target) });
  else draft.addMember(existing, draft.attributeOf(existing, kind.members), member);
}

export function detach(draft: Draft, kind: RelationshipKind, member: number, relationship: number): void {
  if (!draft.graph.has(relationship)) return;
  const members = draft.attributeOf(relationship, kind.members);
  draft.removeMember(relationship, members, member);
  if (!draft.graph.memberCount(relationship, members.index)) erase(draft, [relationship]);
}

/** Leaves the member tied to this target alone, or to none. */
function retie(draft: Draft, kind: RelationshipKind, member: number, target: number | undefined): void {
  for (const tie of tiesOf(draft.graph, member, kind)) if (tie.target !== target) detach(draft, kind, member, tie.via);
  if (target !== undefined) attach(draft, kind, member, target);
}

/** An element is contained in a storey, where a space or a storey is a part of what holds it. */
export function contain(draft: Draft, id: number, container: number): void {
  const { graph } = draft;
  const spatial = isSpatial(graph, id);
  draft.require(id, "IfcProduct", say("notProduct"));
  if (!isSpatial(graph, container) && !(spatial && isA(graph, container, "IfcProject"))) {
    const message = say("notContainer", { entity: draft.label(container), content: draft.label(id) });
    throw new OpRefusal("NotAContainer", message, id);
  }
  retie(draft, spatial ? AGGREGATION : CONTAINMENT, id, container);
}

export function assign(
  draft: Draft,
  id: number,
  to: { definedBy?: Target | null; material?: JsonValue; group?: Target },
): void {
  const { definedBy, material, group } = to;
  if (definedBy === undefined && material === undefined && group === undefined) {
    throw new OpRefusal("NothingToAssign", say("emptyAssign"), id);
  }
  draft.require(id, "IfcObjectDefinition", say("notAssignable"));
  if (definedBy !== undefined) retie(draft, TYPING, id, definedBy === null ? undefined : draft.find(definedBy));
  if (material !== undefined)
    retie(draft, MATERIAL, id, material === null ? undefined : usedAs(draft, id, findMaterial(draft, material)));
  if (group !== undefined) attach(draft, GROUPING, id, draft.find(group));
}

const USAGES = [
  ["IfcMaterialLayerSet", "ForLayerSet"],
  ["IfcMaterialProfileSet", "ForProfileSet"],
];

/** A standard case must have its set through a usage. The new set lies as the old one did. */
function usedAs(draft: Draft, id: number, material: number): number {
  const { graph } = draft;
  const [set, attribute] = USAGES.find(([type]) => isA(graph, material, type)) ?? [];
  const usage = tiesOf(graph, id, MATERIAL).at(0)?.target;
  if (!attribute || usage === undefined || !isA(graph, usage, `${set}Usage`)) return material;
  if (!graph.classOf(id)?.name.endsWith("StandardCase")) return material;
  if (referredBy(graph, usage, attribute).includes(material)) return usage;
  return draft.copy(usage, new Map([[draft.attributeOf(usage, attribute).index, new Ref(material)]]));
}

/** By reference, as a new resource, or by name: then it is made if the model has none of that name. */
function findMaterial(draft: Draft, json: JsonValue): number {
  const { graph } = draft;
  if (typeof json !== "string") {
    const value = fromJson(draft, json, undefined);
    if (value instanceof Ref && !isEntity(graph, value.id)) return value.id;
    throw new OpRefusal("NotAMaterial", say("materialForms"));
  }
  if (/^#\d+$/.test(json)) return draft.find(json);
  const named = [...graph.idsOf(draft.classNamed("IfcMaterial"))].filter((id) => textOf(graph, id, "Name") === json);
  if (named.length < 2) return named[0] ?? draft.create("IfcMaterial", { Name: checkedText(json) });
  const choices = named.map((id) => `#${id}`);
  throw new OpRefusal(
    "AmbiguousMaterial",
    say("ambiguousMaterial", { name: json, choices: choices.join(", ") }),
    undefined,
    choices,
  );
}

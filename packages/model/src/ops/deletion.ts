import { Ref, refsIn, Typed } from "#formats";
import { say } from "#messages/edits";
import { type Attribute, underlying } from "#schema";
import type { Edge, Graph } from "../graph.ts";
import { isA, isEntity } from "../graphs/keyed-graph.ts";
import {
  ADHERING,
  AGGREGATION,
  CONTAINMENT,
  membersOf,
  NESTING,
  PORTS,
  PROJECTING,
  referrersBy,
  VOIDING,
} from "../reading/relations.ts";
import type { Draft } from "./draft.ts";
import { roleOf } from "./ownership.ts";
import { OpRefusal } from "./refusal.ts";

export function deleteEntity(draft: Draft, id: number, cascade: boolean): void {
  const { graph } = draft;
  draft.require(id, "IfcRoot", say("resourceNotDeleted"));
  if (isA(graph, id, "IfcProject")) throw new OpRefusal("Project", say("projectNeeded"), id);
  const content = contentOf(graph, id);
  if (content.length > 0 && !cascade) {
    const message = say("stillHolds", { entity: draft.label(id), n: content.length, example: draft.label(content[0]) });
    throw new OpRefusal("NotEmpty", message, id);
  }
  const doomed = new Set([id]);
  for (const entity of doomed) {
    for (const part of contentOf(graph, entity).concat(featuresOf(graph, entity))) doomed.add(part);
  }
  erase(draft, doomed);
}

export function contentOf(graph: Graph, id: number): number[] {
  const held = [CONTAINMENT, AGGREGATION, NESTING].flatMap((kind) => membersOf(graph, id, kind));
  return held.filter((member) => !isA(graph, member, "IfcPort"));
}

/** What has no existence apart from its element. */
export function featuresOf(graph: Graph, id: number): number[] {
  const ports = membersOf(graph, id, NESTING).filter((member) => isA(graph, member, "IfcPort"));
  return ports.concat([VOIDING, PROJECTING, ADHERING, PORTS].flatMap((kind) => membersOf(graph, id, kind)));
}

/** Deletes instances, takes them out of all that refers to them, and deletes what then cannot stand. */
export function erase(draft: Draft, ids: Iterable<number>): void {
  const { graph } = draft;
  const doomed = new Set(ids);
  const asked = new Set(doomed);
  for (const id of doomed) {
    if (!graph.has(id)) continue;
    const edges = [...graph.referrers(id)];
    const dependants = asked.has(id) || !isA(graph, id, "IfcRelationship") ? [] : dependantsOf(graph, id);
    draft.delete(id);
    for (const edge of edges) if (!doomed.has(edge.source) && !letGo(draft, edge, id)) doomed.add(edge.source);
    for (const dependant of dependants) doomed.add(dependant);
  }
}

/** Entities that the schema does not allow without this relationship, such as an IFC2X3 group without members. */
function dependantsOf(graph: Graph, relationship: number): number[] {
  const needs = (target: number, index: number): boolean =>
    (graph.classOf(target)?.inverses ?? []).some(
      ({ min, attribute, source }) =>
        min > 0 &&
        attribute === index &&
        isA(graph, relationship, source.name) &&
        referrersBy(graph, target, source.name, source.attributes[index].name).length <= min,
    );
  return graph
    .args(relationship)
    .flatMap((value, index) => refsIn(value).filter((target) => isEntity(graph, target) && needs(target, index)));
}

/** Takes `target` out of an attribute. False when the instance has no meaning without it. */
function letGo(draft: Draft, edge: Edge, target: number): boolean {
  const { graph } = draft;
  const { source, attribute: index } = edge;
  const attribute = graph.classOf(source)?.attributes[index];
  // An unknown class, or another entity that needs it, keeps the reference: validation then refuses the commit.
  if (!attribute) return true;
  const expendable =
    !isEntity(graph, source) || isA(graph, source, "IfcRelationship") || isA(graph, source, "IfcPropertySetDefinition");
  if (graph.memberCount(source, index) !== undefined) {
    draft.removeMember(source, attribute, target);
    return !expendable || attribute.optional || (graph.memberCount(source, index) ?? 0) >= leastMembers(attribute);
  }
  const value = graph.attribute(source, index);
  const rest = refsIn(value).filter((id) => id !== target);
  if (value instanceof Typed && rest.length > 0) {
    draft.set(
      source,
      index,
      new Typed(
        value.keyword,
        rest.map((id) => new Ref(id)),
      ),
    );
    return true;
  }
  const essential = !attribute.optional || isEssential(attribute) || roleOf(graph, edge) === "describes";
  if (expendable && essential) return false;
  if (attribute.optional) draft.set(source, index, null);
  return true;
}

function leastMembers({ type }: Attribute): number {
  const base = underlying(type);
  return "min" in base ? base.min : 0;
}

/** Optional in the schema, yet the whole point of the instance. */
const isEssential = ({ name }: Attribute): boolean => /^Relat(ing|ed)|^Item$/.test(name);

import { sameValue } from "#formats";
import { type Graph, type KeyedGraph, type ModelState, referredBy, type Touch } from "#model";
import type { IfcClass } from "#schema";
import { layoutOf, referredAt } from "../paths/relationships.ts";

/** What changed between two graphs, as far as queries can tell. Its size follows what was touched. */
export interface CommitEffect {
  readonly touched: Set<number>;
  /** Instances that were tied to something else, or that gained or lost something which describes them. */
  readonly retied: Set<number>;
  /** The targets that gained or lost members. */
  readonly targets: Set<number>;
  /** The sets that list a touched property. */
  readonly sets: Set<number>;
  /** Those that gained or lost instances. */
  readonly classes: Set<IfcClass>;
  readonly deleted: string[];
}

/** Resources that describe another instance by referring to it. */
const DESCRIBES = Object.entries({
  IfcMaterialProperties: "Material",
  IfcProfileProperties: "ProfileDefinition",
  IfcMaterialDefinitionRepresentation: "RepresentedMaterial",
  IfcStyledItem: "Item",
  IfcExternalReferenceRelationship: "RelatedResourceObjects",
});

export function describedBy(graph: Graph, id: number): number[] {
  const ifcClass = graph.classOf(id);
  const entry = ifcClass?.rooted === false ? DESCRIBES.find(([name]) => ifcClass.isA(name)) : undefined;
  return entry ? referredBy(graph, id, entry[1]) : [];
}

const addAll = (set: Set<number>, ids: Iterable<number>): void => {
  for (const id of ids) set.add(id);
};

export function effectOf(before: KeyedGraph, after: Graph, touches: Iterable<readonly [number, Touch]>): CommitEffect {
  const effect: CommitEffect = {
    touched: new Set(),
    retied: new Set(),
    targets: new Set(),
    sets: new Set(),
    classes: new Set(),
    deleted: [],
  };
  for (const [id, touch] of touches) {
    effect.touched.add(id);
    const edited = touch.kind === "edited";
    for (const graph of edited ? [after] : [before, after]) {
      const ifcClass = graph.classOf(id);
      if (ifcClass && !edited) effect.classes.add(ifcClass);
    }
    if (!edited && before.has(id)) effect.deleted.push(before.keyOf(id));
    for (const graph of [before, after]) {
      addAll(effect.retied, describedBy(graph, id));
      addRelationship(effect, graph, id, touch);
    }
    const isProperty = after.classOf(id)?.isA("IfcProperty") || after.classOf(id)?.isA("IfcPhysicalQuantity");
    if (edited && !isProperty) continue;
    for (const { source, attribute } of after.referrers(id)) {
      const layout = layoutOf(after.classOf(source));
      if (!layout) effect.sets.add(source);
      else if (layout.target === attribute && before.has(id) !== after.has(id)) {
        addAll(effect.retied, referredAt(after, source, layout.members));
      }
    }
    if (!edited) effect.retied.add(id);
  }
  return effect;
}

function addRelationship(effect: CommitEffect, graph: Graph, id: number, touch: Touch): void {
  const layout = layoutOf(graph.classOf(id));
  if (!layout) return;
  const { kind, attributes, members } = touch;
  const delta = members.get(layout.members);
  const isWhole =
    kind !== "edited" || attributes.has(layout.members) || attributes.has(layout.target) || members.has(layout.target);
  if (isWhole) addAll(effect.retied, referredAt(graph, id, layout.members));
  else if (delta) addAll(effect.retied, [...delta.added, ...delta.removed]);
  if (isWhole || delta) addAll(effect.targets, referredAt(graph, id, layout.target));
}

/** For two states of one imported file. */
export function effectBetween(earlier: ModelState, later: ModelState): CommitEffect {
  const touches: [number, Touch][] = [];
  for (const id of new Set([...earlier.edited(), ...later.edited()])) {
    const touch = touchBetween(earlier.graph, later.graph, id);
    if (touch) touches.push([id, touch]);
  }
  return effectOf(earlier.graph, later.graph, touches);
}

function touchBetween(before: KeyedGraph, after: KeyedGraph, id: number): Touch | undefined {
  const attributes = new Set<number>();
  const members = new Map<number, { added: Set<number>; removed: Set<number> }>();
  if (before.keywordOf(id) !== after.keywordOf(id) || before.keyOf(id) !== after.keyOf(id)) {
    return { kind: "replaced", attributes, members };
  }
  const layout = layoutOf(after.classOf(id));
  for (let index = 0; index < Math.max(before.argCount(id), after.argCount(id)); index++) {
    if (sameValue(before.attribute(id, index), after.attribute(id, index))) continue;
    if (index !== layout?.members) attributes.add(index);
    else {
      const [removed, added] = [before, after].map((graph) => new Set(referredAt(graph, id, index)));
      for (const member of added) if (removed.delete(member)) added.delete(member);
      members.set(index, { added, removed });
    }
  }
  return attributes.size + members.size > 0 ? { kind: "edited", attributes, members } : undefined;
}

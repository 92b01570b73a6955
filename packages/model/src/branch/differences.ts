import { sameValue } from "#formats";
import type { Touch } from "../graph.ts";
import { IdMap } from "../graphs/id-map.ts";
import { isA, isEntity, type KeyedGraph } from "../graphs/keyed-graph.ts";
import { Overlay } from "../graphs/overlay.ts";

const OWNER_HISTORY = 1;
const NO_MEMBERS: Touch["members"] = new Map();
const whole = (kind: Touch["kind"]): Touch => ({ kind, attributes: new Set(), members: NO_MEMBERS });
const [CREATED, REPLACED, DELETED] = [whole("created"), whole("replaced"), whole("deleted")];

function layersOf(graph: KeyedGraph): Overlay[] {
  return graph instanceof Overlay ? [graph, ...layersOf(graph.parent)] : [];
}

/** In order, the numbers that may differ between two versions of one imported file. Layers that they share go unread. */
export function numbersBetween(a: KeyedGraph, b: KeyedGraph): Float64Array {
  const [first, second] = [layersOf(a), layersOf(b)];
  const ids = new Set<number>();
  for (const layer of [...first, ...second]) {
    if (!first.includes(layer) || !second.includes(layer)) for (const id of layer.entries.keys()) ids.add(id);
  }
  return Float64Array.from(ids).sort();
}

/** What a commit that led from one version to the other would touch, but for the owner histories. */
export function touchesBetween(from: KeyedGraph, to: KeyedGraph): IdMap<Touch> {
  const touches = new IdMap<Touch>();
  for (const id of numbersBetween(from, to)) {
    const touch = touchOf(from, to, id);
    if (touch) touches.set(id, touch);
  }
  return touches;
}

function touchOf(from: KeyedGraph, to: KeyedGraph, id: number): Touch | undefined {
  const [old, next] = [from.keywordOf(id), to.keywordOf(id)];
  if (isA(old === undefined ? to : from, id, "IfcOwnerHistory")) return undefined;
  if (old !== next) return old === undefined ? CREATED : next === undefined ? DELETED : REPLACED;
  if (old === undefined) return undefined;
  if (from.keyOf(id) !== to.keyOf(id)) return REPLACED;
  const [before, after] = [from.args(id), to.args(id)];
  const attributes = new Set<number>();
  for (let index = 0; index < Math.max(before.length, after.length); index++) {
    if (!sameValue(before[index] ?? null, after[index] ?? null)) attributes.add(index);
  }
  if (isEntity(to, id)) attributes.delete(OWNER_HISTORY);
  return attributes.size > 0 ? { kind: "edited", attributes, members: NO_MEMBERS } : undefined;
}

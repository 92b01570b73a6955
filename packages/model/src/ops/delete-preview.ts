import { say } from "#messages/edits";
import { type ClassCount, type DeletePreview, type Loss, NAMED_PER_CLASS, type Op, problemError } from "#protocol";
import { isA, type KeyedGraph, resolveKey, textOf, typeName } from "../graphs/keyed-graph.ts";
import { draftOn } from "../past/net-draft.ts";
import { ASSIGNMENTS, FILLING, GROUPING, membersOf, REFERENCING, TYPING, tiesOf } from "../reading/relations.ts";
import { isObject } from "../revert/removal.ts";
import type { ModelState } from "../state.ts";
import { contentOf, deleteEntity } from "./deletion.ts";
import type { Draft } from "./draft.ts";
import { OpRefusal, refusal } from "./refusal.ts";
import { isUnused } from "./sweep.ts";

/** For an entity that goes, those that are left without it. */
const LOSERS: readonly (readonly [Loss, (graph: KeyedGraph, id: number) => number[]])[] = [
  ["host", (graph, id) => membersOf(graph, id, FILLING)],
  ["filling", (graph, id) => tiesOf(graph, id, FILLING).map(({ target }) => target)],
  ["type", (graph, id) => membersOf(graph, id, TYPING)],
  ["group", (graph, id) => membersOf(graph, id, GROUPING)],
  ["assignment", (graph, id) => [...ASSIGNMENTS, REFERENCING].flatMap((kind) => membersOf(graph, id, kind))],
];

/** Deletes on a draft that is thrown away. It leaves the geometry lying, which is most of a deletion's work. */
export function previewDelete(state: ModelState, keys: readonly string[]): DeletePreview {
  const draft = draftOn(state);
  const { before, graph: after } = draft;
  const ops = keys.flatMap((key): Op[] => {
    const id = resolveKey(before, key);
    if (id !== undefined) return after.has(id) ? [tryDelete(draft, id)] : [];
    throw problemError("not-found", say("noEntityAtRevision", { revision: state.revision, key }));
  });
  const gone = [...after.entries.keys()].filter((id) => !after.has(id));
  const objects = gone.filter((id) => isObject(before, id));
  const isSet = (id: number): boolean => isA(before, id, "IfcPropertySetDefinition");
  const unusedSets = [...draft.released].filter((id) => isSet(id) && after.has(id) && isUnused(after, id));
  return {
    revision: state.revision,
    ops,
    goes: byClass(before, objects),
    relationships: gone.filter((id) => isA(before, id, "IfcRelationship")).length,
    propertySets: gone.filter(isSet).length + unusedSets.length,
    stays: LOSERS.flatMap(([loses, losersOf]) => {
      const staying = objects.flatMap((id) => losersOf(before, id)).filter((id) => after.has(id));
      return byClass(before, [...new Set(staying)]).map((each) => ({ ...each, loses }));
    }),
  };
}

function tryDelete(draft: Draft, id: number): Op {
  const op: Op = { op: "delete", id: draft.graph.keyOf(id), cascade: contentOf(draft.graph, id).length > 0 };
  try {
    deleteEntity(draft, id, true);
  } catch (error) {
    throw error instanceof OpRefusal ? refusal(draft.graph, error, "") : error;
  }
  return op;
}

function byClass(graph: KeyedGraph, ids: readonly number[]): ClassCount[] {
  const classes = new Map<string, ClassCount>();
  for (const id of Float64Array.from(ids).sort()) {
    const type = typeName(graph, id);
    const counted = classes.get(type) ?? { type, count: 0, entities: [] };
    classes.set(type, counted);
    if (counted.count++ >= NAMED_PER_CLASS) continue;
    counted.entities.push({ key: graph.keyOf(id), name: textOf(graph, id, "Name") ?? null });
  }
  return [...classes.values()].sort((a, b) => b.count - a.count);
}

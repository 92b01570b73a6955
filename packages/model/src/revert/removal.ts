import { Ref, refsIn } from "#formats";
import { isA, isEntity, type KeyedGraph } from "../graphs/keyed-graph.ts";
import { memberDelta } from "../graphs/writes.ts";
import { isRelationship, memberListOf, membersIn, targetsOf } from "../merge/relationships.ts";
import { isSet, traitsOf } from "../merge/traits.ts";
import { erase } from "../ops/deletion.ts";
import { isUsed } from "../ops/ownership.ts";
import { sweep } from "../ops/sweep.ts";
import { describe } from "../reading/json.ts";
import { PROPERTIES } from "../reading/relations.ts";
import type { CommitReversal } from "./commit-reversal.ts";
import { slotsOf } from "./content.ts";
import type { Restorer } from "./restorer.ts";
import type { Reversal } from "./reversal.ts";

/** An entity that users name, as against the relationships and property sets that come and go with it. */
export const isObject = (graph: KeyedGraph, id: number): boolean =>
  isEntity(graph, id) && !isRelationship(graph, id) && !isSet(graph, id);

/**
 * Reports the later work that would be lost with an entity that the commit created. A push asks the same in
 * `settleDeletions`, but of either side and for the whole entity, since it may go on and keep it. A revert is refused,
 * so it names each field.
 */
export function checkRemovable(reversal: CommitReversal, id: number): void {
  const { was, made, now, content } = reversal;
  if (made.keywordOf(id) !== now.keywordOf(id)) {
    reversal.builtOn({ id, path: ["type"] }, now.classOf(id)?.name ?? null);
    return;
  }
  const isTie = isRelationship(now, id);
  for (const [name, index] of slotsOf(now, id)) {
    // A relationship's members and sets are compared on the entities that have them.
    if (isTie && (name === memberListOf(now, id)?.name || name === PROPERTIES.target)) continue;
    if (content.ofAttribute(made, id, name, index) === content.ofAttribute(now, id, name, index)) continue;
    reversal.builtOn({ id, path: [name] }, describe(now, now.attribute(id, index)));
  }
  const tiesIn = (graph: KeyedGraph): [tie: string, via: number][] =>
    [...graph.referrers(id)].flatMap(({ source, attribute }): [string, number][] => {
      const list = memberListOf(graph, source);
      if (!list) return [[`${source}`, source]];
      const ends = list.index === attribute ? targetsOf(graph, source) : membersIn(graph, source);
      const say = (end: number): string => (was.has(end) ? `#${end}` : `${content.ofInstance(graph, end)}`);
      return ends.map((end) => [`${graph.keywordOf(source)} ${attribute} ${say(end)}`, source]);
    });
  const known = new Set(tiesIn(made).map(([tie]) => tie));
  const later = tiesIn(now).find(([tie]) => !known.has(tie));
  if (later) reversal.builtOn({ id, path: [] }, describe(now, new Ref(later[1])));
}

/** Takes back what the commit did to resources that no entity reaches, and removes the resources that it brought. */
export function revertLooseEnds(reversal: Reversal, restorer: Restorer): void {
  const { was, made, draft, touched } = reversal;
  const { graph } = draft;
  const brought: number[] = [];
  const returning: (() => void)[] = [];
  touched.forEach(({ kind }, id) => {
    const source = kind === "deleted" ? was : made;
    const ifcClass = source.classOf(id);
    const traits = ifcClass && traitsOf(ifcClass);
    if (traits?.history || (ifcClass?.rooted && !isSet(source, id))) return;
    const attribute = traits?.describing.find((index) => source.attribute(id, index) !== null);
    if (attribute === undefined) {
      if (kind === "created") brought.push(id);
      else if (kind === "deleted" && !restorer.isBack(id) && !isUsed(was, id)) restorer.instance(id);
      return;
    }
    const declared = ifcClass?.attributes[attribute];
    const many = source.memberCount(id, attribute) !== undefined;
    if (!many && kind !== "created" && kind !== "deleted") return;
    const { added, removed } = memberDelta(refsIn(was.attribute(id, attribute)), refsIn(made.attribute(id, attribute)));
    for (const target of graph.has(id) ? added : []) {
      if (!was.has(target)) continue;
      if (many && declared) draft.removeMember(id, declared, target);
      if (!many || !graph.memberCount(id, attribute)) erase(draft, [id]);
    }
    for (const target of removed) {
      returning.push(() => graph.has(target) && restorer.attach({ source: id, attribute }, target));
    }
  });
  for (const bringBack of returning) bringBack();
  // What lay unused in the model before the commit took it up may do so again.
  for (const id of draft.released) if (was.has(id) && !isUsed(was, id)) draft.released.delete(id);
  for (const id of brought) if (isSet(graph, id)) draft.released.add(id);
  for (;;) {
    sweep(draft, true);
    const unused = brought.filter((id) => graph.has(id) && !isUsed(graph, id) && !isA(graph, id, "IfcObjectPlacement"));
    if (unused.length === 0) return;
    erase(draft, unused);
  }
}

import { Ref, refsIn, type Value } from "#formats";
import { attributeValue, isA } from "../graphs/keyed-graph.ts";
import { leave } from "../merge/relationships.ts";
import { NONE } from "../merge/three-way.ts";
import { erase } from "../ops/deletion.ts";
import type { Draft } from "../ops/draft.ts";
import { isPropertySet, listingOf, nameOf, ownersOfSet, ownSetsOf } from "../reading/properties.ts";
import { PROPERTIES, referredBy, tiesOf } from "../reading/relations.ts";
import type { Side } from "./side.ts";
import type { FileMerge } from "./values.ts";

/** The properties that an element must end up with in its set of this name. */
export interface OwnedSet {
  readonly owner: number;
  readonly name: string;
  readonly properties: Value;
}

const setsNamed = ({ graph }: Side | Draft, owner: number, name: string): number[] =>
  ownSetsOf(graph, owner).filter((set) => nameOf(graph, set) === name);

/**
 * Either side may have given an element its own copy of a shared set, so properties that both sides touched are
 * merged by element and not by set.
 */
export function mergeOwnedSets(merge: FileMerge, changed: readonly number[]): OwnedSet[] {
  const { base, file, head } = merge.sides;
  if (head === base) return [];
  const sets = changed.flatMap((id) => [id, ...referredBy(file.graph, id, PROPERTIES.target)]);
  const merged: OwnedSet[] = [];
  for (const filed of new Set(sets.filter((id) => isPropertySet(file.graph, id)))) {
    const name = nameOf(file.graph, filed);
    const listing = listingOf(file.graph.classOf(filed))?.name ?? "";
    for (const element of ownersOfSet(file.graph, filed)) {
      const owner = head.twin(file, element);
      const pick = (side: Side): number => {
        const named = setsNamed(side, side.twin(file, element), name);
        const alike = named.filter((set) => side.graph.classOf(set) === file.graph.classOf(filed));
        return alike.find((set) => set === side.twin(file, filed)) ?? (alike.length === 1 ? alike[0] : NONE);
      };
      const [old, current] = [pick(base), pick(head)];
      if (current === NONE) continue;
      if (old !== NONE && head.twin(base, old) === current && head.content(current) === base.content(old)) continue;
      const values = [
        attributeValue(base.graph, old, listing),
        attributeValue(file.graph, filed, listing),
        attributeValue(head.graph, current, listing),
      ] as const;
      const properties = merge.value(values, "unordered", { subject: [head, owner], path: [name], exclusive: false });
      const sole = setsNamed(file, element, name).length === 1 && setsNamed(head, owner, name).length === 1;
      if (sole) merged.push({ owner, name, properties });
    }
  }
  return merged;
}

/** Gives each element exactly one such set, and its own where the shared one says something else. */
export function writeOwnedSets(draft: Draft, wanted: readonly OwnedSet[]): void {
  const { graph } = draft;
  const sorted = (value: Value): string =>
    refsIn(value)
      .sort((a, b) => a - b)
      .join();
  for (const { owner, name, properties } of wanted) {
    for (const property of refsIn(properties)) draft.released.add(property);
    const sets = setsNamed(draft, owner, name);
    const index = listingOf(graph.classOf(sets[0] ?? NONE))?.index;
    if (index === undefined) continue;
    const fitting = sets.find((set) => sorted(graph.attribute(set, index)) === sorted(properties));
    const usable = fitting ?? sets.find((set) => ownersOfSet(graph, set).length === 1);
    const kept = refsIn(properties).length > 0 ? (usable ?? give(draft, owner, draft.copy(sets[0]))) : NONE;
    if (kept !== NONE && kept !== fitting) draft.set(kept, index, properties);
    for (const set of sets) if (set !== kept) take(draft, owner, set);
  }
}

function give(draft: Draft, owner: number, set: number): number {
  if (isA(draft.graph, owner, "IfcTypeObject"))
    draft.addMember(owner, draft.attributeOf(owner, "HasPropertySets"), set);
  else draft.create(PROPERTIES.type, { [PROPERTIES.members]: [new Ref(owner)], [PROPERTIES.target]: new Ref(set) });
  return set;
}

function take(draft: Draft, owner: number, set: number): void {
  const { graph } = draft;
  if (isA(graph, owner, "IfcTypeObject")) draft.removeMember(owner, draft.attributeOf(owner, "HasPropertySets"), set);
  for (const { target, via } of tiesOf(graph, owner, PROPERTIES)) {
    if (target === set) leave(draft, via, owner);
  }
  if (ownersOfSet(graph, set).length === 0) erase(draft, [set]);
}

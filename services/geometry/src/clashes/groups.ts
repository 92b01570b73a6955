import type { Clash, ClashesQuery, ClashList } from "#protocol";

type Element = Clash["a"];

const idOf = ({ model, key }: Element): string => JSON.stringify([model, key]);

/** Each clash is in one group, and the largest group comes first. */
export function groupsOf(clashes: readonly Clash[], by: NonNullable<ClashesQuery["groupBy"]>): ClashList["groups"] {
  const counts = new Map<string, number>();
  for (const id of clashes.flatMap(({ a, b }) => [idOf(a), idOf(b)])) counts.set(id, (counts.get(id) ?? 0) + 1);
  const groups = new Map<string | null, { label: string | null; clashes: string[] }>();
  for (const { id, a, b } of clashes) {
    // A duct through ten beams is one thing to mend, so a clash goes with its element that has more of them.
    const element = (counts.get(idOf(b)) ?? 0) > (counts.get(idOf(a)) ?? 0) ? b : a;
    const label = by === "storey" ? (a.storey ?? b.storey) : element.name || element.type;
    const key = by === "storey" ? label : idOf(element);
    const group = groups.get(key) ?? { label, clashes: [] };
    groups.set(key, group);
    group.clashes.push(id);
  }
  return [...groups.values()].sort((one, other) => other.clashes.length - one.clashes.length);
}

import type { Peer } from "#client";
import type { Layout } from "./rows.ts";

/** The users who have selected each entity, or something within each item, by the item's id. */
export function peerMarks(layout: Layout, peers: readonly Peer[]): Map<string, Set<string>> {
  const marks = new Map<string, Set<string>>();
  for (const { user, selection } of peers) {
    for (const id of selection.flatMap((key) => layout.pathTo(key))) {
      marks.set(id, (marks.get(id) ?? new Set<string>()).add(user));
    }
  }
  return marks;
}

/** The ids of the items that hold any of these entities. */
export function holdersOf(layout: Layout, keys: Iterable<string>): Set<string> {
  const ids = new Set<string>();
  for (const key of keys) for (const id of layout.pathTo(key).slice(1)) ids.add(id);
  return ids;
}

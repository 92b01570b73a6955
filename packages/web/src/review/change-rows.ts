import type { ReviewedChange } from "#protocol";
import { follows } from "../history/changes.tsx";
import { classLabel } from "../i18n/standard-names.ts";
import { t } from "./texts.ts";

/** With fewer elements than this, every class starts open. */
const ALL_OPEN_BELOW = 60;
const collator = new Intl.Collator(undefined, { numeric: true });

export interface Group {
  readonly id: string;
  readonly label: string;
  readonly depth: number;
  readonly changes: readonly ReviewedChange[];
  readonly startsOpen: boolean;
  /** Absent in a group that lists its changes. */
  readonly groups?: readonly Group[];
}

export type Row = { readonly group: Group; readonly isOpen: boolean } | { readonly change: ReviewedChange };

export function groupsOf<Item>(items: readonly Item[], labelOf: (item: Item) => string): [string, Item[]][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const label = labelOf(item);
    const group = groups.get(label) ?? [];
    groups.set(label, group);
    group.push(item);
  }
  return [...groups].sort(([a], [b]) => collator.compare(a, b));
}

/** By storey and then by class. What is on no storey comes after them, and relationships and sets come last. */
export function groupChanges(all: readonly ReviewedChange[]): Group[] {
  const objects = all.filter((change) => !follows(change));
  const startsOpen = objects.length < ALL_OPEN_BELOW;
  const top = (id: string, label: string, changes: readonly ReviewedChange[], isOpen = true): Group => ({
    id,
    label,
    depth: 0,
    changes,
    startsOpen: isOpen,
    groups: groupsOf(changes, ({ type }) => classLabel(type)).map(([label, changes]) => ({
      id: JSON.stringify([id, changes[0].type]),
      label,
      depth: 1,
      changes,
      startsOpen: startsOpen && isOpen,
    })),
  });
  const placed = objects.filter(({ storey }) => storey);
  return [
    ...groupsOf(placed, ({ storey }) => storey ?? "").map(([storey, changes]) =>
      top(`storey ${storey}`, storey, changes),
    ),
    top(
      "elsewhere",
      t("noStorey"),
      objects.filter(({ storey }) => !storey),
    ),
    top("following", t("following"), all.filter(follows), objects.length === 0),
  ].filter(({ changes }) => changes.length > 0);
}

/** `opened` has the groups that the user has opened or closed. */
export function rowsOf(groups: readonly Group[], opened: ReadonlyMap<string, boolean>): Row[] {
  return groups.flatMap((group) => {
    const isOpen = opened.get(group.id) ?? group.startsOpen;
    if (!isOpen) return { group, isOpen };
    return [
      { group, isOpen },
      ...(group.groups ? rowsOf(group.groups, opened) : group.changes.map((change) => ({ change }))),
    ];
  });
}

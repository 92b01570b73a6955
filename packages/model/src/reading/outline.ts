import type { OutlineKind, OutlinePage } from "#protocol";
import { attributeValue, isA, isEntity, type KeyedGraph, resolveKey, textOf, typeName } from "../graphs/keyed-graph.ts";
import type { ModelState } from "../state.ts";
import { toJson } from "./json.ts";
import {
  ADHERING,
  AGGREGATION,
  CONTAINMENT,
  FILLING,
  GROUPING,
  NESTING,
  PORTS,
  PROJECTING,
  type RelationshipKind,
  referredBy,
  VOIDING,
} from "./relations.ts";

/** The first that an entity has gives its parent. */
const PARENTS = [CONTAINMENT, AGGREGATION, NESTING, VOIDING, FILLING, PROJECTING, ADHERING, PORTS];
const LINKS = [...PARENTS, GROUPING];

/** The first that fits. */
const KINDS: readonly (readonly [string, OutlineKind])[] = [
  ["IfcProject", "project"],
  ["IfcSpace", "product"],
  ["IfcSpatialStructureElement", "place"],
  ["IfcProduct", "product"],
  ["IfcTypeObject", "type"],
  ["IfcSystem", "system"],
  ["IfcStructuralLoadGroup", "load"],
  ["IfcStructuralResultGroup", "load"],
  ["IfcGroup", "group"],
  ["IfcProcess", "task"],
  ["IfcWorkControl", "task"],
];

export interface OutlineQuery {
  readonly keys?: readonly string[];
  /** An instance's number. */
  readonly after?: number;
  readonly limit: number;
}

/** Every entity but relationships and property sets, in the order of their numbers, which edits do not disturb. */
export function readOutline({ graph, revision }: ModelState, { keys, after = -1, limit }: OutlineQuery): OutlinePage {
  const root = graph.schema.findClass("IfcRoot");
  const ids = keys ? new Set(keys.flatMap((key) => resolveKey(graph, key) ?? [])) : root ? graph.idsOf(root) : [];
  const page: OutlinePage = { revision, classes: [], holders: [], rows: [] };
  const classes = new Map<string, number>();
  const holders = new Map<number, number>();
  const holder = (id: number): number => {
    const index = holders.get(id) ?? page.holders.push(graph.keyOf(id)) - 1;
    holders.set(id, index);
    return index;
  };

  let last = after;
  for (const id of Float64Array.from(ids).sort()) {
    if (id <= after || !isListed(graph, id)) continue;
    if (page.rows.length === limit) return { ...page, next: String(last) };
    last = id;
    const type = typeName(graph, id);
    const index = classes.get(type) ?? page.classes.push({ type, kind: kindOf(graph, id) }) - 1;
    classes.set(type, index);
    const ties = tiesByLink(graph, id);
    const parent = PARENTS.map((link) => ties.get(link)?.[0]).find((target) => target !== undefined);
    const groups = [...new Set(ties.get(GROUPING))].map(holder);
    const above = parent === undefined ? null : holder(parent);
    page.rows.push([graph.keyOf(id), index, nameIn(graph, id), above, groups, elevationOf(graph, id)]);
  }
  return page;
}

const isListed = (graph: KeyedGraph, id: number): boolean =>
  isEntity(graph, id) && !isA(graph, id, "IfcRelationship") && !isA(graph, id, "IfcPropertyDefinition");

const kindOf = (graph: KeyedGraph, id: number): OutlineKind =>
  KINDS.find(([type]) => isA(graph, id, type))?.[1] ?? "other";

/** A space's Name is commonly its number, and its LongName what people call it. */
function nameIn(graph: KeyedGraph, id: number): string {
  const [name, longName] = [textOf(graph, id, "Name"), textOf(graph, id, "LongName")];
  if (name && longName && name !== longName && isA(graph, id, "IfcSpace")) return `${name} ${longName}`;
  return name || longName || "";
}

function elevationOf(graph: KeyedGraph, id: number): number | null {
  const value = attributeValue(graph, id, "Elevation");
  const elevation = value === null ? null : toJson(graph, value);
  return typeof elevation === "number" ? elevation : null;
}

/** One pass over the referrers serves every link. */
function tiesByLink(graph: KeyedGraph, id: number): Map<RelationshipKind, number[]> {
  const ties = new Map<RelationshipKind, number[]>();
  for (const { source, attribute } of [...graph.referrers(id)].sort((a, b) => a.source - b.source)) {
    const ifcClass = graph.classOf(source);
    const name = ifcClass?.attributes[attribute]?.name;
    const link = LINKS.find(({ type, members }) => members === name && ifcClass?.isA(type));
    if (!link) continue;
    const targets = referredBy(graph, source, link.target).filter((target) => target !== id && isListed(graph, target));
    ties.set(link, [...(ties.get(link) ?? []), ...targets]);
  }
  return ties;
}

import type { Graph } from "#model";
import type { Schema } from "#schema";
import { layoutOf, referredAt } from "../paths/relationships.ts";
import type { ColumnPath } from "../syntax/parse-path.ts";
import type { Query } from "../syntax/parse-query.ts";
import { namesOf } from "../syntax/schema-names.ts";
import { type CommitEffect, describedBy } from "./commit-effect.ts";

/** What a table reads. */
export interface Uses {
  readonly query?: Query;
  readonly paths?: readonly ColumnPath[];
}

/** Units and the place on the map hold for every entity. */
const GLOBAL_CLASSES = ["IfcProject", "IfcCoordinateOperation"];

/** Whether it reads against the direction in which `dependentsOf` follows a change. */
export function readsFar(schema: Schema, { query, paths = [] }: Uses): boolean {
  const { inverses } = namesOf(schema);
  const names = paths.flatMap(({ keys }) => keys);
  for (const facet of query?.groups.flat() ?? []) {
    if (facet.kind === "path") names.push(...facet.path.keys);
    else if (facet.kind === "attribute") names.push(facet.name);
  }
  const isFar = (name: string): boolean => inverses.has(name) || /^(types$|occurrences$|Relat(ing|ed)[A-Z])/.test(name);
  return query?.needs.findings === true || names.some(({ text }) => isFar(text));
}

/** The instances that read anything which the effects changed. Undefined if all do. */
export function dependentsOf(graph: Graph, effects: readonly CommitEffect[]): Set<number> | undefined {
  const reached = new Set<number>();
  for (const { touched, retied, classes } of effects) {
    for (const ifcClass of classes) if (GLOBAL_CLASSES.some((name) => ifcClass.isA(name))) return undefined;
    for (const ids of [touched, retied]) for (const id of ids) reached.add(id);
  }
  const relationships = new Set<number>();
  for (const id of reached) {
    const ifcClass = graph.classOf(id);
    if (GLOBAL_CLASSES.some((name) => ifcClass?.isA(name))) return undefined;
    for (const described of describedBy(graph, id)) reached.add(described);
    for (const { source, attribute } of graph.referrers(id)) {
      const referrer = graph.classOf(source);
      const layout = layoutOf(referrer);
      if (!referrer?.isA("IfcRelationship")) reached.add(source);
      else if (layout?.target === attribute) {
        for (const member of referredAt(graph, source, layout.members)) reached.add(member);
      } else if (!ifcClass?.rooted) relationships.add(source);
    }
  }
  // Their own rows may differ, and not those of their other members.
  for (const ids of [relationships, ...effects.map(({ targets }) => targets)]) for (const id of ids) reached.add(id);
  return reached;
}

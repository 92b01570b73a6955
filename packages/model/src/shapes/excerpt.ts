import { forEachRef, Ref, type Value, writeInstance } from "#formats";
import type { Graph } from "../graph.ts";
import { isA, isEntity } from "../graphs/keyed-graph.ts";
import {
  AGGREGATION,
  MATERIAL,
  PROJECTING,
  type RelationshipKind,
  relationshipsTo,
  TYPING,
  tiesOf,
  VOIDING,
} from "../reading/relations.ts";
import { looksOf } from "./looks.ts";
import { instancesOf } from "./products.ts";

/**
 * A STEP file of some products with their placements, openings, materials, styles and units, under their own numbers.
 * Undefined if it would have more than `limit` instances.
 */
export function excerpt(graph: Graph, products: readonly number[], limit: number): string | undefined {
  const kept = new Set([...instancesOf(graph, "IfcProject"), ...products]);
  /** Relationships are cut down to these members, or one material would bring in all that is made of it. */
  const members = new Map<number, Ref[]>();
  const tie = (id: number, kind: RelationshipKind): void => {
    for (const { via } of tiesOf(graph, id, kind)) {
      kept.add(via);
      if (!members.get(via)?.push(new Ref(id))) members.set(via, [new Ref(id)]);
    }
  };
  const argsOf = (id: number): Value[] => {
    const attributes = graph.classOf(id)?.attributes;
    return Array.from({ length: graph.argCount(id) }, (_, index) => {
      const name = attributes?.[index]?.name;
      if (name === "HasPropertySets") return null;
      return (name === "RelatedObjects" && members.get(id)) || graph.attribute(id, index);
    });
  };

  for (const id of kept) {
    if (kept.size > limit) return undefined;
    for (const arg of argsOf(id)) forEachRef(arg, (target) => graph.has(target) && kept.add(target));
    if (isEntity(graph, id)) {
      for (const kind of [VOIDING, PROJECTING]) for (const via of relationshipsTo(graph, id, kind)) kept.add(via);
      for (const kind of [MATERIAL, TYPING]) tie(id, kind);
      // The openings of a layered wall cut its parts.
      if (isA(graph, id, "IfcElement")) tie(id, AGGREGATION);
    } else for (const look of looksOf(graph, id)) kept.add(look);
  }

  const decoder = new TextDecoder();
  const lines = [...kept]
    .sort((a, b) => a - b)
    .flatMap((id) => {
      const keyword = graph.keywordOf(id);
      return keyword && graph.classOf(id) ? [decoder.decode(writeInstance(id, keyword, argsOf(id)))] : [];
    });
  return [fileStart(graph), ...lines, FILE_END].join("\n");
}

export const fileStart = ({ schema }: Graph): string =>
  [
    "ISO-10303-21;",
    "HEADER;",
    "FILE_DESCRIPTION(('Shapes'),'2;1');",
    "FILE_NAME('','',(''),(''),'ifcsync','','');",
    `FILE_SCHEMA(('${schema.name}'));`,
    "ENDSEC;",
    "DATA;",
  ].join("\n");

export const FILE_END = "ENDSEC;\nEND-ISO-10303-21;\n";

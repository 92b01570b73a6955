import { say } from "#messages/ids";
import type { Node } from "../../engine/node.ts";
import type { Flow } from "../reach.ts";
import { absent, type Facet, judged } from "../specification.ts";
import { KINDS } from "./entity.ts";

type PartRelationship = readonly [relationship: string, part: string, whole: string];

export interface Relation {
  readonly links: readonly PartRelationship[];
  readonly flow: Flow;
}

function relation(...links: PartRelationship[]): Relation {
  const reads = { ...KINDS.reads, ...Object.fromEntries(links.map(([name, , whole]) => [name, [whole]])) };
  const gives = { ...KINDS.gives, ...Object.fromEntries(links.map(([name, part]) => [name, [part]])) };
  return { links, flow: { reads, gives } };
}

/** By the names that IDS gives them. */
export const RELATIONS: ReadonlyMap<string, Relation> = new Map(
  [
    relation(["IfcRelAggregates", "RelatedObjects", "RelatingObject"]),
    relation(["IfcRelAssignsToGroup", "RelatedObjects", "RelatingGroup"]),
    relation(["IfcRelContainedInSpatialStructure", "RelatedElements", "RelatingStructure"]),
    relation(["IfcRelNests", "RelatedObjects", "RelatingObject"]),
    relation(
      ["IfcRelVoidsElement", "RelatedOpeningElement", "RelatingBuildingElement"],
      ["IfcRelFillsElement", "RelatedBuildingElement", "RelatingOpeningElement"],
    ),
  ].map((each) => [each.links.map(([name]) => name.toUpperCase()).join(" "), each]),
);
const ANY_RELATION = relation(...[...RELATIONS.values()].flatMap(({ links }) => links));

/** Nearest first. */
function wholesOf(node: Node, links: readonly PartRelationship[]): Node[] {
  const found = new Map([[node.id, node]]);
  for (const each of found.values()) {
    for (const [name, part, whole] of links) {
      for (const above of each.all(`${name}.${part}`).flatMap((link) => link.all(whole))) found.set(above.id, above);
    }
  }
  return [...found.values()].slice(1);
}

export function partOfFacet(entity: Facet, only: Relation | undefined): Facet {
  const { links, flow } = only ?? ANY_RELATION;
  const through = only ? say("through", { Links: links.map(([name]) => name).join(" and ") }) : "";
  return {
    wanted: say("partOf", { Whole: entity.wanted, Through: through }),
    flows: [flow],
    admits: (ifcClass) => ifcClass.isA("IfcObjectDefinition"),
    test(node, units) {
      const outcomes = wholesOf(node, links).map((whole) => entity.test(whole, units));
      if (outcomes.length === 0) return absent(() => say("noWhole", { Through: through }));
      const matching = outcomes.filter(({ verdict }) => verdict === "matches");
      return judged(matching.length > 0, () =>
        (matching.length ? matching : outcomes).map(({ found }) => say("whole", { Found: found()[0] })),
      );
    },
  };
}

import type { Test } from "../../engine/rule.ts";
import { membersAre } from "../resources/attribute-tests.ts";
import { refersTo } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";

const USES = ["OfProductRepresentation", "RepresentationMap", "OfShapeAspect"];

const needs = (attribute: string, example: string): Test => ({
  check: (self) => (self.has(attribute) ? undefined : `has no ${attribute}: give one, such as '${example}'`),
});

export const representations: readonly WhereRule[] = [
  {
    labels: ["IfcShapeModel.WR11"],
    reads: USES,
    check(self) {
      const counts = USES.map((use) => self.count(use));
      // The text chains two XORs, which all three uses together satisfy too.
      if (counts.filter((count) => count === 1).length % 2 === 1) return;
      const [shapes, maps, aspects] = counts;
      if (counts.every((count) => count === 0))
        return "nothing uses it: add it to a product's shape, a representation map or a shape aspect, or delete it";
      return `is used by ${shapes} product shapes, ${maps} representation maps and ${aspects} shape aspects, and must have one user: give the others a copy`;
    },
  },
  {
    labels: ["IfcShapeRepresentation.WR21", "IfcShapeRepresentation.CorrectContext"],
    ...refersTo("ContextOfItems", "IfcGeometricRepresentationContext"),
  },
  {
    labels: ["IfcShapeRepresentation.WR22", "IfcShapeRepresentation.NoTopologicalItem"],
    each: "Items",
    check(_, item) {
      if (item.is("IfcTopologicalRepresentationItem") && !item.is("IfcVertexPoint", "IfcEdgeCurve", "IfcFaceSurface"))
        return `has ${item.label} among its Items, which is only topology: put it in an IfcTopologyRepresentation`;
    },
  },
  {
    labels: ["IfcShapeRepresentation.WR23", "IfcShapeRepresentation.HasRepresentationType"],
    ...needs("RepresentationType", "SweptSolid"),
  },
  { labels: ["IfcShapeRepresentation.HasRepresentationIdentifier"], ...needs("RepresentationIdentifier", "Body") },
  { labels: ["IfcTopologyRepresentation.WR21"], ...membersAre("Items", ["IfcTopologicalRepresentationItem"]) },
  { labels: ["IfcTopologyRepresentation.WR22"], ...needs("RepresentationType", "Edge") },
  {
    labels: ["IfcStyledRepresentation.WR21", "IfcStyledRepresentation.OnlyStyledItems"],
    ...membersAre("Items", ["IfcStyledItem"]),
  },
  {
    labels: ["IfcProductDefinitionShape.WR11", "IfcProductDefinitionShape.OnlyShapeModel"],
    ...membersAre("Representations", ["IfcShapeModel"]),
  },
  {
    labels: [
      "IfcMaterialDefinitionRepresentation.WR11",
      "IfcMaterialDefinitionRepresentation.OnlyStyledRepresentations",
    ],
    ...membersAre("Representations", ["IfcStyledRepresentation"]),
  },
  { labels: ["IfcRepresentationMap.ApplicableMappedRepr"], ...refersTo("MappedRepresentation", "IfcShapeModel") },
];

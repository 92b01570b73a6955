import { say } from "#messages/shape-rules";
import type { Test } from "../../engine/rule.ts";
import { membersAre } from "../resources/attribute-tests.ts";
import { refersTo } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";

const USES = ["OfProductRepresentation", "RepresentationMap", "OfShapeAspect"];

const needs = (attribute: string, example: string): Test => ({
  check: (self) => (self.has(attribute) ? undefined : say("unlabelled", { attribute, example })),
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
      if (counts.every((count) => count === 0)) return say("unusedShape");
      return say("sharedShape", { shapes, maps, aspects });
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
        return say("topologyItem", { label: item.label });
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

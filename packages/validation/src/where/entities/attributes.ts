import { say } from "#messages/entity-rules";
import type { WhereRule } from "../where-rule.ts";
import { needs } from "./rule-forms.ts";

const UNPLACED = say("shapeUnplaced");

/** Attributes that a class makes required. */
export const attributes: readonly WhereRule[] = [
  {
    labels: [
      "IfcBuildingElementProxy.WR1",
      "IfcBuildingElementProxy.HasObjectName",
      "IfcConditionCriterion.WR1",
      "IfcMove.WR3",
      "IfcProcedure.WR3",
      "IfcProcedure.HasName",
      "IfcProject.WR31",
      "IfcProject.HasName",
      "IfcPropertySet.WR31",
      "IfcPropertySet.ExistsName",
      "IfcPropertySetTemplate.ExistsName",
      "IfcProxy.WR1",
      "IfcTask.WR3",
      "IfcTask.HasName",
      "IfcTypeObject.WR1",
      "IfcTypeObject.NameRequired",
    ],
    check: (self) => (self.has("Name") ? undefined : say("needs", { attribute: "Name" })),
  },
  {
    labels: ["IfcGrid.WR41", "IfcGrid.HasPlacement", "IfcPositioningElement.HasPlacement"],
    check: (self) => (self.has("ObjectPlacement") ? undefined : say("unplaced")),
  },
  {
    labels: ["IfcProduct.WR1"],
    check(self) {
      if (!self.has("ObjectPlacement") && self.one("Representation")?.is("IfcProductDefinitionShape")) return UNPLACED;
    },
  },
  {
    labels: ["IfcProduct.PlacementForShapeRepresentation"],
    reads: ["Representation/Representations"],
    check(self) {
      if (self.has("ObjectPlacement")) return;
      const representations = self.one("Representation")?.all("Representations");
      if (representations?.some((each) => each.is("IfcShapeRepresentation"))) return UNPLACED;
    },
  },
  {
    labels: ["IfcReinforcingBarType.BendingShapeCodeProvided", "IfcReinforcingMeshType.BendingShapeCodeProvided"],
    ...needs("BendingParameters", "BendingShapeCode"),
  },
];

import { say } from "#messages/entity-rules";
import type { Schema } from "#schema";
import type { Test } from "../../engine/rule.ts";
import { anyOf, refersTo } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";
import { distinct, surplus } from "./rule-forms.ts";

const MOVABLE = ["IfcActor", "IfcEquipmentElement", "IfcFurnishingElement"];

const nestedOnly = (inverse: string): Test => ({
  reads: [inverse],
  check: (self) =>
    distinct(self.all(inverse))
      .filter((relationship) => !relationship.is("IfcRelNests"))
      .map(({ label }, at) => ({
        flaw: `${at}`,
        message: say("processAggregated", { label }),
      })),
});

/** IFC2X3's tasks, moves, resources and schedules. */
export const processes = (schema: Schema): WhereRule[] => [
  { labels: ["IfcProcedure.WR1", "IfcTask.WR1"], ...nestedOnly("Decomposes") },
  { labels: ["IfcProcedure.WR2", "IfcTask.WR2"], ...nestedOnly("IsDecomposedBy") },
  {
    labels: ["IfcMove.WR1"],
    reads: ["OperatesOn"],
    check: (self) => (self.one("OperatesOn") ? undefined : say("noOperand")),
  },
  {
    labels: ["IfcMove.WR2"],
    reads: ["OperatesOn/RelatedObjects"],
    check(self) {
      const moved = self.all("OperatesOn").flatMap((assignment) => assignment.all("RelatedObjects"));
      if (!moved.some((each) => each.is(...MOVABLE))) return say("operandClass", { Movable: anyOf(schema, MOVABLE) });
    },
  },
  {
    labels: ["IfcConstructionMaterialResource.WR1", "IfcConstructionProductResource.WR1"],
    reads: ["ResourceOf"],
    check: (self) =>
      surplus(self.all("ResourceOf"), (extra, first) =>
        say("resourceTwice", { label: extra.label, other: first.label }),
      ),
  },
  {
    labels: ["IfcConstructionMaterialResource.WR2", "IfcConstructionProductResource.WR2"],
    reads: ["ResourceOf/RelatedObjectsType"],
    check(self) {
      const assignment = self.one("ResourceOf");
      const kind = assignment?.item("RelatedObjectsType");
      if (assignment && kind !== undefined && kind !== "PRODUCT")
        return say("resourceKind", { label: assignment.label, kind });
    },
  },
  { labels: ["IfcRelAssignsTasks.WR2"], ...refersTo("RelatedObjects", "IfcTask") },
  { labels: ["IfcRelAssignsTasks.WR3"], ...refersTo("RelatingControl", "IfcWorkControl") },
  { labels: ["IfcRelSchedulesCostItems.WR12"], ...refersTo("RelatingControl", "IfcCostSchedule") },
];

import { say } from "#messages/entity-rules";
import type { Schema } from "#schema";
import type { Test } from "../../engine/rule.ts";
import { anyOf } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";
import { needs } from "./rule-forms.ts";

const together = (one: string, other: string): Test => ({
  check(self) {
    if (self.has(one) !== self.has(other)) return say("bothOrNeither", { one, other });
  },
});

const definesType = (schema: Schema, ...classes: string[]): Test => ({
  reads: ["DefinesType"],
  check(self) {
    const type = self.one("DefinesType");
    if (!type?.is(...classes))
      return say("wrongOwner", { Owner: type?.label ?? say("noType"), Classes: anyOf(schema, classes) });
  },
});

/** IFC4 turned these round. */
const depthAndThickness = (labels: readonly string[], part: string): WhereRule[] => [
  { labels, schemas: ["IFC2X3"], ...needs(`${part}Thickness`, `${part}Depth`) },
  { labels, schemas: ["IFC4", "IFC4X3"], ...needs(`${part}Depth`, `${part}Thickness`) },
];

export const doorsAndWindows = (schema: Schema): WhereRule[] => [
  ...depthAndThickness(["IfcDoorLiningProperties.WR31", "IfcWindowLiningProperties.WR31"], "Lining"),
  ...depthAndThickness(["IfcDoorLiningProperties.WR32"], "Threshold"),
  { labels: ["IfcDoorLiningProperties.WR33"], ...together("TransomOffset", "TransomThickness") },
  { labels: ["IfcDoorLiningProperties.WR34"], ...together("CasingDepth", "CasingThickness") },
  { labels: ["IfcWindowLiningProperties.WR32"], ...needs("SecondTransomOffset", "FirstTransomOffset") },
  { labels: ["IfcWindowLiningProperties.WR33"], ...needs("SecondMullionOffset", "FirstMullionOffset") },
  {
    labels: ["IfcDoorLiningProperties.WR35", "IfcDoorPanelProperties.WR31", "IfcDoorPanelProperties.ApplicableToType"],
    ...definesType(schema, "IfcDoorType", "IfcDoorStyle"),
  },
  {
    labels: ["IfcWindowLiningProperties.WR34", "IfcWindowPanelProperties.ApplicableToType"],
    ...definesType(schema, "IfcWindowType", "IfcWindowStyle"),
  },
];

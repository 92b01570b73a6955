import { say } from "#messages/entity-rules";
import type { Test } from "../../engine/rule.ts";
import type { WhereRule } from "../where-rule.ts";

const notAmong = (relating: string, each: string): Test => ({
  each,
  check(self, member) {
    if (self.one(relating)?.id === member.id) return say("relatesItself", { label: member.label, relating, each });
  },
});

const differentEnds = (noun: string): Test => ({
  check(self) {
    const relating = self.one(`Relating${noun}`);
    if (relating && relating.id === self.one(`Related${noun}`)?.id)
      return say("bothEnds", { label: relating.label, noun });
  },
});

const percentages = (attribute: string): Test => ({
  check: (self) =>
    [...new Set(self.numbers(attribute))]
      .filter((priority) => priority < 0 || priority > 100)
      .map((priority) => ({
        flaw: `${priority}`,
        message: say("priority", { priority, attribute }),
      })),
});

const boundary = (virtualClasses: readonly string[], { elementOptional }: { elementOptional: boolean }): Test => ({
  check(self) {
    const kind = self.item("PhysicalOrVirtualBoundary");
    const element = self.one("RelatedBuildingElement");
    const absent = elementOptional && !self.has("RelatedBuildingElement");
    if (kind === "PHYSICAL" && (absent || element?.is("IfcVirtualElement")))
      return say("physicalBoundary", { Element: element?.label ?? say("none") });
    if (kind === "VIRTUAL" && !absent && !element?.is(...virtualClasses))
      return say("virtualBoundary", {
        Classes: virtualClasses.join(" or "),
        Element: element?.label ?? say("missing"),
      });
  },
});

export const relationships: readonly WhereRule[] = [
  {
    labels: ["IfcRelDecomposes.WR31", "IfcRelAggregates.NoSelfReference", "IfcRelNests.NoSelfReference"],
    ...notAmong("RelatingObject", "RelatedObjects"),
  },
  ...["Actor", "Control", "Group", "Process", "Product", "Resource"].map((kind) => ({
    labels: [`IfcRelAssignsTo${kind}.WR1`, `IfcRelAssignsTo${kind}.NoSelfReference`],
    ...notAmong(`Relating${kind}`, "RelatedObjects"),
  })),
  { labels: ["IfcRelDeclares.NoSelfReference"], ...notAmong("RelatingContext", "RelatedDefinitions") },
  { labels: ["IfcRelPositions.NoSelfReference"], ...notAmong("RelatingPositioningElement", "RelatedProducts") },
  {
    labels: ["IfcComplexPropertyTemplate.NoSelfReference"],
    each: "HasPropertyTemplates",
    check: (self, member) => (self.id === member.id ? say("ownTemplate") : undefined),
  },
  {
    labels: [
      "IfcRelConnectsElements.WR31",
      "IfcRelConnectsElements.NoSelfReference",
      "IfcRelInterferesElements.NotSelfReference",
      "IfcRelInterferesElements.NoSelfReference",
    ],
    ...differentEnds("Element"),
  },
  { labels: ["IfcRelConnectsPorts.NoSelfReference"], ...differentEnds("Port") },
  { labels: ["IfcRelSequence.WR1", "IfcRelSequence.AvoidInconsistentSequence"], ...differentEnds("Process") },
  { labels: ["IfcRelConnectsPathElements.NormalizedRelatedPriorities"], ...percentages("RelatedPriorities") },
  { labels: ["IfcRelConnectsPathElements.NormalizedRelatingPriorities"], ...percentages("RelatingPriorities") },
  { labels: ["IfcRelSpaceBoundary.WR1"], ...boundary(["IfcVirtualElement"], { elementOptional: true }) },
  {
    labels: ["IfcRelSpaceBoundary.CorrectPhysOrVirt"],
    ...boundary(["IfcVirtualElement", "IfcOpeningElement"], { elementOptional: false }),
  },
  {
    labels: ["IfcRelAssignsTasks.WR1", "IfcRelOverridesProperties.WR1"],
    check(self) {
      const count = self.has("RelatedObjects") ? self.count("RelatedObjects") : undefined;
      if (count !== undefined && count !== 1) return say("oneRelated", { count });
    },
  },
];

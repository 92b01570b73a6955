import { say } from "#messages/entity-rules";
import type { Schema } from "#schema";
import type { WhereRule } from "../where-rule.ts";
import { namedIfUserDefined, needsOneOf } from "./attribute-tests.ts";

/** Approvals, constraints, costs and documents. */
export function records(schema: Schema): WhereRule[] {
  const [identification, document] =
    schema.name === "IFC2X3" ? ["ItemReference", "ReferenceToDocument"] : ["Identification", "ReferencedDocument"];
  return [
    // Never FALSE: it asks whether an inverse EXISTS, and an empty set does.
    { labels: ["IfcAppliedValue.WR1"], check: () => undefined },
    { labels: ["IfcEnvironmentalImpactValue.WR1"], ...namedIfUserDefined("Category", "UserDefinedCategory") },
    { labels: ["IfcApproval.HasIdentifierOrName"], ...needsOneOf("Identifier", "Name") },
    { labels: ["IfcConstraint.WR11"], ...namedIfUserDefined("ConstraintGrade", "UserDefinedGrade") },
    { labels: ["IfcObjective.WR21"], ...namedIfUserDefined("ObjectiveQualifier", "UserDefinedQualifier") },
    {
      labels: ["IfcConstraintRelationship.WR11", "IfcConstraintAggregationRelationship.WR11"],
      each: "RelatedConstraints",
      check(self, member) {
        if (member.id === self.one("RelatingConstraint")?.id) return say("constrainsItself", { label: member.label });
      },
    },
    { labels: ["IfcDocumentElectronicFormat.WR1"], ...needsOneOf("FileExtension", "MimeContentType") },
    { labels: ["IfcExternalReference.WR1"], ...needsOneOf(identification, "Location", "Name") },
    {
      labels: ["IfcDocumentReference.WR1"],
      reads: [document],
      check(self) {
        const named = self.has("Name");
        if (named === (self.has(document) || self.one(document) !== undefined))
          return say("nameOrDocument", { Which: named ? say("nameAnd") : say("neitherName"), document });
      },
    },
  ];
}

import { say } from "#messages/entity-rules";
import type { Schema } from "#schema";
import type { Node } from "../../engine/node.ts";
import type { Test } from "../../engine/rule.ts";
import { anyOf } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";

const ASSIGNED_CLASSES = new Map(
  ["Product", "Process", "Control", "Resource", "Actor", "Group", "Project"].map((kind) => [
    kind.toUpperCase(),
    `Ifc${kind}`,
  ]),
);

const only = (schema: Schema, ...classes: string[]): Test => ({
  each: "RelatedObjects",
  check(_, member) {
    if (!member.is(...classes)) return say("relatedClass", { label: member.label, Classes: anyOf(schema, classes) });
  },
});

const never = (each: string, isBarred: (member: Node) => boolean, reason: string): Test => ({
  each,
  check: (_, member) =>
    isBarred(member) ? say("barredMember", { label: member.label, each, Reason: reason }) : undefined,
});

const isSpatial = (member: Node): boolean => member.is("IfcSpatialStructureElement");

interface Membership {
  readonly through: string;
  readonly relating: string;
  readonly inverse: string;
}

const GROUPING: Membership = { through: "IfcRelAssignsToGroup", relating: "RelatingGroup", inverse: "IsGroupedBy" };
const TYPING: Membership = { through: "IfcRelDefinesByType", relating: "RelatingType", inverse: "Types" };

/** The classes of a group's members or a type's occurrences. The schemas look at the first relationship only. */
function holdsOnly(
  schema: Schema,
  label: string,
  { through, relating, inverse }: Membership,
  ...classes: string[]
): WhereRule {
  const [ownerClass] = label.split(".");
  return {
    labels: [label],
    through,
    each: "RelatedObjects",
    reads: [`${relating}/${inverse}`],
    check(self, member) {
      if (member.is(...classes)) return;
      const owner = self.one(relating);
      if (!owner?.is(ownerClass) || owner.one(inverse)?.id !== self.id) return;
      const message = say("assignedClass", { label: member.label, Classes: anyOf(schema, classes) });
      return [{ flaw: "", message, owner: owner.id }];
    },
  };
}

/** The classes that a set may hold. */
export const members = (schema: Schema): WhereRule[] => [
  holdsOnly(schema, "IfcAsset.WR1", GROUPING, "IfcElement"),
  holdsOnly(schema, "IfcInventory.WR41", GROUPING, "IfcSpace", "IfcAsset", "IfcFurnishingElement"),
  holdsOnly(schema, "IfcZone.WR1", GROUPING, "IfcZone", "IfcSpace", "IfcSpatialZone"),
  holdsOnly(schema, "IfcTypeProduct.ApplicableOccurrence", TYPING, "IfcProduct"),
  holdsOnly(schema, "IfcTypeProduct.WR41", { ...TYPING, inverse: "ObjectTypeOf" }, "IfcProduct"),
  { labels: ["IfcRelAssociates.WR21"], ...only(schema, "IfcObjectDefinition", "IfcPropertyDefinition") },
  { labels: ["IfcRelAssociatesMaterial.WR22"], ...only(schema, "IfcProduct", "IfcTypeProduct") },
  {
    labels: ["IfcRelAssociatesMaterial.AllowedElements"],
    ...only(schema, "IfcElement", "IfcElementType", "IfcWindowStyle", "IfcDoorStyle", "IfcStructuralMember", "IfcPort"),
  },
  { labels: ["IfcRelSchedulesCostItems.WR11"], ...only(schema, "IfcCostItem") },
  {
    labels: ["IfcRelAssociatesMaterial.WR21", "IfcRelAssociatesMaterial.NoVoidElement"],
    ...never(
      "RelatedObjects",
      (member) => member.is("IfcFeatureElementSubtraction", "IfcVirtualElement"),
      say("voidMaterial"),
    ),
  },
  {
    labels: ["IfcRelDefinesByProperties.NoRelatedTypeObject"],
    ...never("RelatedObjects", (member) => member.is("IfcTypeObject"), say("typeSets")),
  },
  {
    labels: ["IfcRelContainedInSpatialStructure.WR31", "IfcRelReferencedInSpatialStructure.WR31"],
    ...never("RelatedElements", isSpatial, say("spatialAggregates")),
  },
  {
    labels: ["IfcRelReferencedInSpatialStructure.AllowedRelatedElements"],
    ...never("RelatedElements", (member) => isSpatial(member) && !member.is("IfcSpace"), say("onlySpaces")),
  },
  {
    labels: ["IfcProject.WR32", "IfcProject.CorrectContext"],
    ...never(
      "RepresentationContexts",
      (member) => member.is("IfcGeometricRepresentationSubContext"),
      say("onlyParentContext"),
    ),
  },
  {
    labels: ["IfcRelAssigns.WR1"],
    each: "RelatedObjects",
    check(self, member) {
      const kind = self.item("RelatedObjectsType");
      const expected = kind && ASSIGNED_CLASSES.get(kind);
      if (expected && !member.is(expected)) return say("relatedType", { kind, label: member.label, expected });
    },
  },
  {
    labels: ["IfcRelNests.WR1"],
    each: "RelatedObjects",
    check(self, member) {
      const whole = self.one("RelatingObject");
      if (member.type !== whole?.type)
        return say("nestsOtherClass", { label: member.label, Whole: whole?.label ?? say("nothing") });
    },
  },
];

import type { Schema } from "#schema";
import type { Node } from "../../engine/node.ts";
import type { Rule } from "../../engine/rule.ts";
import { clause, type Demand, inBoth } from "./clause.ts";
import { attributes, hasParts } from "./presence.ts";

const MODEL = "IfcStructuralAnalysisModel";
const LOAD_GROUP = "IfcStructuralLoadGroup";

type Filter = (node: Node) => boolean;

const ofClass =
  (name: string): Filter =>
  (node) =>
    node.is(name);

const ofKind =
  (kind: string): Filter =>
  (node) =>
    node.is(LOAD_GROUP) && node.item("PredefinedType") === kind;

const isAction = ofClass("IfcStructuralAction");
const isGroup = ofKind("LOAD_GROUP");
// A plain group marked LOAD_CASE is reported once, for its class, and otherwise counts as a case.
const isCase = ofKind("LOAD_CASE");

type Takes = "items" | "models" | "actions" | "loads" | "cases" | "reactions";

/** It is a rule on the relationship, so that a large group is judged by the members that changed. */
function holdsOnly(applies: Filter, admits: Filter, takes: Takes, owner = "RelatingGroup"): Demand {
  return {
    each: "RelatedObjects",
    reads: [`${owner}/PredefinedType`, "RelatedObjects/PredefinedType"],
    check(self: Node, member: Node) {
      const group = self.one(owner);
      if (!group || !applies(group) || admits(member)) return undefined;
      return {
        flaw: "member",
        ...inBoth("wrongMember", { member: member.label, group: group.label, takes }),
      };
    },
  };
}

const ASSIGNS = "IfcRelAssignsToGroup";

/** Section 6.4: analysis models, load groups and result groups. */
export const structuralGroupRules = (schema: Schema): Rule[] => [
  clause("6.4.8.1", "shall", MODEL, {
    reads: ["IsGroupedBy", "IsDecomposedBy"],
    check(self) {
      if (self.one("IsGroupedBy") || hasParts(self)) return undefined;
      return {
        flaw: "empty",
        ...inBoth("emptyGroup"),
      };
    },
  }),
  clause("6.4.8.2", "should", MODEL, attributes(["SharedPlacement"])),
  clause(
    "6.4.8.2",
    "should",
    MODEL,
    attributes(["OrientationOf2DPlane"], (self) => self.item("PredefinedType")?.endsWith("_2D") === true),
  ),
  clause("6.4.8.2", "should", ASSIGNS, holdsOnly(ofClass(MODEL), ofClass("IfcStructuralItem"), "items")),
  clause(
    "6.4.8.2",
    "should",
    "IfcRelAggregates",
    holdsOnly(ofClass(MODEL), ofClass(MODEL), "models", "RelatingObject"),
  ),
  clause("6.4.17.2", "should", "IfcStructuralLoadCase", attributes(["SelfWeightCoefficients"])),
  clause("6.4.18.2", "should", LOAD_GROUP, attributes(["Coefficient", "Purpose"])),
  clause("6.4.18.4.1", "shall", ASSIGNS, holdsOnly(isGroup, isAction, "actions")),
  clause("6.4.18.4.2", "shall", LOAD_GROUP, {
    check(self) {
      // IFC2X3 has no class for load cases.
      if (!isCase(self) || self.is("IfcStructuralLoadCase") || schema.name === "IFC2X3") return undefined;
      return {
        flaw: "class",
        ...inBoth("loadCaseClass"),
      };
    },
  }),
  clause(
    "6.4.18.4.3",
    "shall",
    ASSIGNS,
    holdsOnly(isCase, (member) => isAction(member) || isGroup(member), "loads"),
  ),
  clause("6.4.18.4.4", "shall", ASSIGNS, holdsOnly(ofKind("LOAD_COMBINATION"), isCase, "cases")),
  clause("6.4.25.2", "should", "IfcStructuralResultGroup", attributes(["ResultForLoadGroup"])),
  clause(
    "6.4.25.2",
    "should",
    ASSIGNS,
    holdsOnly(ofClass("IfcStructuralResultGroup"), ofClass("IfcStructuralReaction"), "reactions"),
  ),
];

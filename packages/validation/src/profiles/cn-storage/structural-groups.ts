import type { Schema } from "#schema";
import type { Node } from "../../engine/node.ts";
import type { Rule } from "../../engine/rule.ts";
import { clause, type Demand } from "./clause.ts";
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

/** It is a rule on the relationship, so that a large group is judged by the members that changed. */
function holdsOnly(applies: Filter, admits: Filter, en: string, zh: string, owner = "RelatingGroup"): Demand {
  return {
    each: "RelatedObjects",
    reads: [`${owner}/PredefinedType`, "RelatedObjects/PredefinedType"],
    check(self: Node, member: Node) {
      const group = self.one(owner);
      if (!group || !applies(group) || admits(member)) return undefined;
      return {
        flaw: "member",
        en: `puts ${member.label} in ${group.label}, which takes only ${en}, so take it out`,
        zh: `${group.label} 只接受${zh}，请移出 ${member.label}`,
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
        en: "groups nothing, so assign it its members and connections with IfcRelAssignsToGroup",
        zh: "没有任何成员，请用 IfcRelAssignsToGroup 加入构件和连接",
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
  clause(
    "6.4.8.2",
    "should",
    ASSIGNS,
    holdsOnly(ofClass(MODEL), ofClass("IfcStructuralItem"), "members and connections", "结构构件和结构连接"),
  ),
  clause(
    "6.4.8.2",
    "should",
    "IfcRelAggregates",
    holdsOnly(ofClass(MODEL), ofClass(MODEL), "analysis models as parts", "分析模型作为组成部分", "RelatingObject"),
  ),
  clause("6.4.17.2", "should", "IfcStructuralLoadCase", attributes(["SelfWeightCoefficients"])),
  clause("6.4.18.2", "should", LOAD_GROUP, attributes(["Coefficient", "Purpose"])),
  clause("6.4.18.4.1", "shall", ASSIGNS, holdsOnly(isGroup, isAction, "actions, as a LOAD_GROUP", "结构作用")),
  clause("6.4.18.4.2", "shall", LOAD_GROUP, {
    check(self) {
      // IFC2X3 has no class for load cases.
      if (!isCase(self) || self.is("IfcStructuralLoadCase") || schema.name === "IFC2X3") return undefined;
      return {
        flaw: "class",
        en: "has PredefinedType LOAD_CASE, so change its class to IfcStructuralLoadCase",
        zh: "预定义类型是 LOAD_CASE，请把实体类改为 IfcStructuralLoadCase",
      };
    },
  }),
  clause(
    "6.4.18.4.3",
    "shall",
    ASSIGNS,
    holdsOnly(
      isCase,
      (member) => isAction(member) || isGroup(member),
      "actions and LOAD_GROUP groups, as a load case",
      "结构作用和 LOAD_GROUP 荷载组",
    ),
  ),
  clause(
    "6.4.18.4.4",
    "shall",
    ASSIGNS,
    holdsOnly(ofKind("LOAD_COMBINATION"), isCase, "load cases, as a LOAD_COMBINATION", "荷载工况"),
  ),
  clause("6.4.25.2", "should", "IfcStructuralResultGroup", attributes(["ResultForLoadGroup"])),
  clause(
    "6.4.25.2",
    "should",
    ASSIGNS,
    holdsOnly(ofClass("IfcStructuralResultGroup"), ofClass("IfcStructuralReaction"), "reactions", "结构响应"),
  ),
];

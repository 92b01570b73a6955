import { say } from "#messages/entity-rules";
import type { IfcClass, Schema } from "#schema";
import type { Test } from "../../engine/rule.ts";
import type { WhereRule } from "../where-rule.ts";

/** Where an occurrence or a type names its own kind. A class has one of these. */
const KIND_NAMES = ["ObjectType", "ElementType", "ProcessType", "ResourceType"];

/** The rules on PredefinedType that are not labelled CorrectPredefinedType, besides those of IFC2X3's element types. */
const OTHER_LABELS = new Set([
  "IfcCovering.WR61",
  "IfcElementAssembly.WR1",
  "IfcFooting.WR1",
  "IfcOccupant.WR31",
  "IfcPile.WR1",
  "IfcRailing.WR61",
  "IfcSlab.WR61",
  "IfcStructuralAnalysisModel.HasObjectType",
  "IfcStructuralCurveAction.HasObjectType",
  "IfcStructuralCurveMember.HasObjectType",
  "IfcStructuralCurveReaction.HasObjectType",
  "IfcStructuralSurfaceAction.HasObjectType",
  "IfcStructuralSurfaceMember.HasObjectType",
  "IfcStructuralSurfaceReaction.HasPredefinedType",
  "IfcSurfaceFeature.HasObjectType",
  "IfcTendon.WR1",
  "IfcVoidingFeature.HasObjectType",
]);

const OTHER_ENUMERATIONS: readonly (readonly [label: string, name: string, ...enumerations: string[]])[] = [
  ["IfcElectricDistributionPoint.WR31", "UserDefinedFunction", "DistributionPointFunction"],
  ["IfcEvent.CorrectTypeAssigned", "UserDefinedEventTriggerType", "EventTriggerType"],
  ["IfcEventType.CorrectEventTriggerType", "UserDefinedEventTriggerType", "EventTriggerType"],
  ["IfcProcedure.WR4", "UserDefinedProcedureType", "ProcedureType"],
  ["IfcReinforcingBar.WR1", "ObjectType", "BarRole"],
  ["IfcRelSequence.CorrectSequenceType", "UserDefinedSequenceType", "SequenceType"],
  ["IfcStructuralLoadGroup.HasObjectType", "ObjectType", "PredefinedType", "ActionType", "ActionSource"],
  ["IfcStructuralResultGroup.HasObjectType", "ObjectType", "TheoryType"],
  ["IfcTimeSeriesSchedule.WR41", "ObjectType", "TimeSeriesScheduleType"],
  ["IfcWorkControl.WR1", "UserDefinedControlType", "WorkControlType"],
];

const namedIn = (name: string, enumerations: readonly string[]): Test => ({
  check(self) {
    const enumeration = enumerations.find((each) => self.item(each) === "USERDEFINED");
    if (enumeration && !self.has(name))
      return say("userDefined", { enumeration, article: /^[EO]/.test(name) ? "an" : "a", name });
  },
});

function predefinedTypeRule(schema: Schema, ifcClass: IfcClass): WhereRule[] {
  const name = KIND_NAMES.find((each) => ifcClass.attribute(each));
  const hasNoOtherRule = schema.name === "IFC2X3" && ifcClass.isA("IfcElementType");
  const labels = ifcClass.rules
    .map((label) => `${ifcClass.name}.${label}`)
    .filter((label) => hasNoOtherRule || label.endsWith(".CorrectPredefinedType") || OTHER_LABELS.has(label));
  return name && ifcClass.rooted ? [{ labels, ...namedIn(name, ["PredefinedType"]) }] : [];
}

/** USERDEFINED needs a name for the kind that it stands for. */
export const userDefined = (schema: Schema): WhereRule[] => [
  ...schema.classes.flatMap((ifcClass) => predefinedTypeRule(schema, ifcClass)),
  ...OTHER_ENUMERATIONS.map(([label, name, ...enumerations]) => ({ labels: [label], ...namedIn(name, enumerations) })),
  {
    labels: ["IfcServiceLifeFactor.WR31"],
    check(self) {
      if (self.item("PredefinedType") === "USERDEFINED") return say("userDefinedImpossible");
    },
  },
];

import { say } from "#messages/shape-rules";
import { equal } from "../../engine/logic.ts";
import type { Test } from "../../engine/rule.ts";
import { schemaTypo } from "../schema-typo.ts";
import { neverRefersTo, refersTo } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";
import { hasDim, sameDim } from "./dimensions.ts";
import { labelsOf } from "./labels.ts";

const CLIPPING = "IfcBooleanClippingResult";
const BOUNDED = "IfcPolygonalBoundedHalfSpace";

const clippable = refersTo("FirstOperand", "IfcSweptAreaSolid", CLIPPING);

const closedIfMesh = (attribute: string): Test => ({
  reads: [`${attribute}/Closed`],
  check(self) {
    const operand = self.one(attribute);
    if (operand?.is("IfcTessellatedFaceSet") && !operand.flag("Closed"))
      return say("operandOpen", { attribute, label: operand.label });
  },
});

/** Boolean results, and the half spaces that clip. */
export const booleans: readonly WhereRule[] = [
  { labels: labelsOf("IfcBooleanResult", "WR1", "SameDim"), ...sameDim("FirstOperand", "SecondOperand") },
  { labels: ["IfcBooleanResult.FirstOperandClosed"], ...closedIfMesh("FirstOperand") },
  { labels: ["IfcBooleanResult.SecondOperandClosed"], ...closedIfMesh("SecondOperand") },
  { labels: labelsOf(CLIPPING, "WR1"), ...clippable },
  {
    labels: labelsOf(CLIPPING, "FirstOperandType"),
    check(self) {
      const operand = self.one("FirstOperand");
      if (!operand?.is("IfcSweptDiskSolid")) return clippable.check(self);
      return schemaTypo(say("clips", { label: operand.label }), say("sweptDiscTypo"));
    },
  },
  { labels: labelsOf(CLIPPING, "WR2", "SecondOperandType"), ...refersTo("SecondOperand", "IfcHalfSpaceSolid") },
  {
    labels: labelsOf(CLIPPING, "WR3", "OperatorType"),
    check(self) {
      const operator = self.item("Operator");
      if (equal(operator, "DIFFERENCE") === false) return say("operator", { operator });
    },
  },
  {
    labels: labelsOf("IfcBoxedHalfSpace", "WR1", "UnboundedSurface"),
    ...neverRefersTo("BaseSurface", "IfcCurveBoundedPlane"),
  },
  { labels: labelsOf(BOUNDED, "WR41", "BoundaryDim"), ...hasDim("PolygonalBoundary", 2) },
  {
    labels: labelsOf(BOUNDED, "WR42", "BoundaryType"),
    schemas: ["IFC2X3", "IFC4"],
    ...refersTo("PolygonalBoundary", "IfcPolyline", "IfcCompositeCurve"),
  },
  {
    labels: labelsOf(BOUNDED, "BoundaryType"),
    schemas: ["IFC4X3"],
    ...refersTo("PolygonalBoundary", "IfcPolyline", "IfcCompositeCurve", "IfcIndexedPolyCurve"),
  },
];

import { say } from "#messages/entity-rules";
import { type Node, numberIn } from "../../engine/node.ts";
import type { Breach, Test } from "../../engine/rule.ts";
import { show } from "../../wording.ts";
import { repeats } from "../repeats.ts";
import type { WhereRule } from "../where-rule.ts";
import { membersAre, needsOneOf, within } from "./attribute-tests.ts";
import { isLength, keywordOf } from "./measures.ts";

/** The options of the select IfcColour, which TYPEOF gives for each of them. */
const COLOURS = ["IfcColourSpecification", "IfcPreDefinedColour"];
const EXTERNAL_HATCH = "IfcExternallyDefinedHatchStyle";

const surplus = (styles: readonly Node[], kind: string, classes: readonly string[]): Breach[] =>
  repeats(
    styles,
    (style) => (style.is(...classes) ? kind : undefined),
    (first, again) =>
      say("styleTwice", { label: first.label, other: again.label, Kind: kind === "colour" ? say("colour") : kind }),
  );

const atMostOne = (attribute: string, kind: string, classes: readonly string[] = [kind]): Test => ({
  check: (self) => surplus(self.all(attribute), kind, classes),
});

const surfaceStyle = (className: string, ...labels: string[]): WhereRule => ({
  labels: labels.map((label) => `IfcSurfaceStyle.${label}`),
  ...atMostOne("Styles", className),
});

/** IfcCorrectFillAreaStyle */
function fillConflicts(self: Node): Breach[] {
  const styles = self.all("FillStyles");
  const find = (...classes: string[]): Node | undefined => styles.find((style) => style.is(...classes));
  const exclusive = (flaw: string, a?: Node, b?: Node): Breach[] =>
    a && b ? [{ flaw, message: say("stylesExclusive", { label: a.label, other: b.label }) }] : [];
  const [hatching, tiles] = [find("IfcFillAreaStyleHatching"), find("IfcFillAreaStyleTiles")];
  return [
    ...surplus(styles, EXTERNAL_HATCH, [EXTERNAL_HATCH]),
    ...surplus(styles, "colour", COLOURS),
    ...exclusive("external", find(EXTERNAL_HATCH), hatching ?? tiles ?? find(...COLOURS)),
    ...exclusive("tiles", hatching, tiles),
  ];
}

export const styles: readonly WhereRule[] = [
  {
    labels: ["IfcCurveStyle.WR11", "IfcCurveStyle.MeasureOfWidth"],
    check(self) {
      const width = self.value("CurveWidth");
      const keyword = keywordOf(width);
      if (width === undefined || keyword === "IFCPOSITIVELENGTHMEASURE") return;
      if (keyword !== "IFCDESCRIPTIVEMEASURE" || self.text("CurveWidth") !== "by layer")
        return say("curveWidth", { width: show(width) });
    },
  },
  { labels: ["IfcCurveStyle.IdentifiableCurveStyle"], ...needsOneOf("CurveFont", "CurveWidth", "CurveColour") },
  {
    labels: ["IfcCurveStyleFontPattern.WR01", "IfcCurveStyleFontPattern.VisibleLengthGreaterEqualZero"],
    ...within("VisibleSegmentLength", 0),
  },
  {
    labels: ["IfcFillAreaStyle.WR11", "IfcFillAreaStyle.MaxOneColour"],
    ...atMostOne("FillStyles", "colour", COLOURS),
  },
  {
    labels: ["IfcFillAreaStyle.WR12", "IfcFillAreaStyle.MaxOneExtHatchStyle"],
    ...atMostOne("FillStyles", EXTERNAL_HATCH),
  },
  { labels: ["IfcFillAreaStyle.WR13", "IfcFillAreaStyle.ConsistentHatchStyleDef"], check: fillConflicts },
  surfaceStyle("IfcSurfaceStyleShading", "WR11", "MaxOneShading"),
  surfaceStyle("IfcSurfaceStyleLighting", "WR12", "MaxOneLighting"),
  surfaceStyle("IfcSurfaceStyleRefraction", "WR13", "MaxOneRefraction"),
  surfaceStyle("IfcSurfaceStyleWithTextures", "WR14", "MaxOneTextures"),
  surfaceStyle("IfcExternallyDefinedSurfaceStyle", "WR15", "MaxOneExtDefined"),
  {
    labels: ["IfcTextStyleFontModel.WR31", "IfcTextStyleFontModel.MeasureOfFontSize"],
    check(self) {
      const value = self.value("FontSize") ?? null;
      const size = numberIn(value);
      if (!isLength(value) || (size !== undefined && size <= 0)) return say("fontSize", { value: show(value) });
    },
  },
  {
    labels: ["IfcPresentationLayerAssignment.ApplicableItems"],
    ...membersAre("AssignedItems", ["IfcShapeRepresentation", "IfcGeometricRepresentationItem", "IfcMappedItem"]),
  },
  {
    labels: ["IfcPresentationLayerWithStyle.ApplicableOnlyToItems"],
    ...membersAre("AssignedItems", ["IfcGeometricRepresentationItem", "IfcMappedItem"]),
  },
];

import { say } from "#messages/shape-rules";
import { equal, less } from "../../engine/logic.ts";
import type { Test } from "../../engine/rule.ts";
import { neverRefersTo } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";
import { hasDim } from "./dimensions.ts";
import { labelsOf } from "./labels.ts";
import { positive, sameCount, smallerThan } from "./sizes.ts";

const hasProfileType = (attribute: string, wanted: string): Test => ({
  reads: [`${attribute}/ProfileType`],
  check(self) {
    const type = self.one(attribute)?.item("ProfileType");
    if (equal(type, wanted) === false) return say("sweptProfileType", { attribute, type, wanted });
  },
});

const positionsLack = (...offsets: string[]): Test => ({
  reads: offsets.map((offset) => `CrossSectionPositions/Location/${offset}`),
  each: "CrossSectionPositions",
  check(_, position) {
    const offset = offsets.find((name) => position.one("Location")?.has(name));
    if (offset) return say("positionOffset", { label: position.label, offset });
  },
});

/** Solids and surfaces that are made by moving a profile. */
export const sweeps: readonly WhereRule[] = [
  { labels: labelsOf("IfcSweptAreaSolid", "WR22", "SweptAreaType"), ...hasProfileType("SweptArea", "AREA") },
  { labels: labelsOf("IfcSweptSurface", "WR2", "SweptCurveType"), ...hasProfileType("SweptCurve", "CURVE") },
  { labels: ["IfcSweptSurface.WR1"], ...neverRefersTo("SweptCurve", "IfcDerivedProfileDef") },
  { labels: labelsOf("IfcSurfaceOfLinearExtrusion", "WR41", "DepthGreaterZero"), ...positive("Depth") },
  {
    labels: labelsOf("IfcExtrudedAreaSolid", "WR31", "ValidExtrusionDirection"),
    reads: ["ExtrudedDirection/DirectionRatios"],
    check(self) {
      const ratios = self.one("ExtrudedDirection")?.numbers("DirectionRatios");
      if (ratios?.length === 3 && ratios[2] === 0 && ratios.some((ratio) => ratio !== 0))
        return say("flatExtrusion", { ratios: ratios.join(", ") });
    },
  },
  {
    labels: labelsOf("IfcRevolvedAreaSolid", "WR31", "AxisStartInXY"),
    reads: ["Axis/Location/Coordinates"],
    check(self) {
      const start = self.one("Axis")?.one("Location");
      if (start && !start.is("IfcCartesianPoint")) return say("axisStart", { label: start.label });
      const z = start?.numbers("Coordinates")?.at(2);
      if (equal(z, 0) === false) return say("axisHeight", { z });
    },
  },
  {
    labels: labelsOf("IfcRevolvedAreaSolid", "WR32", "AxisDirectionInXY"),
    reads: ["Axis/Axis/DirectionRatios"],
    check(self) {
      const axis = self.one("Axis");
      const given = axis?.one("Axis")?.numbers("DirectionRatios");
      const ratios = given?.some((ratio) => ratio !== 0) ? given : [0, 0, 1];
      if (axis && equal(ratios.at(2), 0) === false) return say("axisDirection", { ratios: ratios.join(", ") });
    },
  },
  {
    labels: [
      "IfcExtrudedAreaSolidTapered.CorrectProfileAssignment",
      "IfcRevolvedAreaSolidTapered.CorrectProfileAssignment",
    ],
    reads: ["EndSweptArea/ParentProfile"],
    check(self) {
      const [start, end] = [self.one("SweptArea"), self.one("EndSweptArea")];
      const fits = end?.is("IfcDerivedProfileDef")
        ? equal(start?.id, end.one("ParentProfile")?.id)
        : start?.type === end?.type && start?.is("IfcParameterizedProfileDef") === true;
      if (fits === false) return say("endProfile");
    },
  },
  {
    labels: [
      "IfcDirectrixCurveSweptAreaSolid",
      "IfcFixedReferenceSweptAreaSolid",
      "IfcSurfaceCurveSweptAreaSolid",
      "IfcSweptDiskSolid",
    ].map((className) => `${className}.DirectrixBounded`),
    check(self) {
      if (
        !(self.has("StartParam") && self.has("EndParam")) &&
        !self.one("Directrix")?.is("IfcConic", "IfcBoundedCurve")
      )
        return say("unboundedDirectrix");
    },
  },
  {
    labels: [
      ...labelsOf("IfcSweptDiskSolid", "WR1", "DirectrixDim"),
      "IfcSectionedSolid.DirectrixIs3D",
      "IfcSectionedSurface.DirectrixIs3D",
    ],
    ...hasDim("Directrix", 3),
  },
  { labels: labelsOf("IfcSweptDiskSolid", "WR2", "InnerRadiusSize"), ...smallerThan("InnerRadius", "Radius") },
  {
    labels: ["IfcSweptDiskSolidPolygonal.DirectrixIsPolyline"],
    reads: ["Directrix/Segments"],
    check(self) {
      const directrix = self.one("Directrix");
      if (!(directrix?.is("IfcIndexedPolyCurve") ? !directrix.has("Segments") : directrix?.is("IfcPolyline")))
        return say("polygonalDirectrix");
    },
  },
  {
    labels: ["IfcSweptDiskSolidPolygonal.CorrectRadii"],
    check(self) {
      const [fillet, radius] = [self.number("FilletRadius"), self.number("Radius")];
      if (less(fillet, radius)) return say("fillet", { fillet, radius });
    },
  },
  { labels: labelsOf("IfcSectionedSpine", "WR3", "SpineCurveDim"), ...hasDim("SpineCurve", 3) },
  {
    labels: [
      ...labelsOf("IfcSectionedSpine", "WR1", "CorrespondingSectionPositions"),
      "IfcSectionedSolidHorizontal.CorrespondingSectionPositions",
      "IfcSectionedSurface.CorrespondingSectionPositions",
    ],
    ...sameCount("CrossSections", "CrossSectionPositions"),
  },
  {
    labels: [
      ...labelsOf("IfcSectionedSpine", "WR2", "ConsistentProfileTypes"),
      "IfcSectionedSolid.ConsistentProfileTypes",
    ],
    reads: ["CrossSections/ProfileType"],
    check(self) {
      const sections = self.all("CrossSections");
      const type = sections.at(0)?.item("ProfileType");
      const odd = sections.find((section) => equal(section.item("ProfileType"), type) === false);
      if (odd) return say("sectionType", { label: odd.label, type });
    },
  },
  {
    labels: ["IfcSectionedSolid.SectionsSameType", "IfcSectionedSurface.SectionsSameType"],
    check(self) {
      const sections = self.all("CrossSections");
      const odd = sections.find(({ type }) => type !== sections[0].type);
      if (odd) return say("sectionClass", { label: odd.label, type: sections[0].type });
    },
  },
  {
    labels: ["IfcSectionedSurface.AreaProfileTypes"],
    reads: ["CrossSections/ProfileType"],
    check(self) {
      if (self.has("CrossSections") && !self.all("CrossSections").some((each) => each.item("ProfileType") === "CURVE"))
        return say("curveSection");
    },
  },
  { labels: ["IfcSectionedSolidHorizontal.NoLongitudinalOffsets"], ...positionsLack("OffsetLongitudinal") },
  {
    labels: ["IfcSectionedSurface.NoOffsets"],
    ...positionsLack("OffsetLateral", "OffsetVertical", "OffsetLongitudinal"),
  },
];

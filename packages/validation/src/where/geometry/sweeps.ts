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
    if (equal(type, wanted) === false) return `its ${attribute} has ProfileType ${type}, and needs ${wanted}`;
  },
});

const positionsLack = (...offsets: string[]): Test => ({
  reads: offsets.map((offset) => `CrossSectionPositions/Location/${offset}`),
  each: "CrossSectionPositions",
  check(_, position) {
    const offset = offsets.find((name) => position.one("Location")?.has(name));
    if (offset) return `the Location of its position ${position.label} must have no ${offset}`;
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
        return `its ExtrudedDirection (${ratios.join(", ")}) lies in the plane of the profile, and needs a Z other than 0`;
    },
  },
  {
    labels: labelsOf("IfcRevolvedAreaSolid", "WR31", "AxisStartInXY"),
    reads: ["Axis/Location/Coordinates"],
    check(self) {
      const start = self.one("Axis")?.one("Location");
      if (start && !start.is("IfcCartesianPoint")) return `its Axis starts at ${start.label}, not an IfcCartesianPoint`;
      const z = start?.numbers("Coordinates")?.at(2);
      if (equal(z, 0) === false) return `its Axis starts at a Z of ${z}, and must start at a Z of 0`;
    },
  },
  {
    labels: labelsOf("IfcRevolvedAreaSolid", "WR32", "AxisDirectionInXY"),
    reads: ["Axis/Axis/DirectionRatios"],
    check(self) {
      const axis = self.one("Axis");
      const given = axis?.one("Axis")?.numbers("DirectionRatios");
      const ratios = given?.some((ratio) => ratio !== 0) ? given : [0, 0, 1];
      if (axis && equal(ratios.at(2), 0) === false)
        return `its Axis points along (${ratios.join(", ")}), and needs a direction with a Z of 0`;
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
      if (fits === false)
        return "its EndSweptArea must be derived from its SweptArea, or both be parameterized profiles of one class";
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
        return "its Directrix is neither bounded nor a conic, so it needs a StartParam and an EndParam";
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
        return "its Directrix must be an IfcPolyline, or an IfcIndexedPolyCurve without Segments";
    },
  },
  {
    labels: ["IfcSweptDiskSolidPolygonal.CorrectRadii"],
    check(self) {
      const [fillet, radius] = [self.number("FilletRadius"), self.number("Radius")];
      if (less(fillet, radius)) return `its FilletRadius is ${fillet}, and must be at least its Radius of ${radius}`;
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
      if (odd) return `its cross section ${odd.label} must have ProfileType ${type} like the first`;
    },
  },
  {
    labels: ["IfcSectionedSolid.SectionsSameType", "IfcSectionedSurface.SectionsSameType"],
    check(self) {
      const sections = self.all("CrossSections");
      const odd = sections.find(({ type }) => type !== sections[0].type);
      if (odd) return `its cross section ${odd.label} must be an ${sections[0].type} like the first`;
    },
  },
  {
    labels: ["IfcSectionedSurface.AreaProfileTypes"],
    reads: ["CrossSections/ProfileType"],
    check(self) {
      if (self.has("CrossSections") && !self.all("CrossSections").some((each) => each.item("ProfileType") === "CURVE"))
        return "needs a cross section with ProfileType CURVE";
    },
  },
  { labels: ["IfcSectionedSolidHorizontal.NoLongitudinalOffsets"], ...positionsLack("OffsetLongitudinal") },
  {
    labels: ["IfcSectionedSurface.NoOffsets"],
    ...positionsLack("OffsetLateral", "OffsetVertical", "OffsetLongitudinal"),
  },
];

import { say } from "#messages/findings";
import type { IfcClass } from "#schema";
import type { Node } from "../engine/node.ts";
import type { Agreement } from "./agreement.ts";
import { WHOLE, wholeOf } from "./relatives.ts";

const TOP = ["IfcProject", "IfcSite"];
const UNDER_TOP = [
  "IfcBridge",
  "IfcBuilding",
  "IfcExternalSpatialElement",
  "IfcFacility",
  "IfcMarineFacility",
  "IfcRailway",
  "IfcRoad",
];
const PARTS = {
  IfcBridgePart: "IfcBridge",
  IfcBuildingStorey: "IfcBuilding",
  IfcFacilityPartCommon: "IfcFacility",
  IfcMarinePart: "IfcMarineFacility",
  IfcRailwayPart: "IfcRailway",
  IfcRoadPart: "IfcRoad",
};

/** The wholes that each spatial class may be a part of. */
const WHOLES = new Map<string, string[]>([
  ["IfcSite", TOP],
  ["IfcSpace", [...TOP, "IfcBuilding", "IfcBuildingStorey", "IfcFacility", "IfcFacilityPart", "IfcSpace"]],
  ...UNDER_TOP.map((name): [string, string[]] => [name, [...TOP, name]]),
  ...Object.entries(PARTS).map(([part, facility]): [string, string[]] => [part, [facility, part]]),
]);

const wholesFor = (ifcClass: IfcClass | undefined): string[] =>
  ifcClass ? (WHOLES.get(ifcClass.name) ?? wholesFor(ifcClass.parent)) : [];

const withoutShape = (self: Node): string | undefined =>
  self.has("Representation") ? say("containerShape") : undefined;

export const spatialBreakdown: readonly Agreement[] = [
  {
    id: "SPS002",
    on: [...WHOLES.keys()],
    schemas: ["IFC4", "IFC4X3"],
    reads: [WHOLE],
    check(self) {
      const [whole, allowed] = [wholeOf(self), wholesFor(self.ifcClass)];
      if (whole?.is(...allowed)) return undefined;
      const choices = allowed.filter((name) => self.graph.schema.findClass(name)).join(" or ");
      return say("wrongWhole", { Whole: whole?.label ?? say("nothing"), Choices: choices });
    },
  },
  {
    id: "SPS002",
    on: ["IfcRelAggregates"],
    schemas: ["IFC4", "IFC4X3"],
    each: "RelatedObjects",
    check: (self, member) =>
      member.is("IfcSpatialElement", "IfcAlignment") || !self.one("RelatingObject")?.is("IfcProject")
        ? undefined
        : say("projectPart", { label: member.label }),
  },
  {
    id: "SPS008",
    on: ["IfcBuildingStorey", "IfcBridge", "IfcMarineFacility", "IfcRailway", "IfcRoad"],
    check: withoutShape,
  },
  { id: "SPS008", on: ["IfcSite"], schemas: ["IFC4", "IFC4X3"], check: withoutShape },
];

import { expect, test } from "vitest";
import { readStep } from "#formats";
import { ModelState } from "#model";
import { a, draw } from "../../../../test/support/models/sketch.ts";
import { ruleCheck } from "../engine/rule-check.ts";
import { structureChecks, structureRules } from "./index.ts";

const CHECKS = [ruleCheck(structureRules, { strict: true }), ...structureChecks.slice(1)];
const X3 = "IFC4X3_ADD2";

const partOf = (whole) => ({ Decomposes: a("IfcRelAggregates", { RelatingObject: whole }) });
const contained = () => ({
  ContainedInStructure: a("IfcRelContainedInSpatialStructure", { RelatingStructure: a("IfcSpace") }),
});
const positioned = () => ({ PositionedRelativeTo: a("IfcRelPositions") });
const wall = (...values) => a("IfcWall", Object.assign({}, ...values));
const inAssembly = () => partOf(a("IfcElementAssembly", contained()));
const typedAs = (PredefinedType) => ({
  IsTypedBy: a("IfcRelDefinesByType", { RelatingType: a("IfcWallType", { PredefinedType }) }),
});
const declaring = (type) => a("IfcRelDeclares", { RelatingContext: a("IfcProject"), RelatedDefinitions: [a(type)] });
const inProject = (type) => a(type, partOf(a("IfcProject")));
const shaped = (type) => a(type, { Representation: a("IfcProductDefinitionShape") });
const base = a("IfcLocalPlacement");
const placedPart = (PlacementRelTo) =>
  wall(partOf(a("IfcRoof", { ObjectPlacement: base })), {
    ObjectPlacement: a("IfcLocalPlacement", { PlacementRelTo }),
  });
const group = a("IfcGroup");
const grouping = (member) => a("IfcRelAssignsToGroup", { RelatingGroup: group, RelatedObjects: [member] });
const styled = () => a("IfcPolyline", { StyledByItem: a("IfcStyledItem", { Styles: [a("IfcCurveStyle")] }) });
const drawn = (item) =>
  wall({
    Representation: a("IfcProductDefinitionShape", {
      Representations: [a("IfcShapeRepresentation", { Items: [item] })],
    }),
  });

test.each([
  ["IFC4", "GRP001", "a member of itself", grouping(group), grouping(a("IfcGroup"))],
  ["IFC4", "IFC105", "used by no entity", styled(), drawn(styled())],
  ["IFC4", "OJP001", "PlacementRelTo is #", placedPart(a("IfcLocalPlacement")), placedPart(base)],
  [
    "IFC4",
    "OJT001",
    "ObjectType must be",
    wall({ PredefinedType: "USERDEFINED", ObjectType: "" }),
    wall({ PredefinedType: "USERDEFINED", ObjectType: "Gabion" }),
  ],
  [
    "IFC4",
    "OJT001",
    "ProcessType must be",
    a("IfcTaskType", { PredefinedType: "USERDEFINED" }),
    a("IfcTaskType", { PredefinedType: "USERDEFINED", ProcessType: "Audit" }),
  ],
  [
    "IFC4",
    "OJT001",
    "already gives it SHEAR",
    wall({ PredefinedType: "PARAPET" }, typedAs("SHEAR")),
    wall({ PredefinedType: "PARAPET" }, typedAs("NOTDEFINED")),
  ],
  ["IFC4", "PJS002", "cannot declare an IfcBeam", declaring("IfcBeam"), declaring("IfcBeamType")],
  ["IFC4", "PJS003", "22 characters", wall({ GlobalId: "4".repeat(22) }), wall({ GlobalId: "3".repeat(22) })],
  ["IFC4", "PJS101", "no IfcProject", a("IfcProjectLibrary"), a("IfcProject")],
  ["IFC4", "PJS101", "not the only", [a("IfcProject"), a("IfcProject")], a("IfcProject")],
  ["IFC2X3", "SPS001", "no IfcBuilding", inProject("IfcSite"), inProject("IfcBuilding")],
  ["IFC2X3", "SPS001", "not the only IfcSite", [a("IfcSite"), a("IfcSite")], inProject("IfcBuilding")],
  [
    "IFC2X3",
    "SPS001",
    "not a part of the IfcSite",
    [a("IfcSite"), inProject("IfcBuilding")],
    a("IfcBuilding", partOf(a("IfcSite"))),
  ],
  ["IFC4", "SPS002", "into an IfcBuilding or", inProject("IfcBuildingStorey"), inProject("IfcBuilding")],
  [X3, "SPS002", "takes only spatial", inProject("IfcBeam"), inProject("IfcAlignment")],
  ["IFC2X3", "SPS003", "take it out", wall(inAssembly(), contained()), wall(inAssembly())],
  [X3, "SPS004", "both positioned", wall(positioned(), contained()), wall(positioned())],
  ["IFC4", "SPS005", "has no place", wall(), wall(contained())],
  ["IFC4", "SPS005", "keep one", wall(inAssembly(), contained()), wall(inAssembly())],
  [
    X3,
    "SPS006",
    "IfcRelReferencedIn",
    wall(positioned()),
    wall(positioned(), { ReferencedInStructures: a("IfcRelReferencedInSpatialStructure") }),
  ],
  ["IFC4", "SPS007", "not in the spatial structure", a("IfcGrid"), a("IfcGrid", contained())],
  ["IFC4", "SPS007", "not in the spatial structure", wall(), a("IfcOpeningElement")],
  ["IFC4", "SPS007", "a part of another element", wall(inAssembly(), contained()), wall(inAssembly())],
  [X3, "SPS007", "is an IfcAlignment", a("IfcAlignment", contained()), a("IfcAlignment")],
  ["IFC4", "SPS008", "has a Representation", shaped("IfcSite"), shaped("IfcSpace")],
])("%s %s: %s", (schema, rule, words, breaks, holds) => {
  const faultsOf = (sketches) => {
    const { graph } = ModelState.open(readStep(draw(schema, [sketches].flat()).bytes));
    return CHECKS.flatMap((check) => check.everywhere(graph)).filter((fault) => fault.rule === rule);
  };
  const expected = { kind: "structure", severity: "warning", message: expect.stringContaining(words) };
  expect(faultsOf(breaks)).toContainEqual(expect.objectContaining(expected));
  expect(faultsOf(holds)).toEqual([]);
});

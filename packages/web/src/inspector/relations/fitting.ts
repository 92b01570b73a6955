import type { ClassForm } from "#protocol";

/** The classes for which the inspector offers a type, and those for which it offers a material. */
export const TYPED = ["IfcElement", "IfcSpace"];
export const MADE_OF_MATERIAL = [
  "IfcElement",
  "IfcElementType",
  "IfcDoorStyle",
  "IfcWindowStyle",
  "IfcStructuralMember",
];

const CASE = /(Standard|Elemented)Case$/;
const LAYERED = /^Ifc(Wall|Slab|Plate|Roof|Covering|RampFlight|Footing|Pavement|Course)(Type)?$/;
const PROFILED = /^Ifc(Beam|Column|Member|Pile|Footing|Rail|FlowSegment|StructuralCurveMember)(Type)?$/;

/** An IfcWallStandardCase takes an IfcWallType, and IFC2X3's IfcFlowTerminal any subtype of IfcFlowTerminalType. */
export function fitsAsType(element: ClassForm, type: ClassForm): boolean {
  const base = element.name.replace(CASE, "");
  return type.lineage.some((name) => name === `${base}Type` || name === `${base}Style`);
}

/** The classes of material that suit an element. A standard case must be of layers, or of profiles. */
export function materialClassesFor({ name, lineage }: ClassForm, schema: string): string[] {
  const old = schema === "IFC2X3";
  const sets = [
    ...(lineage.some((each) => LAYERED.test(each)) ? ["IfcMaterialLayerSet"] : []),
    ...(!old && lineage.some((each) => PROFILED.test(each)) ? ["IfcMaterialProfileSet"] : []),
  ];
  if (name.endsWith("StandardCase") && sets.length > 0) return sets;
  return ["IfcMaterial", ...sets, ...(old ? [] : ["IfcMaterialConstituentSet"])];
}

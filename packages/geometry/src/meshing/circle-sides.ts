import type { StepReader } from "./step-reader.ts";

/** Few steps, since web-ifc must read the file again for each. All have corners on both axes. */
export const CIRCLE_SIDES = [12, 24, 48] as const;
/** How far a side may lie inside its circle, in metres. */
const DEVIATION = 0.0021;

/** Where each holds its radius. An IfcCircle counts only as a whole outline, since a trimmed one has all the sides. */
const RADII = { IfcCircleProfileDef: 3, IfcCircleHollowProfileDef: 3, IfcSweptDiskSolid: 1, IfcCircle: 1 };
const HOLDERS = [
  "IfcProductDefinitionShape",
  "IfcShapeRepresentation",
  "IfcMappedItem",
  "IfcRepresentationMap",
  "IfcBooleanResult",
  "IfcBooleanClippingResult",
  "IfcCsgSolid",
  "IfcExtrudedAreaSolid",
  "IfcExtrudedAreaSolidTapered",
  "IfcRevolvedAreaSolid",
  "IfcSurfaceCurveSweptAreaSolid",
  "IfcFixedReferenceSweptAreaSolid",
  "IfcArbitraryClosedProfileDef",
  "IfcArbitraryProfileDefWithVoids",
  "IfcDerivedProfileDef",
  "IfcCompositeProfileDef",
];

/** For each product, how many sides keep the largest round profile of it and of its openings true. */
export function circleSides(reader: StepReader, products: readonly number[]): number[] {
  const metres = reader.metresPerUnit();
  const holders = new Set(HOLDERS.map((type) => reader.code(type)));
  const radii = new Map(Object.entries(RADII).map(([type, at]) => [reader.code(type), at]));
  const openings = new Map<number, number[]>();
  for (const relation of reader.all("IfcRelVoidsElement")) {
    const [host] = reader.references(relation, 4);
    if (!openings.has(host)) openings.set(host, []);
    openings.get(host)?.push(...reader.references(relation, 5));
  }

  const known = new Map<number, number>();
  const largest = (instances: number[]): number => instances.reduce((most, each) => Math.max(most, radius(each)), 0);
  const radius = (instance: number): number => {
    const code = reader.codeOf(instance);
    const at = radii.get(code);
    if (at !== undefined) return Number(reader.value(instance, at)) || 0;
    if (holders.has(code) && !known.has(instance)) {
      // Noted first, so that a cycle ends.
      known.set(instance, 0);
      known.set(instance, largest(reader.references(instance)));
    }
    return known.get(instance) ?? 0;
  };

  return products.map((product) => {
    const bodies = [product, ...(openings.get(product) ?? [])].flatMap((each) => reader.references(each, 6));
    const size = largest(bodies) * metres;
    return CIRCLE_SIDES.find((sides) => size * (1 - Math.cos(Math.PI / sides)) <= DEVIATION) ?? CIRCLE_SIDES[2];
  });
}

import type { StepReader } from "./step-reader.ts";

/**
 * web-ifc gives a circle and every arc of a file the same number of sides, and must read the file again for another.
 * So there are few steps. A whole circle has at least the usual number, and corners on both axes.
 */
const STEPS = [3, 6, 12, 24, 48];
export const USUAL_SIDES = 12;
/** How far a side may lie inside its circle, in metres. */
const DEVIATION = 0.0021;
/** An arc of a smaller radius need not look smooth. In metres. */
const TINY = 0.01;
const TURN = 2 * Math.PI;

/** Where each holds its radius. */
const CIRCLES = { IfcCircleProfileDef: 3, IfcCircleHollowProfileDef: 3, IfcSweptDiskSolid: 1, IfcCircle: 1 };
/** They are as round as what they refer to. */
const HOLDERS = `ProductDefinitionShape ShapeRepresentation MappedItem RepresentationMap BooleanResult
  BooleanClippingResult CsgSolid ExtrudedAreaSolid ExtrudedAreaSolidTapered ArbitraryClosedProfileDef
  ArbitraryProfileDefWithVoids DerivedProfileDef CompositeProfileDef CompositeCurve CompositeCurveSegment`;
const STRAIGHT = `Polyline Line RectangleProfileDef FacetedBrep FaceBasedSurfaceModel ShellBasedSurfaceModel
  TriangulatedFaceSet PolygonalFaceSet HalfSpaceSolid BoundingBox Axis2Placement2D Axis2Placement3D Direction
  CartesianTransformationOperator3D GeometricRepresentationContext GeometricRepresentationSubContext GeometricCurveSet`;

/** For each product, the fewest sides that keep the curves of it and of its openings true. */
export function circleSides(reader: StepReader, products: readonly number[]): number[] {
  const [metres, radians] = [reader.unitSize("LENGTHUNIT"), reader.unitSize("PLANEANGLEUNIT")];
  const codes = (types: string): Set<number> => new Set(types.split(/\s+/).map((type) => reader.code(`Ifc${type}`)));
  const [holders, straight, trimmed] = [codes(HOLDERS), codes(STRAIGHT), reader.code("IfcTrimmedCurve")];
  const circles = new Map(Object.entries(CIRCLES).map(([type, at]) => [reader.code(type), at]));
  const openings = new Map<number, number[]>();
  for (const relation of reader.all("IfcRelVoidsElement")) {
    const [host] = reader.references(relation, 4);
    if (!openings.has(host)) openings.set(host, []);
    openings.get(host)?.push(...reader.references(relation, 5));
  }

  const radiusOf = (instance: number): number | undefined => {
    const at = circles.get(reader.codeOf(instance));
    return at === undefined ? undefined : (Number(reader.value(instance, at)) || 0) * metres;
  };
  const known = new Map<number, number>();
  const most = (instances: number[]): number => instances.reduce((sides, each) => Math.max(sides, needed(each)), 0);
  const needed = (instance: number): number => {
    if (!known.has(instance)) {
      // Noted first, so that a cycle ends.
      known.set(instance, 0);
      known.set(instance, workOut(instance));
    }
    return known.get(instance) ?? 0;
  };
  const workOut = (instance: number): number => {
    const code = reader.codeOf(instance);
    if (straight.has(code)) return 0;
    if (holders.has(code)) return most(reader.references(instance));
    const [curve] = code === trimmed ? reader.references(instance, 0) : [instance];
    const radius = curve === undefined ? undefined : radiusOf(curve);
    if (radius === undefined) return code === trimmed ? most(reader.references(instance, 0)) : USUAL_SIDES;
    const angle = code === trimmed ? angleOf(reader, instance, radians) : TURN;
    // Without its angle, a large radius tells nothing: the arc may be all but straight.
    if (angle === undefined) return USUAL_SIDES;
    const longest = radius < TINY && angle < TURN ? TURN / 6 : TURN / USUAL_SIDES;
    return angle / Math.min(longest, 2 * Math.acos(Math.max(0, 1 - DEVIATION / radius)));
  };

  return products.map((product) => {
    const bodies = [product, ...(openings.get(product) ?? [])].flatMap((each) => reader.references(each, 6));
    const sides = most(bodies) || USUAL_SIDES;
    return STEPS.find((step) => step > sides - 0.01) ?? Math.max(...STEPS);
  });
}

/** Of an arc that is trimmed by parameters. */
function angleOf(reader: StepReader, arc: number, radians: number): number | undefined {
  const [from, to] = [1, 2].map((at) => (reader.numberAmong(arc, at) ?? Number.NaN) * radians);
  // Some files give degrees though their unit is the radian.
  if (!(Math.abs(from) < 2 * TURN && Math.abs(to) < 2 * TURN)) return undefined;
  const sense = reader.value(arc, 3);
  const angle = sense === false || sense === "F" ? from - to : to - from;
  return (angle + 4 * TURN) % TURN || TURN;
}

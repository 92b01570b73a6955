import { Enum, type Value } from "#formats";
import { dot } from "#measures";
import type { Graph } from "../graph.ts";
import { attributeValue, isA, targetOf } from "../graphs/keyed-graph.ts";
import { type Frame, scaled, sum, type Vector, vectorOf, WORLD } from "../ops/frames.ts";
import { numberIn } from "../reading/length-unit.ts";
import { referredBy } from "../reading/relations.ts";

interface Line {
  readonly point: Vector;
  /** Of length 1. */
  readonly along: Vector;
}

/** The placement of the grid on whose axes an IfcGridPlacement lies. */
export function gridPlacementOf(graph: Graph, placement: number): number | undefined {
  for (const location of referredBy(graph, placement, "PlacementLocation")) {
    for (const axis of referredBy(graph, location, "IntersectingAxes")) {
      for (const { source } of graph.referrers(axis)) {
        if (isA(graph, source, "IfcGrid")) return targetOf(graph, source, "ObjectPlacement");
      }
    }
  }
  return undefined;
}

/** Within its grid. Undefined where an axis is not straight, or the two do not meet. */
export function frameOnGrid(graph: Graph, placement: number): Frame | undefined {
  const origin = intersectionOf(graph, targetOf(graph, placement, "PlacementLocation"));
  if (!origin) return undefined;
  const reference = targetOf(graph, placement, "PlacementRefDirection");
  if (reference === undefined) return { ...WORLD, origin };
  const towards = intersectionOf(graph, reference);
  const x = flat(
    towards ? sum(towards, scaled(origin, -1)) : vectorOf(graph, placement, "PlacementRefDirection", "DirectionRatios"),
  );
  return x && { origin, x, y: leftOf(x), z: WORLD.z };
}

const leftOf = ([x, y]: Vector): Vector => [-y, x, 0];
const numbersIn = (value: Value): number[] => (Array.isArray(value) ? value.map((item) => numberIn(item) ?? 0) : []);

function flat(direction: Vector | undefined): Vector | undefined {
  const length = direction ? Math.hypot(direction[0], direction[1]) : 0;
  return direction && length > 0 ? [direction[0] / length, direction[1] / length, 0] : undefined;
}

function intersectionOf(graph: Graph, id: number | undefined): Vector | undefined {
  if (id === undefined) return undefined;
  const offsets = numbersIn(attributeValue(graph, id, "OffsetDistances"));
  const [a, b] = referredBy(graph, id, "IntersectingAxes").map((axis, index): Line | undefined => {
    const line = lineOf(graph, targetOf(graph, axis, "AxisCurve"));
    if (!line) return undefined;
    const along = scaled(line.along, isFalse(attributeValue(graph, axis, "SameSense")) ? -1 : 1);
    return { point: sum(line.point, scaled(leftOf(along), offsets[index] ?? 0)), along };
  });
  if (!a || !b) return undefined;
  const across = leftOf(b.along);
  const distance = dot(across, sum(b.point, scaled(a.point, -1))) / dot(across, a.along);
  const [x, y] = sum(a.point, scaled(a.along, distance));
  return Number.isFinite(x + y) ? [x, y, offsets[2] ?? 0] : undefined;
}

const isFalse = (value: Value): boolean => value instanceof Enum && value.name === "F";

function lineOf(graph: Graph, curve: number | undefined): Line | undefined {
  if (curve === undefined) return undefined;
  const basis = isA(graph, curve, "IfcTrimmedCurve") ? (targetOf(graph, curve, "BasisCurve") ?? curve) : curve;
  let point: Vector | undefined;
  let along: Vector | undefined;
  if (isA(graph, basis, "IfcLine")) {
    point = vectorOf(graph, basis, "Pnt", "Coordinates");
    along = vectorOf(graph, targetOf(graph, basis, "Dir") ?? basis, "Orientation", "DirectionRatios");
  } else {
    const points = referredBy(graph, basis, "Points").flatMap((id) => {
      const list = attributeValue(graph, id, "CoordList");
      return (Array.isArray(list) ? list : [attributeValue(graph, id, "Coordinates")]).map(numbersIn);
    });
    if (points.length !== 2) return undefined;
    point = [points[0][0], points[0][1], 0];
    along = [points[1][0] - point[0], points[1][1] - point[1], 0];
  }
  along = flat(along);
  return (
    point && along && { point, along: scaled(along, isFalse(attributeValue(graph, curve, "SenseAgreement")) ? -1 : 1) }
  );
}

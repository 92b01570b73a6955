import { forEachRef, type Value } from "#formats";
import type { Graph } from "../graph.ts";
import { attributeValue, isA, targetOf } from "../graphs/keyed-graph.ts";
import { frameOfAxes, scaled, sum, type Vector, vectorOf, WORLD, within } from "../ops/frames.ts";
import { lengthUnit, numberIn } from "../reading/length-unit.ts";
import { referredBy } from "../reading/relations.ts";
import { bodiesOf } from "./products.ts";
import { placedFrame } from "./recipe.ts";

/** Points whose hull holds something. Undefined where only meshing can tell. */
type Hull = readonly Vector[] | undefined;

/** Also what ends a cycle. */
const MAX_DEPTH = 64;

/** Each lies within what this attribute refers to. */
const HELD_BY: Readonly<Record<string, string | undefined>> = {
  IfcShapeRepresentation: "Items",
  IfcFacetedBrep: "Outer",
  IfcFacetedBrepWithVoids: "Outer",
  IfcFaceBasedSurfaceModel: "FbsmFaces",
  IfcShellBasedSurfaceModel: "SbsmBoundary",
  IfcTriangulatedFaceSet: "Coordinates",
  IfcPolygonalFaceSet: "Coordinates",
  IfcBooleanClippingResult: "FirstOperand",
  IfcArbitraryClosedProfileDef: "OuterCurve",
  IfcArbitraryProfileDefWithVoids: "OuterCurve",
  IfcCompositeCurve: "Segments",
  IfcCompositeCurveSegment: "ParentCurve",
  IfcTrimmedCurve: "BasisCurve",
  IfcPolyline: "Points",
};
const FLAT_FACED = new Set(["IfcFace", "IfcFaceBound", "IfcFaceOuterBound", "IfcPolyLoop"]);

/** Bounds products from their numbers alone. The bounds may be loose, but never too small. */
export class OuterCorners {
  private readonly known = new Map<number, Hull>();
  private readonly metres: number;

  constructor(private readonly graph: Graph) {
    this.metres = lengthUnit(graph)?.metres ?? 1;
  }

  /** In the model's axes and in metres. */
  of(product: number): Hull {
    const frame = placedFrame(this.graph, targetOf(this.graph, product, "ObjectPlacement"));
    const own = frame && this.around(bodiesOf(this.graph, product), 0);
    const corners = own?.map((origin) => scaled(within(frame ?? WORLD, { ...WORLD, origin }).origin, this.metres));
    return corners?.every((corner) => corner.every(Number.isFinite)) ? corners : undefined;
  }

  private around(ids: readonly number[], depth: number): Hull {
    const points: Vector[] = [];
    for (const id of ids) {
      if (!this.known.has(id)) this.known.set(id, depth < MAX_DEPTH ? this.read(id, depth + 1) : undefined);
      const hull = this.known.get(id);
      if (!hull) return undefined;
      points.push(...hull);
    }
    return boxed(points);
  }

  private read(id: number, depth: number): Hull {
    const { graph } = this;
    const type = graph.classOf(id)?.name ?? "";
    const held = (name: string): Hull => this.around(referredBy(graph, id, name), depth);
    const number = (name: string): number => numberIn(attributeValue(graph, id, name)) ?? Number.NaN;
    const holder = HELD_BY[type];
    if (holder) return held(holder);
    if (type === "IfcCartesianPoint") return [pointOf(graph.attribute(id, 0))];
    if (isA(graph, id, "IfcConnectedFaceSet")) return this.shell(id);
    if (isA(graph, id, "IfcCartesianPointList")) {
      const list = attributeValue(graph, id, "CoordList");
      return Array.isArray(list) ? boxed(list.map(pointOf)) : undefined;
    }
    if (type === "IfcIndexedPolyCurve") return attributeValue(graph, id, "Segments") ? undefined : held("Points");
    if (type === "IfcMappedItem") return this.mapped(id, depth);
    if (type === "IfcRepresentationMap") return this.placed(held("MappedRepresentation"), id, "MappingOrigin");
    if (type === "IfcExtrudedAreaSolid") {
      const way = vectorOf(graph, id, "ExtrudedDirection", "DirectionRatios");
      if (!way) return undefined;
      // The direction need not have length one, and readers differ on whether its length counts.
      const ends = [0, 1, 1 / Math.hypot(...way)].map((share) => scaled(way, share * number("Depth")));
      return this.placed(
        held("SweptArea")?.flatMap((point) => ends.map((end) => sum(point, end))),
        id,
        "Position",
      );
    }
    if (type === "IfcCircle" || isA(graph, id, "IfcCircleProfileDef")) {
      return this.placed(centred(number("Radius"), number("Radius"), 0), id, "Position");
    }
    if (isA(graph, id, "IfcRectangleProfileDef")) {
      return this.placed(centred(number("XDim") / 2, number("YDim") / 2, 0), id, "Position");
    }
    if (!isA(graph, id, "IfcParameterizedProfileDef")) return undefined;
    const allLengths = graph.args(id).reduce<number>((total, value) => total + Math.abs(numberIn(value) ?? 0), 0);
    return this.placed(centred(allLengths, allLengths, 0), id, "Position");
  }

  private shell(id: number): Hull {
    const { graph } = this;
    const points: Vector[] = [];
    const reached = new Set(referredBy(graph, id, "CfsFaces"));
    for (const each of reached) {
      const type = graph.classOf(each)?.name ?? "";
      if (type === "IfcCartesianPoint") points.push(pointOf(graph.attribute(each, 0)));
      else if (FLAT_FACED.has(type)) forEachRef(graph.attribute(each, 0), (target) => reached.add(target));
      else return undefined;
    }
    return boxed(points);
  }

  private mapped(id: number, depth: number): Hull {
    const { graph } = this;
    const source = this.around(referredBy(graph, id, "MappingSource"), depth);
    const target = targetOf(graph, id, "MappingTarget");
    const origin = target === undefined ? undefined : vectorOf(graph, target, "LocalOrigin", "Coordinates");
    if (!source || target === undefined || !origin) return undefined;
    const scales = ["Scale", "Scale2", "Scale3"].map((name) => numberIn(attributeValue(graph, target, name)));
    const turned = ["Axis1", "Axis2", "Axis3"].some((name) => targetOf(graph, target, name) !== undefined);
    if (!turned && scales.every((scale) => (scale ?? 1) === 1)) return source.map((point) => sum(point, origin));
    const furthest = Math.max(...source.map(([x, y, z]) => Math.abs(x) + Math.abs(y) + Math.abs(z)));
    const reach = furthest * Math.max(...scales.map((scale) => Math.abs(scale ?? 1)));
    return centred(reach, reach, reach).map((point) => sum(point, origin));
  }

  private placed(hull: Hull, id: number, attribute: string): Hull {
    const axes = targetOf(this.graph, id, attribute);
    const frame = axes === undefined ? WORLD : frameOfAxes(this.graph, axes);
    return frame && hull && boxed(hull)?.map((origin) => within(frame, { ...WORLD, origin }).origin);
  }
}

function pointOf(value: Value): Vector {
  const [x = Number.NaN, y = Number.NaN, z = 0] = Array.isArray(value) ? value.map(numberIn) : [];
  return [x, y, z];
}

const centred = (x: number, y: number, z: number): Vector[] => cornersBetween([-x, -y, -z], [x, y, z]);

function cornersBetween(low: readonly number[], high: readonly number[]): Vector[] {
  return [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [
    (bits & 1 ? high : low)[0],
    (bits & 2 ? high : low)[1],
    (bits & 4 ? high : low)[2],
  ]);
}

/** No more than eight points. */
function boxed(points: readonly Vector[]): Hull {
  if (points.length <= 8) return points.length > 0 ? points : undefined;
  const [low, high] = [[...points[0]], [...points[0]]];
  for (const point of points) {
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], point[axis]);
      high[axis] = Math.max(high[axis], point[axis]);
    }
  }
  return cornersBetween(low, high);
}

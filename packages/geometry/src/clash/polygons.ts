import { cross, dot } from "#measures";
import type { Point } from "../mesh.ts";
import type { Box } from "./box.ts";
import { areaOf, FLAT, type Segment } from "./triangles.ts";
import { between, distance, minus, span, times, unit } from "./vectors.ts";

/** Flat and convex. */
export type Polygon = readonly Point[];

const SIDES: readonly Point[] = [
  [-1, 0, 0],
  [0, -1, 0],
  [0, 0, -1],
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export function polygonArea(polygon: Polygon): number {
  let area = 0;
  for (let at = 2; at < polygon.length; at++) area += areaOf([polygon[0], polygon[at - 1], polygon[at]]);
  return area;
}

function polygonBelow(polygon: Polygon, normal: Point, level: number): Polygon {
  if (span(polygon, normal)[1] - level <= FLAT) return polygon;
  const kept: Point[] = [];
  for (let at = 0; at < polygon.length; at++) {
    const next = polygon[(at + 1) % polygon.length];
    const here = dot(polygon[at], normal) - level;
    const there = dot(next, normal) - level;
    if (here <= FLAT) kept.push(polygon[at]);
    if (Math.min(here, there) < -FLAT && Math.max(here, there) > FLAT)
      kept.push(between(polygon[at], next, here / (here - there)));
  }
  return kept;
}

/** One that lies in the plane is left out. */
function segmentsBelow(segments: readonly Segment[], normal: Point, level: number): Segment[] {
  const kept: Segment[] = [];
  for (const segment of segments) {
    const here = dot(segment[0], normal) - level;
    const there = dot(segment[1], normal) - level;
    if (Math.min(here, there) >= -FLAT) continue;
    if (Math.max(here, there) <= FLAT) kept.push(segment);
    else kept.push([segment[here < 0 ? 0 : 1], between(segment[0], segment[1], here / (here - there))]);
  }
  return kept;
}

export function withinBox(polygon: Polygon, box: Box): Polygon {
  return SIDES.reduce((rest, side, at) => polygonBelow(rest, side, at < 3 ? -box[at] : box[at]), polygon);
}

/** The pieces of segments in a polygon's plane that lie in it. The polygon runs anticlockwise about the normal. */
export function withinPolygon(segments: readonly Segment[], polygon: Polygon, normal: Point): readonly Segment[] {
  let rest = segments;
  for (let at = 0; at < polygon.length && rest.length > 0; at++) {
    const outward = unit(cross(minus(polygon[(at + 1) % polygon.length], polygon[at]), normal));
    if (outward) rest = segmentsBelow(rest, outward, dot(outward, polygon[at]));
  }
  return rest;
}

/** Divides a polygon until no segment runs through a piece. */
export function divide(polygon: Polygon, normal: Point, segments: readonly Segment[]): Polygon[] {
  const pieces: Polygon[] = [];
  const waiting = [{ polygon, segments: segments.filter(([from, to]) => distance(from, to) > FLAT) }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    if (next.polygon.length < 3) continue;
    const [knife] = next.segments.splice(next.segments.length >> 1, 1);
    const across = knife && unit(cross(minus(knife[1], knife[0]), normal));
    if (!knife) pieces.push(next.polygon);
    else if (!across) waiting.push(next);
    else {
      for (const side of [across, times(across, -1)]) {
        const level = dot(side, knife[0]);
        waiting.push({
          polygon: polygonBelow(next.polygon, side, level),
          segments: segmentsBelow(next.segments, side, level),
        });
      }
    }
  }
  return pieces;
}

import { cross, dot } from "#measures";
import type { Point } from "../mesh.ts";
import { between, distance, length, mean, minus, span, times, unit } from "./vectors.ts";

export type Triangle = readonly [Point, Point, Point];
export type Segment = readonly [Point, Point];

/** Points this near to a plane are in it. */
export const FLAT = 1e-6;

/** A length in metres, and where it was measured. */
export interface Measure {
  readonly size: number;
  readonly point: Point;
}

const areaVector = (t: Triangle): Point => cross(minus(t[1], t[0]), minus(t[2], t[0]));
export const normalOf = (t: Triangle): Point | undefined => unit(areaVector(t));
export const areaOf = (t: Triangle): number => length(areaVector(t)) / 2;
export const edgesOf = (t: Triangle): Segment[] => [
  [t[0], t[1]],
  [t[1], t[2]],
  [t[2], t[0]],
];

const clamp = (share: number): number => (share > 0 ? Math.min(share, 1) : 0);

function nearestOnSegment(from: Point, to: Point, point: Point): Point {
  const along = minus(to, from);
  return between(from, to, clamp(dot(minus(point, from), along) / dot(along, along)));
}

function nearestOnTriangle(t: Triangle, point: Point): Point {
  const normal = areaVector(t);
  let nearest: Point | undefined;
  for (let at = 0; at < 3; at++) {
    const from = t[at];
    const to = t[(at + 1) % 3];
    if (dot(cross(minus(to, from), minus(point, from)), normal) > 0) continue;
    const onEdge = nearestOnSegment(from, to, point);
    if (!nearest || distance(onEdge, point) < distance(nearest, point)) nearest = onEdge;
  }
  return nearest ?? minus(point, times(normal, dot(minus(point, t[0]), normal) / dot(normal, normal)));
}

/** Where a triangle meets a plane, unless that is a single point or the whole of it. */
export function cutByPlane(t: Triangle, normal: Point, level: number): Segment | undefined {
  const ends: Point[] = [];
  for (let at = 0; at < 3; at++) {
    const next = t[(at + 1) % 3];
    const here = dot(t[at], normal) - level;
    const there = dot(next, normal) - level;
    if (Math.abs(here) <= FLAT) ends.push(t[at]);
    else if (Math.abs(there) > FLAT && here * there < 0) ends.push(between(t[at], next, here / (here - there)));
  }
  return ends.length === 2 ? [ends[0], ends[1]] : undefined;
}

/** The shortest move along a direction, either way, that parts two sets of points. */
export function overlapAlong(a: readonly Point[], b: readonly Point[], direction: Point): number {
  const first = span(a, direction);
  const second = span(b, direction);
  return Math.min(first[1] - second[0], second[1] - first[0]);
}

/** The shortest move that parts two triangles. It gives up, with 0, once that is known to be no more than `least`. */
export function crossingDepth(a: Triangle, b: Triangle, least: number): number {
  let depth = Number.POSITIVE_INFINITY;
  for (let at = -2; at < 9 && depth > least; at++) {
    const i = at % 3;
    const j = (at - i) / 3;
    const direction =
      at < 0 ? normalOf(at === -1 ? a : b) : unit(cross(minus(a[(i + 1) % 3], a[i]), minus(b[(j + 1) % 3], b[j])));
    if (direction) depth = Math.min(depth, overlapAlong(a, b, direction));
  }
  return depth > least && Number.isFinite(depth) ? depth : 0;
}

export function gapBetween(a: Triangle, b: Triangle): Measure {
  let gap: Measure = { size: Number.POSITIVE_INFINITY, point: a[0] };
  const consider = (p: Point, q: Point): void => {
    const size = distance(p, q);
    if (size < gap.size) gap = { size, point: mean([p, q]) };
  };
  for (const [one, other] of [
    [a, b],
    [b, a],
  ]) {
    for (const [from, to] of edgesOf(one)) {
      consider(from, nearestOnTriangle(other, from));
      const normal = areaVector(other);
      const share = dot(minus(other[0], from), normal) / dot(minus(to, from), normal);
      if (!(share >= 0 && share <= 1)) continue;
      const through = between(from, to, share);
      consider(through, nearestOnTriangle(other, through));
    }
  }
  for (const [from, to] of edgesOf(a)) {
    for (const [start, end] of edgesOf(b)) {
      const along = minus(end, start);
      const normal = cross(along, cross(minus(to, from), along));
      const point = between(from, to, clamp(dot(minus(start, from), normal) / dot(minus(to, from), normal)));
      consider(point, nearestOnSegment(start, end, point));
    }
  }
  return gap;
}

import { dot } from "#measures";
import type { Point } from "../mesh.ts";

export const plus = (a: Point, b: Point): Point => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const minus = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const times = (a: Point, factor: number): Point => [a[0] * factor, a[1] * factor, a[2] * factor];
export const length = (a: Point): number => Math.sqrt(dot(a, a));
export const distance = (a: Point, b: Point): number => length(minus(a, b));

/** Undefined for a vector that is too short to have a direction. */
export function unit(a: Point): Point | undefined {
  const size = length(a);
  return size > 1e-12 ? times(a, 1 / size) : undefined;
}

export function between(a: Point, b: Point, share: number): Point {
  return [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share, a[2] + (b[2] - a[2]) * share];
}

export const mean = (points: readonly Point[]): Point => times(points.reduce(plus), 1 / points.length);

/** The least and the greatest reach of the points along a direction. */
export function span(points: readonly Point[], direction: Point): [low: number, high: number] {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (const point of points) {
    const reach = dot(point, direction);
    if (reach < low) low = reach;
    if (reach > high) high = reach;
  }
  return [low, high];
}

/** Three axes at right angles and of unit length, which may be mirrored, and where they start. */
export interface Pose {
  readonly axes: readonly [Point, Point, Point];
  readonly origin: Point;
}

export function turn({ axes }: Pose, a: Point): Point {
  const x = axes[0];
  const y = axes[1];
  const z = axes[2];
  return [
    x[0] * a[0] + y[0] * a[1] + z[0] * a[2],
    x[1] * a[0] + y[1] * a[1] + z[1] * a[2],
    x[2] * a[0] + y[2] * a[1] + z[2] * a[2],
  ];
}

export const turnBack = ({ axes }: Pose, a: Point): Point => [dot(axes[0], a), dot(axes[1], a), dot(axes[2], a)];
export const outOf = (pose: Pose, point: Point): Point => plus(turn(pose, point), pose.origin);
export const into = (pose: Pose, point: Point): Point => turnBack(pose, minus(point, pose.origin));

/** The first pose as seen from the second. */
export function relative({ axes, origin }: Pose, to: Pose): Pose {
  return { axes: [turnBack(to, axes[0]), turnBack(to, axes[1]), turnBack(to, axes[2])], origin: into(to, origin) };
}

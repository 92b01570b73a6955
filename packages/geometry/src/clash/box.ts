import type { Point } from "../mesh.ts";
import { outOf, type Pose } from "./vectors.ts";

/** Along the axes. A box around nothing has its least values above its greatest, and meets no other. */
export type Box = readonly [minX: number, minY: number, minZ: number, maxX: number, maxY: number, maxZ: number];

export function boxAround(points: readonly Point[]): Box {
  const far = Number.POSITIVE_INFINITY;
  const box: [...Box] = [far, far, far, -far, -far, -far];
  for (const point of points) {
    for (let axis = 0; axis < 3; axis++) {
      if (point[axis] < box[axis]) box[axis] = point[axis];
      if (point[axis] > box[axis + 3]) box[axis + 3] = point[axis];
    }
  }
  return box;
}

export function grown(box: Box, by: number): Box {
  return [box[0] - by, box[1] - by, box[2] - by, box[3] + by, box[4] + by, box[5] + by];
}

export function boxesMeet(a: Box, b: Box): boolean {
  return a[0] <= b[3] && b[0] <= a[3] && a[1] <= b[4] && b[1] <= a[4] && a[2] <= b[5] && b[2] <= a[5];
}

export function boxHolds(a: Box, b: Box): boolean {
  return a[0] <= b[0] && a[1] <= b[1] && a[2] <= b[2] && a[3] >= b[3] && a[4] >= b[4] && a[5] >= b[5];
}

export function cornersOf(box: Box): Point[] {
  return [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [box[bits & 1 ? 3 : 0], box[bits & 2 ? 4 : 1], box[bits & 4 ? 5 : 2]]);
}

export const boxOutOf = (pose: Pose, box: Box): Box => boxAround(cornersOf(box).map((corner) => outOf(pose, corner)));

import type { Point } from "../focus.ts";

// The toolbar is on the page before three.js has loaded, so it does without its vectors.
export const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** `a` plus `times` of `b`. */
export const along = (a: Point, b: Point, times: number): Point => [
  a[0] + b[0] * times,
  a[1] + b[1] * times,
  a[2] + b[2] * times,
];

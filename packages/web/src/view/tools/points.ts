import type { Point } from "../focus.ts";

// The toolbar is on the page before three.js has loaded, so it does without its vectors.

/** `a` plus `times` of `b`. */
export const along = (a: Point, b: Point, times: number): Point => [
  a[0] + b[0] * times,
  a[1] + b[1] * times,
  a[2] + b[2] * times,
];

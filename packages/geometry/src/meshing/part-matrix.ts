import { cross, dot } from "#measures";
import type { Matrix } from "../mesh.ts";

const IDENTITY: Matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
export const Y_UP_TO_Z_UP: Matrix = [1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1];
export const Z_UP_TO_Y_UP: Matrix = [1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1];

type Axis = readonly number[];
const unit = (a: Axis): Axis => a.map((value) => value / Math.sqrt(dot(a, a)));
const axes = (m: Matrix): Axis[] => [m.slice(0, 3), m.slice(4, 7), m.slice(8, 11), m.slice(12, 15)];
const round = (value: number, steps: number): number => Math.round(value * steps) / steps + 0;

export function multiply(a: Matrix, b: Matrix): number[] {
  return IDENTITY.map((_, at) => {
    const row = at % 4;
    const column = at - row;
    return a[row] * b[column] + a[row + 4] * b[column + 1] + a[row + 8] * b[column + 2] + a[row + 12] * b[column + 3];
  });
}

function determinant(m: Matrix): number {
  const [x, y, z] = axes(m);
  return dot(cross(x, y), z);
}

/** The inverse of a placement, followed by a change from the file's units to metres. */
export function fromPlacement(placement: Matrix = IDENTITY, metres = 1): number[] {
  const [x, y, z, origin] = axes(placement);
  const scale = metres / determinant(placement);
  const rows = [cross(y, z), cross(z, x), cross(x, y)];
  const column = (at: number): number[] => [...rows.map((row) => row[at] * scale), 0];
  return [...column(0), ...column(1), ...column(2), ...rows.map((row) => -dot(row, origin) * scale), 1];
}

/**
 * Splits a matrix into a turn with a shift, which is absent if it does nothing, and the scaling, mirroring and shearing
 * that come before. Both are rounded, so that where an instance stood leaves no trace.
 */
export function splitRigid(m: Matrix): { rigid?: number[]; rest: number[] } {
  const [a, b, c, origin] = axes(m);
  const x = unit(a);
  const z = unit(cross(a, b));
  const [u, v, w] = z.every(Number.isFinite) ? [x, cross(z, x), z] : axes(IDENTITY);
  const rest = [a, b, c].flatMap((axis) => [...[u, v, w].map((onto) => round(dot(axis, onto), 1e10)), 0]);
  const turn = [u, v, w].flatMap((axis) => [...axis.map((value) => round(value, 1e9)), 0]);
  const rigid = [...turn, ...origin.map((value) => round(value, 1e6)), 1];
  return { rigid: rigid.every((value, at) => value === IDENTITY[at]) ? undefined : rigid, rest: [...rest, 0, 0, 0, 1] };
}

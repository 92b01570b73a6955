import { Int } from "#formats";
import { cross, dot } from "#measures";
import type { Graph } from "../graph.ts";
import { attributeValue, isA, targetOf } from "../graphs/keyed-graph.ts";

export type Vector = readonly [number, number, number];

/** A right-handed coordinate system, given in another. */
export interface Frame {
  readonly origin: Vector;
  readonly x: Vector;
  readonly y: Vector;
  readonly z: Vector;
}

export const WORLD: Frame = { origin: [0, 0, 0], x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };

export const scaled = (a: Vector, by: number): Vector => [a[0] * by, a[1] * by, a[2] * by];
const unit = (a: Vector): Vector => scaled(a, 1 / Math.hypot(...a));
export const sum = (a: Vector, b: Vector): Vector => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];

const outOf = ({ x, y, z }: Frame, v: Vector): Vector => sum(sum(scaled(x, v[0]), scaled(y, v[1])), scaled(z, v[2]));
/** A direction in the frame's own axes. */
export const into = ({ x, y, z }: Frame, v: Vector): Vector => [dot(x, v), dot(y, v), dot(z, v)];

export function relativeTo(parent: Frame, frame: Frame): Frame {
  const origin = into(parent, sum(frame.origin, scaled(parent.origin, -1)));
  return { origin, x: into(parent, frame.x), y: into(parent, frame.y), z: into(parent, frame.z) };
}

/** The reverse of `relativeTo`. */
export function within(parent: Frame, frame: Frame): Frame {
  const origin = sum(parent.origin, outOf(parent, frame.origin));
  return { origin, x: outOf(parent, frame.x), y: outOf(parent, frame.y), z: outOf(parent, frame.z) };
}

/** Undefined where the chain has a cycle, broken numbers, a grid, or an alignment without a Cartesian position. */
export function worldFrame(graph: Graph, placement: number | undefined): Frame | undefined {
  const seen = new Set<number>();
  let frame = WORLD;
  for (let at = placement; at !== undefined; at = targetOf(graph, at, "PlacementRelTo")) {
    const parent = localFrame(graph, at);
    if (!parent || seen.has(at)) return undefined;
    seen.add(at);
    frame = within(parent, frame);
  }
  return frame;
}

export function localFrame(graph: Graph, placement: number): Frame | undefined {
  const axes = targetOf(
    graph,
    placement,
    isA(graph, placement, "IfcLinearPlacement") ? "CartesianPosition" : "RelativePlacement",
  );
  return axes === undefined ? undefined : frameOfAxes(graph, axes);
}

/** Of an IfcAxis2Placement. */
export function frameOfAxes(graph: Graph, axes: number): Frame | undefined {
  const origin = vectorOf(graph, axes, "Location", "Coordinates");
  if (!origin) return undefined;
  const z = unit(vectorOf(graph, axes, "Axis", "DirectionRatios") ?? WORLD.z);
  const hint = vectorOf(graph, axes, "RefDirection", "DirectionRatios") ?? (Math.abs(z[0]) === 1 ? WORLD.y : WORLD.x);
  const x = unit(sum(hint, scaled(z, -dot(hint, z))));
  return [...origin, ...x, ...z].every(Number.isFinite) ? { origin, x, y: cross(z, x), z } : undefined;
}

export function vectorOf(graph: Graph, axes: number, attribute: string, numbers: string): Vector | undefined {
  const id = targetOf(graph, axes, attribute);
  const values = id === undefined ? null : attributeValue(graph, id, numbers);
  if (!Array.isArray(values)) return undefined;
  const [x, y, z = 0] = values.map((value) =>
    value instanceof Int ? value.value : typeof value === "number" ? value : Number.NaN,
  );
  return [x, y, z];
}

/** Drops the rounding noise of arithmetic on numbers up to `scale`, so that 2.9999999999999996 is written as 3. */
export function denoised(vector: Vector, scale: number): [number, number, number] {
  const decimals = Math.min(100, Math.max(0, 14 - Math.ceil(Math.log10(scale || 1))));
  const clean = (value: number): number => Number(value.toFixed(decimals)) + 0;
  return [clean(vector[0]), clean(vector[1]), clean(vector[2])];
}

/** Relative. A tool that works a placement out again leaves noise far below this. */
const NOISE = 1e-9;

export function sameFrame(a: Frame, b: Frame): boolean {
  return (["origin", "x", "z"] as const).every((part) => {
    // A millimetre counts even at map coordinates.
    const noise = Math.min(NOISE * Math.max(1, Math.hypot(...a[part])), 1e-5);
    return a[part].every((value, axis) => Math.abs(value - b[part][axis]) <= noise);
  });
}

import { cross, dot } from "#measures";
import type { Body, Matrix, Mesh, Part, Point } from "../mesh.ts";
import { type Box, boxAround, cornersOf } from "./box.ts";
import { Solid } from "./solid.ts";
import { minus, type Pose, plus, times, unit } from "./vectors.ts";

export interface PlacedSolid {
  readonly solid: Solid;
  readonly pose: Pose;
  /** In the project's frame. */
  readonly box: Box;
}

interface PlacedBody {
  readonly solids: readonly PlacedSolid[];
  readonly box: Box;
}

const UNSTRETCHED = "1,0,0,1,0,1";
const solids = new WeakMap<Mesh, Map<string, Solid>>();
const bodies = new WeakMap<Body, PlacedBody>();

/** In the project's frame. What is worked out is kept with the body and its meshes, so neither may change afterwards. */
export const boxOf = (body: Body): Box => place(body).box;

export function place(body: Body): PlacedBody {
  let placed = bodies.get(body);
  if (!placed) {
    const parts = body.parts.flatMap((part) => placePart(part, body.matrix) ?? []);
    placed = { solids: parts, box: boxAround(parts.flatMap(({ box }) => cornersOf(box))) };
    bodies.set(body, placed);
  }
  return placed;
}

/** Distances must be true in a solid's own axes, so any scale or shear goes into its corners, and the rest is its pose. */
function placePart({ mesh, matrix }: Part, outer: Matrix): PlacedSolid | undefined {
  const [first, second, third, shift] = [0, 4, 8, 12].map((at): Point => {
    if (!matrix) return at < 12 ? column(outer, at) : [0, 0, 0];
    const [x, y, z] = column(matrix, at);
    return plus(plus(times(column(outer, 0), x), times(column(outer, 4), y)), times(column(outer, 8), z));
  });
  const x = unit(first);
  const y = x && unit(minus(second, times(x, dot(second, x))));
  if (!x || !y || mesh.triangles.length === 0) return undefined;
  const z = times(cross(x, y), dot(cross(x, y), third) < 0 ? -1 : 1);
  const stretch = [dot(x, first), dot(x, second), dot(x, third), dot(y, second), dot(y, third), dot(z, third)];
  const solid = solidOf(
    mesh,
    stretch.map((factor) => Math.round(factor * 1e9) / 1e9),
  );
  const origin = plus(shift, column(outer, 12));
  const [wide, deep, high] = [0, 1, 2].map((axis) =>
    solid.span([x[axis], y[axis], z[axis]]).map((reach) => reach + origin[axis]),
  );
  const box: Box = [wide[0], deep[0], high[0], wide[1], deep[1], high[1]];
  return box.every(Number.isFinite) ? { solid, pose: { axes: [x, y, z], origin }, box } : undefined;
}

const column = (matrix: Matrix, at: number): Point => [matrix[at], matrix[at + 1], matrix[at + 2]];

function solidOf(mesh: Mesh, stretch: readonly number[]): Solid {
  const name = stretch.join();
  const known = solids.get(mesh) ?? new Map<string, Solid>();
  const solid =
    known.get(name) ??
    new Solid(name === UNSTRETCHED ? mesh.positions : stretched(mesh.positions, stretch), mesh.triangles);
  solids.set(mesh, known.set(name, solid));
  return solid;
}

function stretched(positions: Float32Array, [xx, xy, xz, yy, yz, zz]: readonly number[]): Float32Array {
  const result = new Float32Array(positions.length);
  for (let at = 0; at < positions.length; at += 3) {
    result[at] = xx * positions[at] + xy * positions[at + 1] + xz * positions[at + 2];
    result[at + 1] = yy * positions[at + 1] + yz * positions[at + 2];
    result[at + 2] = zz * positions[at + 2];
  }
  return result;
}

import { dot } from "#measures";
import type { Point } from "../mesh.ts";
import { boxAround, boxOutOf, grown } from "./box.ts";
import type { PlacedSolid } from "./placed-solids.ts";
import { divide, type Polygon, polygonArea, withinBox, withinPolygon } from "./polygons.ts";
import { PRECISION, type Solid } from "./solid.ts";
import { crossingDepth, cutByPlane, type Measure, normalOf, type Segment, type Triangle } from "./triangles.ts";
import { between, mean, outOf, relative } from "./vectors.ts";

/** How many of the deepest pieces are searched for their deepest point. */
const SEARCHED_PIECES = 4;

/** What one solid has in another. Points are in the project's frame. */
export interface Intrusion {
  /** The point that is furthest under the other's surface. */
  deepest(): Measure | undefined;
  /** The two triangles that cross furthest. Sheets and broken meshes have no inside, and show only in this way. */
  readonly crossing?: Measure;
  /** The pieces of its surface that are in or on the other. */
  readonly pieces: readonly Polygon[];
}

export const greater = (a: Measure | undefined, b: Measure | undefined): Measure | undefined =>
  b && (!a || b.size > a.size) ? b : a;

/** The triangles of `a` that may come within the margin of `b`, in the axes of `b`. */
export function trianglesNear(a: PlacedSolid, b: PlacedSolid, margin: number): Triangle[] {
  const pose = relative(a.pose, b.pose);
  return a.solid.tree
    .near(grown(boxOutOf(relative(b.pose, a.pose), b.solid.box), margin))
    .map((corners) => [outOf(pose, corners[0]), outOf(pose, corners[1]), outOf(pose, corners[2])]);
}

/** Each triangle of `a` is divided along the surface of `b`, so that one point tells on which side a whole piece is. */
export function intrusionOf(a: PlacedSolid, b: PlacedSolid, tolerance: number): Intrusion {
  const { solid } = b;
  const bounds = grown(solid.box, PRECISION);
  const pieces: Polygon[] = [];
  const buried: (Measure & { piece: Polygon })[] = [];
  let crossing: Measure | undefined;
  for (const triangle of trianglesNear(a, b, PRECISION)) {
    const polygon = withinBox(triangle, bounds);
    const normal = normalOf(triangle);
    if (polygon.length < 3 || !normal) continue;
    const level = dot(normal, triangle[0]);
    const cuts: Segment[] = [];
    for (const other of solid.tree.near(grown(boxAround(polygon), PRECISION))) {
      const whole = cutByPlane(other, normal, level);
      const cut = whole && withinPolygon([whole], triangle, normal)[0];
      if (!cut) continue;
      cuts.push(cut);
      const size = crossingDepth(triangle, other, crossing?.size ?? tolerance);
      if (size > 0) crossing = { size, point: outOf(b.pose, mean(cut)) };
    }
    for (const piece of divide(polygon, normal, cuts)) {
      const point = mean(piece);
      const size = solid.tree.distanceTo(point);
      if (size >= PRECISION && !solid.encloses(point)) continue;
      pieces.push(piece.map((corner) => outOf(b.pose, corner)));
      if (size >= PRECISION && polygonArea(piece) > 0) buried.push({ size, point, piece });
    }
  }
  const deepest = (): Measure | undefined => {
    const found = buried
      .sort((first, second) => second.size - first.size)
      .slice(0, SEARCHED_PIECES)
      .map((start) => deepestIn(start.piece, start, solid))
      .reduce(greater, sharedCore(a, b));
    return found && { size: found.size, point: outOf(b.pose, found.point) };
  };
  return { deepest, crossing, pieces };
}

/** Steps towards the corners, ever shorter, for as long as that leads deeper. */
function deepestIn(piece: Polygon, start: Measure, solid: Solid): Measure {
  let best = start;
  for (let share = 1, steps = 0; share > 1e-3 && steps < 40; steps++) {
    const before = best;
    for (const corner of piece) {
      const point = between(best.point, corner, share);
      const size = solid.tree.distanceTo(point);
      if (size > best.size + 1e-7 && solid.encloses(point)) best = { size, point };
    }
    if (best === before) share /= 2;
  }
  return best;
}

/** Two solids in nearly one place have no surface deep in each other. This is the width of a ball that both hold. */
function sharedCore(a: PlacedSolid, b: PlacedSolid): Measure | undefined {
  const pose = relative(a.pose, b.pose);
  let best: Measure | undefined;
  for (const core of a.solid.cores) {
    const point: Point = outOf(pose, core.point);
    if (b.solid.encloses(point)) best = greater(best, { point, size: 2 * b.solid.tree.distanceTo(point, core.size) });
  }
  return best;
}

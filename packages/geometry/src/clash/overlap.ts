import { cross, dot } from "#measures";
import type { Point } from "../mesh.ts";
import { greater, intrusionOf } from "./intrusion.ts";
import type { PlacedSolid } from "./placed-solids.ts";
import { type Polygon, polygonArea } from "./polygons.ts";
import { PRECISION } from "./solid.ts";
import type { Measure } from "./triangles.ts";
import { mean, minus, plus, span, times, turn, turnBack, unit } from "./vectors.ts";

interface Move {
  readonly size: number;
  readonly direction: Point;
}

/**
 * How far two solids overlap, if that is more than the tolerance. For convex ones it is the shortest move that parts
 * them. Others may hold each other, as a wall holds a pipe in an opening that is a little too tight, and then no short
 * move parts them. Their depth is how far one reaches under the other's surface.
 */
export function overlapOf(a: PlacedSolid, b: PlacedSolid, tolerance: number): Measure | undefined {
  const least = tolerance + PRECISION;
  const move = shortestMove(a, b, least);
  if (move.size <= least) return undefined;
  const [first, second] = [intrusionOf(a, b, least), intrusionOf(b, a, least)];
  const pieces = [...first.pieces, ...second.pieces];
  const centre = centreOf(pieces);
  const crossing = greater(first.crossing, second.crossing);
  if (centre && a.solid.directions.edges && b.solid.directions.edges) return { size: move.size, point: centre };

  const [low, high] = span(pieces.flat(), move.direction);
  // Where what they share is as thick as the move is long, their hollows play no part in it.
  const moveIsDepth = high - low > move.size - 4 * PRECISION;
  const deepest = greater(first.deepest(), second.deepest());
  const found = deepest && deepest.size > least ? deepest : crossing;
  return found && { size: moveIsDepth ? move.size : Math.min(found.size, move.size), point: found.point };
}

/** A move that is sure to part them. The search stops at one that is short enough. */
function shortestMove(a: PlacedSolid, b: PlacedSolid, enough: number): Move {
  const apart = minus(b.pose.origin, a.pose.origin);
  let best: Move = { size: Number.POSITIVE_INFINITY, direction: a.pose.axes[0] };
  for (const direction of partingDirections(a, b)) {
    const first = a.solid.span(turnBack(a.pose, direction));
    const second = b.solid.span(turnBack(b.pose, direction));
    const shift = dot(apart, direction);
    const size = Math.min(first[1] - second[0] - shift, second[1] + shift - first[0]);
    if (size < best.size) best = { size, direction };
    if (size <= enough) break;
  }
  return best;
}

function* partingDirections(a: PlacedSolid, b: PlacedSolid): Generator<Point> {
  yield* a.pose.axes;
  yield* b.pose.axes;
  for (const { solid, pose } of [a, b]) for (const face of solid.directions.faces) yield turn(pose, face);
  for (const first of a.solid.directions.edges ?? []) {
    for (const second of b.solid.directions.edges ?? []) {
      const direction = unit(cross(turn(a.pose, first), turn(b.pose, second)));
      if (direction) yield direction;
    }
  }
}

function centreOf(pieces: readonly Polygon[]): Point | undefined {
  let sum: Point = [0, 0, 0];
  let total = 0;
  for (const piece of pieces) {
    const area = polygonArea(piece);
    sum = plus(sum, times(mean(piece), area));
    total += area;
  }
  return total > 0 ? times(sum, 1 / total) : undefined;
}

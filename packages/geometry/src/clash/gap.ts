import { boxAround, boxesMeet, grown } from "./box.ts";
import { trianglesNear } from "./intrusion.ts";
import type { PlacedSolid } from "./placed-solids.ts";
import { PRECISION } from "./solid.ts";
import { gapBetween, type Measure, normalOf, overlapAlong, type Triangle } from "./triangles.ts";
import { distance, mean, outOf } from "./vectors.ts";

/** The shortest way between two surfaces, if it is shorter than `most`. */
export function gapOf(a: PlacedSolid, b: PlacedSolid, most: number): Measure | undefined {
  if (a.solid.triangleCount > b.solid.triangleCount) return gapOf(b, a, most);
  const { tree } = b.solid;
  const nearestFirst = trianglesNear(a, b, most)
    .map((triangle) => {
      const centre = mean(triangle);
      const radius = Math.max(...triangle.map((corner) => distance(corner, centre)));
      const away = tree.distanceTo(centre, most + radius);
      return { triangle, away, atLeast: away - radius };
    })
    .sort((first, second) => first.away - second.away);
  let best: Measure | undefined;
  let limit = most;
  for (const { triangle, away, atLeast } of nearestFirst) {
    if (limit <= 0) break;
    if (atLeast >= limit) continue;
    const box = boxAround(triangle);
    for (const other of tree.near(grown(box, Math.min(limit, away + PRECISION)))) {
      if (
        !boxesMeet(grown(box, limit), boxAround(other)) ||
        planeParts(triangle, other, limit) ||
        planeParts(other, triangle, limit)
      )
        continue;
      const gap = gapBetween(triangle, other);
      if (gap.size >= limit) continue;
      best = gap;
      // Parallel faces are equally near in many places, and one of them will do.
      limit = gap.size - PRECISION / 20;
    }
  }
  return best && { size: best.size, point: outOf(b.pose, best.point) };
}

function planeParts(triangle: Triangle, other: Triangle, by: number): boolean {
  const normal = normalOf(triangle);
  return normal !== undefined && overlapAlong(triangle, other, normal) <= -by;
}

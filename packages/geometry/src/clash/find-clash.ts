import { type ClashKind, DEFAULT_TOLERANCE } from "#protocol";
import type { Body, Point } from "../mesh.ts";
import { boxesMeet, boxHolds, cornersOf, grown } from "./box.ts";
import { gapOf } from "./gap.ts";
import { greater } from "./intrusion.ts";
import { overlapOf } from "./overlap.ts";
import { boxOf, type PlacedSolid, place } from "./placed-solids.ts";
import { PRECISION } from "./solid.ts";
import type { Measure } from "./triangles.ts";
import { into, mean, outOf } from "./vectors.ts";

/** In metres. */
export interface ClashLimits {
  /** Overlap that does not count. */
  readonly tolerance?: number;
  /** What must stay free between the two. */
  readonly clearance?: number;
}

export interface Contact {
  readonly kind: ClashKind;
  /** How far they overlap or, for the kind `clearance`, by how much it is missed. */
  readonly depth: number;
  /** In the project's frame. */
  readonly point: Point;
}

/** How far a body may stand out of another and still be contained, in metres. */
const CONTAINED_WITHIN = 0.002;
const SAMPLED_TRIANGLES = 200;

/** How two bodies clash, if they do. The answer is the same whichever comes first. */
export function findClash(first: Body, second: Body, { tolerance, clearance }: ClashLimits = {}): Contact | undefined {
  if (!boxesMeet(grown(boxOf(first), clearance ?? PRECISION), boxOf(second))) return undefined;
  const [a, b] = inOrder(first, second) ? [first, second] : [second, first];

  const allowed = tolerance ?? Math.min(DEFAULT_TOLERANCE, clearance ?? DEFAULT_TOLERANCE);
  let overlap: Measure | undefined;
  for (const [one, other] of pairsWithin(a, b, 0))
    overlap = greater(overlap, overlapOf(one, other, overlap?.size ?? allowed));
  if (overlap) {
    const held = [contains(a, b, CONTAINED_WITHIN), contains(b, a, CONTAINED_WITHIN)].filter(Boolean).length;
    return contact(held === 2 ? "duplicate" : held === 1 ? "containment" : "overlap", overlap);
  }
  // A copy of a thin sheet overlaps it by less than any tolerance.
  if (boxHolds(grown(boxOf(b), PRECISION), boxOf(a)) && contains(a, b, PRECISION) && contains(b, a, PRECISION)) {
    return contact("duplicate", { size: 0, point: mean(cornersOf(boxOf(a))) });
  }
  if (clearance === undefined) return undefined;

  let gap: Measure | undefined;
  for (const [one, other] of pairsWithin(a, b, clearance))
    gap = gapOf(one, other, (gap?.size ?? clearance) - PRECISION) ?? gap;
  return gap && contact("clearance", { size: clearance - gap.size, point: gap.point });
}

function contact(kind: ClashKind, { size, point }: Measure): Contact {
  const rounded = (metres: number): number => Math.round(metres * 1e6) / 1e6 + 0;
  return { kind, depth: rounded(size), point: [rounded(point[0]), rounded(point[1]), rounded(point[2])] };
}

/** An order that depends on the bodies alone, since rounding and ties would otherwise favour the first. */
function inOrder(a: Body, b: Body): boolean {
  const [first, second] = [a, b].map((body) => [
    ...boxOf(body),
    body.parts.length,
    ...place(body).solids.flatMap(({ solid, pose }) => [
      solid.triangleCount,
      ...pose.origin,
      ...pose.axes.flat(),
      ...solid.span([1, 2, 3]),
    ]),
  ]);
  const at = first.findIndex((value, index) => value !== second[index]);
  return at < 0 || first[at] < second[at];
}

function* pairsWithin(a: Body, b: Body, margin: number): Generator<[PlacedSolid, PlacedSolid]> {
  const aroundA = grown(boxOf(a), margin);
  const others = place(b).solids.filter(({ box }) => boxesMeet(box, aroundA));
  for (const one of place(a).solids) {
    const reach = grown(one.box, margin);
    for (const other of others) if (boxesMeet(reach, other.box)) yield [one, other];
  }
}

function contains(outer: Body, inner: Body, slack: number): boolean {
  if (!boxHolds(grown(boxOf(outer), slack), boxOf(inner))) return false;
  const holds = (point: Point): boolean =>
    place(outer).solids.some(({ solid, pose, box }) => {
      if (!boxHolds(grown(box, slack), [...point, ...point])) return false;
      const own = into(pose, point);
      return solid.tree.distanceTo(own, slack) < slack || solid.encloses(own);
    });
  return place(inner).solids.every(({ solid, pose }) =>
    solid
      .sample(SAMPLED_TRIANGLES)
      .every((triangle) => [mean(triangle), ...triangle].every((point) => holds(outOf(pose, point)))),
  );
}

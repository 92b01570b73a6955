import { Ref } from "#formats";
import { attributeValue, isA, targetOf } from "../graphs/keyed-graph.ts";
import { NONE } from "../merge/three-way.ts";
import { denoised, type Frame, localFrame, relativeTo, sameFrame, worldFrame } from "../ops/frames.ts";
import { edgesIn } from "../ops/ownership.ts";
import { writePath } from "../ops/paths.ts";
import { ownPlacement, reframe } from "../ops/placement.ts";
import type { Side } from "./side.ts";
import type { FileMerge } from "./values.ts";

/** Where one side has a product. */
interface Spot {
  readonly side: Side;
  readonly placement: number;
  /** The same on all sides that hang it on the same thing. */
  readonly parent: number;
  /** The product that it hangs on. */
  readonly host: number;
  readonly local: Frame;
  readonly world: Frame;
  readonly parentWorld: Frame;
}

/**
 * A placement's numbers mean something only within its parent. Where a side hung a product on something else, a merge
 * by attribute would put it where no one did, so its position is worked out from the side that really moved it.
 */
export function settlePlacements(merge: FileMerge, changed: readonly number[]): void {
  const { base, file, head } = merge.sides;
  if (head === base) return;
  const stranded = [...merge.forgotten].flatMap((host) => {
    const placement = targetOf(base.graph, host, "ObjectPlacement");
    const edges = placement === undefined ? [] : edgesIn(base.graph, placement, "isPlacedBy");
    return edges.map(({ source }) => base.placed(source));
  });
  const settled = new Set<number>();
  const earlier = merge.conflicts.length;
  for (const old of new Set([...changed.map((id) => base.twin(file, id)), ...stranded])) {
    const current = head.twin(base, old);
    const inFile = file.twin(base, old);
    if (merge.forgotten.size === 0 && placementHash(file, inFile) === placementHash(base, old)) continue;
    const was = spotOf(base, old);
    const filed = was && spotOf(file, inFile);
    const is = filed && spotOf(head, current);
    if (was && filed && is && settle(merge, current, was, filed, is)) settled.add(current);
  }
  const standing = merge.conflicts
    .splice(0)
    .filter(
      ({ subject: [side, id], path }, at) =>
        at >= earlier || side !== head || !settled.has(id) || path[1] !== "RelativePlacement",
    );
  for (const conflict of standing) merge.conflicts.push(conflict);
}

const placementHash = (side: Side, product: number): number =>
  side.valueHash(attributeValue(side.graph, product, "ObjectPlacement"));

function spotOf(side: Side, product: number): Spot | undefined {
  const { graph } = side;
  const placement = targetOf(graph, product, "ObjectPlacement");
  if (placement === undefined || !isA(graph, placement, "IfcLocalPlacement")) return undefined;
  const above = targetOf(graph, placement, "PlacementRelTo");
  const local = localFrame(graph, placement);
  const [world, parentWorld] = [worldFrame(graph, placement), worldFrame(graph, above)];
  const parent = side.valueHash(attributeValue(graph, placement, "PlacementRelTo"), "parent");
  const host = above === undefined ? NONE : side.placed(above);
  return local && world && parentWorld && { side, placement, parent, host, local, world, parentWorld };
}

/** False where the merge by attribute is right as it is. */
function settle(merge: FileMerge, product: number, was: Spot, filed: Spot, is: Spot): boolean {
  const { draft } = merge;
  const placement = targetOf(draft.graph, product, "ObjectPlacement");
  if (placement === undefined || !isA(draft.graph, placement, "IfcLocalPlacement")) return false;
  const isRehung = (spot: Spot): boolean => spot.parent !== was.parent;
  const hasMoved = (spot: Spot): boolean =>
    !sameFrame(spot.local, was.local) && !(isRehung(spot) && sameFrame(spot.world, was.world));
  const rehung = [filed, is].filter(isRehung);
  const movers = [filed, is].filter(hasMoved);
  // Deleting a wall hangs its door elsewhere. If the wall stays after all, so does the door's tie to it.
  const keeper = rehung.length === 1 && merge.forgotten.has(was.host) ? (isRehung(is) ? filed : is) : undefined;
  if (keeper) {
    const host = keeper === is ? is.host : merge.transfer.instance(filed.host);
    const above = targetOf(draft.graph, host, "ObjectPlacement");
    if (above === undefined) return false;
    writePath(draft, ownPlacement(draft, product, placement), ["PlacementRelTo"], new Ref(above));
  } else {
    const isRewritten = ({ side, placement: id }: Spot): boolean => side.hash(id) !== was.side.hash(was.placement);
    if (!isRewritten(filed) || !isRewritten(is)) return false;
    if (movers.length === 2 && rehung.length === 0) return false;
  }

  const place = { subject: [is.side, product] as const, path: ["ObjectPlacement"] };
  const hanger =
    keeper ?? (rehung.length === 1 ? rehung[0] : rehung.length === 2 && merge.fileWins(place) ? filed : is);
  let mover = movers.at(0) ?? hanger;
  if (movers.length === 2) {
    const values = [new Ref(was.placement), new Ref(filed.placement), new Ref(is.placement)] as const;
    mover = sameFrame(filed.world, is.world) ? hanger : merge.conflict(place, values) ? filed : is;
  }
  const own = ownPlacement(draft, product, targetOf(draft.graph, product, "ObjectPlacement") ?? placement);
  const merged = localFrame(draft.graph, own);
  // With its numbers as they were, it went along to the new parent, and takes the other side's move there.
  const wentAlong = !keeper && rehung.every(({ local }) => sameFrame(local, was.local));
  const wanted = wentAlong ? mover.local : frameWithin(hanger, mover);
  if (merged && !sameFrame(merged, wanted)) reframe(draft, own, merged, wanted);
  return true;
}

/** Where `mover` has the product, relative to what `hanger` hung it on. */
function frameWithin(hanger: Spot, mover: Spot): Frame {
  if (hanger.parent === mover.parent) return mover.local;
  const parent = spotOf(mover.side, mover.side.twin(hanger.side, hanger.host))?.world ?? hanger.parentWorld;
  const frame = relativeTo(parent, mover.world);
  const scale = Math.max(Math.hypot(...mover.world.origin), Math.hypot(...parent.origin));
  return { ...frame, origin: denoised(frame.origin, scale) };
}

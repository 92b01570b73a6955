import { Ref, refsIn } from "#formats";
import { isA, type KeyedGraph, targetOf, typeName } from "../graphs/keyed-graph.ts";
import { isSet, PARENT } from "../merge/traits.ts";
import { within } from "../merge/values.ts";
import { denoised, type Frame, localFrame, relativeTo, sameFrame, worldFrame } from "../ops/frames.ts";
import { edgesIn } from "../ops/ownership.ts";
import { reframe } from "../ops/placement.ts";
import { ownersOfSet } from "../reading/properties.ts";
import { slotsOf } from "../revert/content.ts";
import type { Place } from "../revert/reversal.ts";
import { ValueReverter } from "../revert/values.ts";
import { Digests } from "./digest.ts";

/** Where one version has a placement. */
interface Spot {
  readonly graph: KeyedGraph;
  readonly parent: number | undefined;
  readonly local: Frame;
  readonly world: Frame;
}

/** Merges the values of two lines of work. Neither is the later one, so an edit counts only for whom it was made. */
export class BranchValues extends ValueReverter {
  private readonly digests = new Digests();

  /** Merges an entity that both sides made under one key. With no base, each attribute in which they differ conflicts. */
  twin(id: number): void {
    const { was, now, draft } = this.reversal;
    const place = { id, path: [] };
    if (was.keywordOf(id) !== now.keywordOf(id)) {
      if (this.wins(within(place, "type"), typeName(now, id), typeName(was, id))) this.giveOldClass(id);
    }
    const [slots, theirSlots] = [slotsOf(draft.graph, id), slotsOf(now, id)];
    for (const [name, ourIndex] of slotsOf(was, id)) {
      const [index, theirIndex] = [slots.get(name), theirSlots.get(name)];
      if (index === undefined || theirIndex === undefined) continue;
      const [ours, theirs] = [was.attribute(id, ourIndex), now.attribute(id, theirIndex)];
      const unordered = name === "HasPropertySets";
      if (ours === null || this.digests.of(was, ours, unordered) === this.digests.of(now, theirs, unordered)) continue;
      if (unordered) {
        const sets = this.members([[], refsIn(ours), refsIn(theirs)], place);
        draft.set(
          id,
          index,
          sets.map((set) => new Ref(set)),
        );
      } else if (theirs === null || this.wins(within(place, name), this.show(now, theirs), this.show(was, ours))) {
        draft.set(id, index, this.restorer.value(ours, name));
      }
    }
  }

  protected override isMissed(ours: number, base: number): boolean {
    return !this.same(this.reversal.was, ours, this.reversal.made, base);
  }

  protected override isOthers(): boolean {
    return false;
  }

  protected override isForAll(id: number): boolean {
    const { was, now } = this.reversal;
    const usersIn = (graph: KeyedGraph): number[] =>
      isSet(was, id) ? ownersOfSet(graph, id) : edgesIn(graph, id, "uses").map(({ source }) => source);
    const ours = new Set(usersIn(was));
    return usersIn(now).every((user) => ours.has(user)) && super.isForAll(id);
  }

  protected override attributes(
    ours: number,
    base: number,
    target: number,
    place: Place,
    except?: readonly string[],
  ): void {
    if (!this.mergePlacement(ours, base, target, place)) super.attributes(ours, base, target, place, except);
  }

  /**
   * A placement's numbers mean something only within its parent. Where a side hung it on something else, a merge by
   * attribute would put it where no one did. False where that merge is right.
   */
  private mergePlacement(ours: number, base: number, target: number, place: Place): boolean {
    const { was, made, now, draft } = this.reversal;
    if (!isA(was, ours, "IfcLocalPlacement")) return false;
    const theirs = now.has(target) ? target : (draft.origins.get(target) ?? target);
    const [old, our, their] = [spotOf(made, base), spotOf(was, ours), spotOf(now, theirs)];
    if (!old || !our || !their || (our.parent === old.parent && their.parent === old.parent)) return false;
    const isRehung = (spot: Spot): boolean => spot.parent !== old.parent;
    const isRewritten = (spot: Spot): boolean => isRehung(spot) || !sameFrame(spot.local, old.local);
    if (!isRewritten(our) || !isRewritten(their)) return false;
    const hasMoved = (spot: Spot): boolean => !isRehung(spot) || !sameFrame(spot.world, old.world);
    const movers = [our, their].filter(hasMoved);
    const isContested =
      (movers.length === 2 && !sameFrame(our.world, their.world)) ||
      (isRehung(our) && isRehung(their) && our.parent !== their.parent);
    const winner =
      isContested && this.wins(place, this.show(now, new Ref(theirs)), this.show(was, new Ref(ours))) ? our : their;
    const hanger = isRehung(our) === isRehung(their) ? winner : isRehung(our) ? our : their;
    const mover = movers.length === 1 ? movers[0] : winner;
    if (hanger === our) {
      const { index } = draft.attributeOf(target, PARENT);
      draft.set(target, index, this.restorer.value(was.attribute(ours, index), PARENT));
    }
    const wanted = hanger.parent === mover.parent ? mover.local : frameWithin(hanger, mover);
    if (!sameFrame(their.local, wanted)) reframe(draft, target, their.local, wanted);
    return true;
  }
}

function spotOf(graph: KeyedGraph, placement: number): Spot | undefined {
  if (!isA(graph, placement, "IfcLocalPlacement")) return undefined;
  const [local, world] = [localFrame(graph, placement), worldFrame(graph, placement)];
  return local && world && { graph, parent: targetOf(graph, placement, PARENT), local, world };
}

/** Where `mover` has the placement, relative to what `hanger` hung it on. */
function frameWithin(hanger: Spot, mover: Spot): Frame {
  const parent = worldFrame(mover.graph, hanger.parent) ?? worldFrame(hanger.graph, hanger.parent) ?? mover.world;
  const frame = relativeTo(parent, mover.world);
  const scale = Math.max(Math.hypot(...mover.world.origin), Math.hypot(...parent.origin));
  return { ...frame, origin: denoised(frame.origin, scale) };
}

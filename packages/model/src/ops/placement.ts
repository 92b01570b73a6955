import { Ref } from "#formats";
import { say } from "#messages/edits";
import type { Graph } from "../graph.ts";
import { isA, targetOf } from "../graphs/keyed-graph.ts";
import {
  ADHERING,
  AGGREGATION,
  CONTAINMENT,
  FILLING,
  isSpatial,
  membersOf,
  NESTING,
  PORTS,
  PROJECTING,
  referrersBy,
  VOIDING,
} from "../reading/relations.ts";
import type { Draft } from "./draft.ts";
import { denoised, type Frame, into, localFrame, relativeTo, sum, type Vector, worldFrame } from "./frames.ts";
import { locate, takeOwnership, writePath } from "./paths.ts";
import { OpRefusal } from "./refusal.ts";

const SAME_DIRECTION = 1e-12;

export function move(draft: Draft, id: number, by: Vector): void {
  const { graph } = draft;
  const refuse = (cause: string): OpRefusal => new OpRefusal("CannotMove", `${draft.label(id)} ${cause}`, id);
  const placement = targetOf(graph, id, "ObjectPlacement");
  if (placement === undefined) throw refuse(say("noPlacement"));
  draft.require(placement, "IfcLocalPlacement", say("followsGrid"));
  const parent = worldFrame(graph, targetOf(graph, placement, "PlacementRelTo"));
  const local = localFrame(graph, placement);
  if (!parent || !local) throw refuse(say("placementUnknown"));
  if (by.every((distance) => distance === 0)) return;
  const turned = parent.x[0] !== 1 || parent.z[2] !== 1;
  const location = sum(local.origin, turned ? denoised(into(parent, by), Math.hypot(...by)) : by);
  if (!location.every(Number.isFinite)) throw refuse(say("beyondNumbers"));
  position(draft, ownPlacement(draft, id, placement), location);
}

/** Ties an entity's placement to its new container's, unless it hangs on another element, as a door on its opening. */
export function placeIn(draft: Draft, id: number, container: number): void {
  const { graph } = draft;
  const placement = targetOf(graph, id, "ObjectPlacement");
  if (placement === undefined || !isA(graph, placement, "IfcLocalPlacement")) return;
  const from = targetOf(graph, placement, "PlacementRelTo");
  const to = targetOf(graph, container, "ObjectPlacement");
  if (from === to || to === placement || (from !== undefined && hangsOnElement(draft, from))) return;
  if (worldFrame(graph, placement) && worldFrame(graph, to)) rebase(draft, ownPlacement(draft, id, placement), to);
}

/** Makes a placement relative to another, with its place in the world unchanged. False if that is unknown. */
export function rebase(draft: Draft, placement: number, parent: number | undefined): boolean {
  const { graph } = draft;
  const world = worldFrame(graph, placement);
  const parentWorld = worldFrame(graph, parent);
  const old = localFrame(graph, placement);
  if (!world || !parentWorld || !old || !isA(graph, placement, "IfcLocalPlacement")) return false;
  const frame = relativeTo(parentWorld, world);
  const origin = denoised(frame.origin, Math.max(Math.hypot(...world.origin), Math.hypot(...parentWorld.origin)));
  writePath(draft, placement, ["PlacementRelTo"], parent === undefined ? null : new Ref(parent));
  reframe(draft, placement, old, { ...frame, origin });
  return true;
}

/** Gives a placement another frame within its parent. Axes that point as before are not rewritten. */
export function reframe(draft: Draft, placement: number, old: Frame, { origin, x, z }: Frame): void {
  const same = (a: Vector, b: Vector): boolean => a.every((value, axis) => Math.abs(value - b[axis]) < SAME_DIRECTION);
  if (same(x, old.x) && same(z, old.z)) position(draft, placement, origin);
  else replaceAxes(draft, placement, origin, z, x);
}

/** Stops at the first product, since a storey's placement has a referrer for everything on it. */
function hangsOnElement({ graph }: Draft, placement: number): boolean {
  for (const { source } of graph.referrers(placement)) {
    if (isA(graph, source, "IfcProduct")) return !isSpatial(graph, source);
  }
  return false;
}

/** The entity's placement, copied if others share it. Then all that it holds goes with the copy. */
export function ownPlacement(draft: Draft, id: number, placement: number): number {
  const { graph } = draft;
  if (referrersBy(graph, placement, "IfcProduct", "ObjectPlacement").length < 2) return placement;
  const own = takeOwnership(draft, locate(draft, id, ["ObjectPlacement"], false), placement);
  const successors = new Map([[placement, own]]);
  const parts = new Set(partsOf(graph, id));
  for (const part of parts) {
    for (const inner of partsOf(graph, part)) parts.add(inner);
    const placed = targetOf(graph, part, "ObjectPlacement");
    if (placed === undefined || part === id) continue;
    const successor = successors.get(placed);
    const parent = successors.get(targetOf(graph, placed, "PlacementRelTo") ?? -1);
    if (successor !== undefined) writePath(draft, part, ["ObjectPlacement"], new Ref(successor));
    else if (parent !== undefined) {
      writePath(draft, part, ["ObjectPlacement", "PlacementRelTo"], new Ref(parent));
      successors.set(placed, targetOf(graph, part, "ObjectPlacement") ?? placed);
    }
  }
  return own;
}

function partsOf(graph: Graph, id: number): number[] {
  const kinds = [VOIDING, FILLING, PROJECTING, ADHERING, PORTS, NESTING, AGGREGATION, CONTAINMENT];
  return kinds.flatMap((kind) => membersOf(graph, id, kind));
}

function position(draft: Draft, placement: number, location: Vector): void {
  const axes = targetOf(draft.graph, placement, "RelativePlacement");
  const flat = axes !== undefined && isA(draft.graph, axes, "IfcAxis2Placement2D");
  const frame = flat && location[2] !== 0 ? localFrame(draft.graph, placement) : undefined;
  if (frame) replaceAxes(draft, placement, location, frame.z, frame.x);
  else writePath(draft, placement, ["RelativePlacement", "Location", "Coordinates"], location.slice(0, flat ? 2 : 3));
}

function replaceAxes(draft: Draft, placement: number, origin: Vector, z: Vector, x: Vector): void {
  const direction = (ratios: Vector): Ref =>
    new Ref(draft.create("IfcDirection", { DirectionRatios: denoised(ratios, 0.1) }));
  const Location = new Ref(draft.create("IfcCartesianPoint", { Coordinates: [...origin] }));
  const axes = draft.create("IfcAxis2Placement3D", { Location, Axis: direction(z), RefDirection: direction(x) });
  writePath(draft, placement, ["RelativePlacement"], new Ref(axes));
}

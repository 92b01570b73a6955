import type { Difference } from "#protocol";
import { type KeyedGraph, targetOf } from "../graphs/keyed-graph.ts";
import { type Frame, into, localFrame, worldFrame } from "../ops/frames.ts";
import { referrersBy } from "../reading/relations.ts";
import { openingOf } from "../reading/ties.ts";

type Movement = Pick<Difference, "moved" | "rotated">;

/**
 * How a product moved in the world. It is empty for one that only followed what it is placed on, as a door follows
 * its wall, and undefined where a placement cannot be worked out.
 */
export function movementOf(before: KeyedGraph, old: number, after: KeyedGraph, now: number): Movement | undefined {
  const [was, is] = [placingOf(before, old), placingOf(after, now)];
  if (!was || !is) return undefined;
  const followed = was.hosts.length + is.hosts.length === 0 ? was.parent === is.parent : sharesHost(was, is);
  if (followed && Object.keys(between(was.local, is.local)).length === 0 && !openingMoved(before, old, after, now))
    return {};
  return between(was.world, is.world);
}

/** A door is moved by moving its opening. */
function openingMoved(before: KeyedGraph, old: number, after: KeyedGraph, now: number): boolean {
  const [was, is] = [openingOf(before, old)?.target, openingOf(after, now)?.target];
  // In a faulty file an opening may fill an opening.
  if (was === undefined || is === undefined || openingOf(after, is)) return false;
  return Object.keys(movementOf(before, was, after, is) ?? {}).length > 0;
}

interface Placing {
  readonly local: Frame;
  readonly world: Frame;
  readonly parent: number | undefined;
  /** The keys of the products that it is placed on. */
  readonly hosts: string[];
}

const sharesHost = (a: Placing, b: Placing): boolean => a.hosts.some((key) => b.hosts.includes(key));

function placingOf(graph: KeyedGraph, product: number): Placing | undefined {
  const placement = targetOf(graph, product, "ObjectPlacement");
  if (placement === undefined) return undefined;
  const [local, world] = [localFrame(graph, placement), worldFrame(graph, placement)];
  const parent = targetOf(graph, placement, "PlacementRelTo");
  const hosts = parent === undefined ? [] : referrersBy(graph, parent, "IfcProduct", "ObjectPlacement");
  return local && world && { local, world, parent, hosts: hosts.map((id) => graph.keyOf(id)) };
}

/** To a millionth of the length unit and a ten-thousandth of a degree, which hides the noise of arithmetic. */
function between(old: Frame, now: Frame): Movement {
  const moved = now.origin.map((value, axis) => Number((value - old.origin[axis]).toFixed(6)) + 0);
  const trace = into(old, now.x)[0] + into(old, now.y)[1] + into(old, now.z)[2];
  const radians = Math.acos(Math.min(1, Math.max(-1, (trace - 1) / 2)));
  const rotated = Number(((radians * 180) / Math.PI).toFixed(4));
  return { ...(moved.some(Boolean) && { moved }), ...(rotated > 0 && { rotated }) };
}

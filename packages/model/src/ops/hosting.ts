import type { Graph } from "../graph.ts";
import { targetOf } from "../graphs/keyed-graph.ts";
import {
  AGGREGATION,
  CONTAINMENT,
  containerOf,
  FILLING,
  isSpatial,
  membersOf,
  nearestOfClass,
  tiesOf,
} from "../reading/relations.ts";
import { HOSTING, hostOf, openingOf } from "../reading/ties.ts";
import type { Draft } from "./draft.ts";
import { type Vector, worldFrame } from "./frames.ts";
import { move, placeIn } from "./placement.ts";
import { contain } from "./relating.ts";

/**
 * Moves each element with its openings and their doors, or a door with its opening. Exporters place these relative to
 * each other or to the storey, so each is moved only if its placement did not follow by itself.
 */
export function moveWithHosted(draft: Draft, ids: readonly number[], by: Vector): void {
  const { graph, moving } = draft;
  const hostFirst = ids.flatMap((id) => {
    const opening = openingToMove(draft, id);
    const others = opening === undefined ? hostedBy(graph, id, (each) => !moving.has(each)) : [opening];
    const placed = others.filter((each) => placementsOf(graph, each).length > 0 && originOf(graph, each));
    // Of two that share a placement the host goes first, since it hands its own copy on.
    return opening === undefined ? [id, ...placed] : [...placed, id];
  });
  const starts = new Map(hostFirst.map((each) => [each, originOf(graph, each)]));
  const depths = new Map(hostFirst.map((each) => [each, placementsOf(graph, each).length]));
  for (const [each] of [...depths].sort(([, a], [, b]) => a - b)) {
    if (String(originOf(graph, each)) === String(starts.get(each))) move(draft, each, by);
  }
}

/** An opening that holds other doors too stays, and so does one that other ops of the commit move. */
function openingToMove({ graph, moving }: Draft, door: number): number | undefined {
  const opening = openingOf(graph, door)?.target;
  if (opening === undefined || moving.has(opening)) return undefined;
  if (membersOf(graph, opening, FILLING).length > 1) return undefined;
  const placement = targetOf(graph, opening, "ObjectPlacement") ?? -1;
  const hangsOnIt = placementsOf(graph, door).includes(placement);
  return hangsOnIt || !moving.has(hostOf(graph, door)?.target ?? -1) ? opening : undefined;
}

/** Puts an element in another container, and with it the doors and openings that were on its storey. */
export function containWithHosted(draft: Draft, id: number, container: number): void {
  const { graph } = draft;
  const old = containerOf(graph, id)?.target;
  const [from, to] = [storeyAround(graph, old), storeyAround(graph, container)];
  const hosted = isSpatial(graph, id) ? [] : hostedBy(graph, id, () => true);
  const following = hosted.filter((each) => {
    const own = tiesOf(graph, each, CONTAINMENT).at(0)?.target;
    return (
      own !== undefined && (own === old || (from !== undefined && from !== to && storeyAround(graph, own) === from))
    );
  });
  for (const each of [id, ...following]) {
    contain(draft, each, container);
    placeIn(draft, each, container);
  }
}

/** The openings and other features of an element and of its parts, and what fills them. */
function hostedBy(graph: Graph, id: number, isTaken: (id: number) => boolean): number[] {
  const hosted = new Set<number>();
  const reached = new Set([id]);
  for (const host of reached) {
    const features = [...HOSTING, FILLING].flatMap((kind) => membersOf(graph, host, kind)).filter(isTaken);
    const parts = isSpatial(graph, host) ? [] : membersOf(graph, host, AGGREGATION).filter(isTaken);
    for (const feature of features) if (feature !== id) hosted.add(feature);
    for (const each of [...features, ...parts]) reached.add(each);
  }
  return [...hosted];
}

const storeyAround = (graph: Graph, place: number | undefined): number | undefined =>
  place === undefined ? undefined : nearestOfClass(graph, place, "IfcBuildingStorey");

/** A product's placement, the one that this is relative to, and so on. */
function placementsOf(graph: Graph, id: number): number[] {
  const own = targetOf(graph, id, "ObjectPlacement");
  const chain = new Set(own === undefined ? [] : [own]);
  for (const placement of chain) chain.add(targetOf(graph, placement, "PlacementRelTo") ?? placement);
  return [...chain];
}

const originOf = (graph: Graph, id: number): Vector | undefined =>
  worldFrame(graph, targetOf(graph, id, "ObjectPlacement"))?.origin;

import { Int } from "#formats";
import type { Graph } from "../graph.ts";
import { attributeValue, isA, targetOf } from "../graphs/keyed-graph.ts";
import { AGGREGATION, isSpatial, membersOf, nearestOfClass } from "../reading/relations.ts";
import type { Draft } from "./draft.ts";
import { denoised, worldFrame } from "./frames.ts";

/** Relative. Exporters round an elevation and its placement apart. */
const SAME_HEIGHT = 1e-6;

/** An attribute that repeats how high a placement is. */
interface Level {
  readonly id: number;
  readonly attribute: string;
  readonly value: number;
  /** Counted from the world's zero, and not from the building's. */
  readonly absolute: boolean;
  readonly height: number;
}

/** Carries out an action that may raise a site, a building or a storey, and changes their elevations by as much. */
export function keepingElevations(draft: Draft, ids: readonly number[], action: () => void): void {
  const { graph } = draft;
  const levels = levelsIn(
    graph,
    ids.filter((id) => isSpatial(graph, id)),
  );
  action();
  for (const { id: place, attribute, value, absolute, height } of levels) {
    if (draft.stated.get(place)?.has(attribute)) continue;
    const now = heightOf(graph, place, absolute) ?? height;
    const [rise, raised] = denoised([now - height, value + (now - height), 0], Math.hypot(value, now, height));
    if (rise !== 0) draft.set(place, draft.attributeOf(place, attribute).index, raised);
  }
}

function levelsIn(graph: Graph, ids: readonly number[]): Level[] {
  const places = new Set(ids);
  for (const place of places) for (const part of membersOf(graph, place, AGGREGATION)) places.add(part);
  const ofClass = (type: string): number[] => [...places].filter((place) => isA(graph, place, type));
  const storeys = ofClass("IfcBuildingStorey").flatMap((storey) => storeyLevel(graph, storey) ?? []);
  // Where the storeys count from the world's zero they take the rise, which must not be counted twice.
  const counted = new Set(storeys.filter(({ absolute }) => absolute).map((storey) => buildingOf(graph, storey.id)));
  const buildings = ofClass("IfcBuilding").filter((building) => !counted.has(building));
  return [...storeys, ...buildings.flatMap((building) => levelOf(graph, building, "ElevationOfRefHeight", true) ?? [])];
}

/** IFC counts a storey's elevation from its building's zero. Some exporters write its height in the world instead. */
function storeyLevel(graph: Graph, storey: number): Level | undefined {
  const [relative, absolute] = [false, true].map((from) => levelOf(graph, storey, "Elevation", from));
  const fits = (level?: Level): boolean =>
    level !== undefined && Math.abs(level.value - level.height) <= SAME_HEIGHT * Math.max(1, Math.abs(level.height));
  return !relative || (fits(absolute) && !fits(relative)) ? absolute : relative;
}

function levelOf(graph: Graph, id: number, attribute: string, absolute: boolean): Level | undefined {
  const stored = attributeValue(graph, id, attribute);
  const value = stored instanceof Int ? stored.value : stored;
  const height = heightOf(graph, id, absolute);
  return typeof value === "number" && height !== undefined ? { id, attribute, value, absolute, height } : undefined;
}

function heightOf(graph: Graph, id: number, absolute: boolean): number | undefined {
  const inWorld = (place: number): number | undefined =>
    worldFrame(graph, targetOf(graph, place, "ObjectPlacement"))?.origin[2];
  const building = absolute ? undefined : buildingOf(graph, id);
  const [own, zero] = [inWorld(id), building === undefined ? 0 : inWorld(building)];
  if (own === undefined || zero === undefined) return undefined;
  return denoised([own - zero, 0, 0], Math.hypot(own, zero))[0];
}

const buildingOf = (graph: Graph, id: number): number | undefined => nearestOfClass(graph, id, "IfcBuilding");

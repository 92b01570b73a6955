import type { Graph } from "../graph.ts";
import { isA, targetOf } from "../graphs/keyed-graph.ts";
import { type Frame, localFrame, relativeTo, type Vector, WORLD, within } from "../ops/frames.ts";
import { AGGREGATION, FILLING, materialOf, membersOf, tiesOf, VOIDING } from "../reading/relations.ts";
import { frameOnGrid, gridPlacementOf } from "./grid-placement.ts";
import { bodiesOf } from "./products.ts";

/** All that a product's shape is made from. Its hash and its file are both read from this, so they agree. */
export interface Recipe {
  readonly bodies: readonly number[];
  readonly material: number | undefined;
  /** Where it stands in the model, in the model's unit. */
  readonly frame: Frame;
  /** Of a placement that only the mesher can work out, as along an alignment. The shape is then in the model's axes. */
  readonly placement?: number;
  /** Each has a frame within the product's, or else a placement. */
  readonly openings: readonly {
    readonly bodies: readonly number[];
    readonly frame?: Frame;
    readonly placement?: number;
  }[];
}

/** Openings are placed to a tenth of a micrometre, which hides the noise that a move leaves. */
const STEPS_PER_METRE = 1e7;
const STEPS_PER_DIRECTION = 1e10;

export function recipeOf(graph: Graph, product: number, metres: number): Recipe {
  const bodies = bodiesOf(graph, product);
  const material = materialOf(graph, product)?.target;
  const placement = targetOf(graph, product, "ObjectPlacement");
  const frame = placedFrame(graph, placement);
  const openings = openingsOf(graph, product)
    .map((id) => ({ bodies: bodiesOf(graph, id), placement: targetOf(graph, id, "ObjectPlacement") }))
    .filter((opening) => opening.bodies.length > 0);
  const framed = openings.flatMap((opening) => {
    const world = placedFrame(graph, opening.placement);
    if (!frame || !world) return [];
    const relative = placedFrame(graph, opening.placement, placement) ?? relativeTo(frame, world);
    return [{ bodies: opening.bodies, frame: rounded(relative, metres) }];
  });
  if (frame && framed.length === openings.length) return { bodies, material, frame, openings: framed };
  return { bodies, material, frame: WORLD, placement, openings };
}

/** In the model, or else within `base`, and then undefined if it does not hang on that. */
export function placedFrame(graph: Graph, placement: number | undefined, base?: number): Frame | undefined {
  const seen = new Set<number>();
  let frame = WORLD;
  for (let at = placement; at !== base; ) {
    if (at === undefined || seen.has(at)) return undefined;
    seen.add(at);
    const onGrid = isA(graph, at, "IfcGridPlacement");
    const local = onGrid ? frameOnGrid(graph, at) : localFrame(graph, at);
    if (!local) return undefined;
    frame = within(local, frame);
    at = targetOf(graph, at, "PlacementRelTo") ?? (onGrid ? gridPlacementOf(graph, at) : undefined);
  }
  return frame.origin.every(Number.isFinite) ? frame : undefined;
}

/** Column by column. */
export function matrixOf({ origin, x, y, z }: Frame, metres: number): number[] {
  return [...x, 0, ...y, 0, ...z, 0, ...origin.map((value) => value * metres), 1].map((value) => value + 0);
}

/** The openings of a layered wall cut its parts too, but for a part that fills one. */
function openingsOf(graph: Graph, product: number): number[] {
  const wholes = new Set([product]);
  for (const id of wholes) {
    for (const { target } of tiesOf(graph, id, AGGREGATION)) if (isA(graph, target, "IfcElement")) wholes.add(target);
  }
  const filled = [...wholes].flatMap((id) => tiesOf(graph, id, FILLING).map(({ target }) => target));
  return [...wholes].flatMap((id) => membersOf(graph, id, VOIDING)).filter((id) => !filled.includes(id));
}

function rounded({ origin, x, y, z }: Frame, metres: number): Frame {
  const to = (steps: number, [a, b, c]: Vector): Vector => [
    Math.round(a * steps) / steps + 0,
    Math.round(b * steps) / steps + 0,
    Math.round(c * steps) / steps + 0,
  ];
  const steps = 10 ** Math.round(Math.log10(STEPS_PER_METRE * Math.abs(metres)));
  return {
    origin: to(steps, origin),
    x: to(STEPS_PER_DIRECTION, x),
    y: to(STEPS_PER_DIRECTION, y),
    z: to(STEPS_PER_DIRECTION, z),
  };
}

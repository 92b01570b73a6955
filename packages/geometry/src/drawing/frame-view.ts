import { cross, dot } from "#measures";
import type { Camera, View } from "#protocol";
import { type Box, boxAround, boxesMeet, cornersOf, grown } from "../clash/box.ts";
import { distance, minus, plus, span, times } from "../clash/vectors.ts";
import type { Point } from "../mesh.ts";
import { boxAroundAll, type DrawnBody, largestOf, middleOf, radiusOf } from "./drawn-body.ts";
import { ASPECT_RATIO, rasterOf, type Subject } from "./picture.ts";
import { Projection } from "./projection.ts";
import { isInFront, Raster } from "./raster.ts";

type Planes = NonNullable<View["clippingPlanes"]>;

/** The narrowest that BCF 2.1 allows, in degrees. */
const FIELD_OF_VIEW = 45;
/** In metres: the most that is framed around a spot, and the least distance from a small element. */
const [AROUND_SPOT, LEAST_DISTANCE] = [1, 1.5];
/** Each way of looking is tried on a picture this small, with the largest bodies only. */
const [TRIAL_WIDTH, TRIAL_HEIGHT, TRIAL_TRIANGLES] = [64, 48, 12_000];
/** Nothing more is cut away once this share is seen of what could be seen without any surroundings. */
const SEEN_ENOUGH = 0.72;
const MAX_ROUNDS = 3;
/** In metres, between a cut and the face beside it. */
const CLEARANCE = 0.005;

/** In degrees from the element's own axes, with how much each is liked. From above a corner reads best. */
const DIRECTIONS = [
  ...[-60, -120, 60, 120, -30, -150, 30, 150].map((turn) => ({ turn, rise: 25, liking: 1 })),
  ...[-60, 120].map((turn) => ({ turn, rise: 55, liking: 0.85 })),
  ...[-60, 120].map((turn) => ({ turn, rise: -20, liking: 0.75 })),
];

/**
 * A camera that frames the marked, from the side where most of them is seen. If they are hidden from all sides, it adds
 * clipping planes, unless the caller has its own. With nothing marked it frames all. Undefined if there is nothing.
 */
export function frameView(
  { marked, others, point }: Subject,
  ownPlanes: Planes = [],
): Pick<View, "camera" | "clippingPlanes"> | undefined {
  const framed = marked.length > 0 ? marked : others;
  if (framed.length === 0) return undefined;
  const whole = boxAroundAll(framed);
  const box = point ? grown(boxAround([point]), Math.min(AROUND_SPOT, 2 * radiusOf(whole))) : whole;
  const cameraFrom = ({ turn, rise }: (typeof DIRECTIONS)[number]): Camera =>
    cameraOn(box, framed[0].heading + radians(turn), radians(rise), marked.length > 0 ? 1.3 : 1.05);
  if (marked.length === 0) return viewOf(cameraFrom(DIRECTIONS[0]), ownPlanes);

  const middle = middleOf(box);
  const cameras = DIRECTIONS.map(cameraFrom);
  const reach = boxAround([...cornersOf(box), ...cameras.map(({ position: [x, y, z] }): Point => [x, y, z])]);
  const targets = largestOf(marked, TRIAL_TRIANGLES, (body) => radiusOf(body.box));
  const near = others.filter((body) => boxesMeet(body.box, reach));
  const obstacles = largestOf(
    near,
    TRIAL_TRIANGLES,
    // A plain wall hides more than a washbasin, and for far fewer triangles.
    (body) => radiusOf(body.box) / (distance(middleOf(body.box), middle) + 1) / Math.sqrt(body.triangles),
  );
  const top = Math.min(box[5], whole[5]);
  // A cut just above a beam would go through the slab that rests on it, whose underside would still hide it.
  const isCovered = top - whole[2] > 2 * CLEARANCE && near.some((body) => Math.abs(body.box[2] - top) <= CLEARANCE);
  const height = isCovered ? top - CLEARANCE : top + CLEARANCE;
  const above: Planes = [{ location: [middle[0], middle[1], height], direction: [0, 0, 1] }];
  const cuts: ((camera: Camera) => Planes)[] =
    ownPlanes.length > 0
      ? [() => ownPlanes]
      : [() => [], () => above, (camera) => [...above, planeBefore(box, camera)]];

  // The chosen view is checked against all that is near, and chosen again if a body that was left out spoils it.
  for (let round = 1; ; round++) {
    const view = bestView(cameras, cuts, targets, obstacles);
    const overlooked =
      round < MAX_ROUNDS ? hiding(view, targets, near).filter((body) => !obstacles.includes(body)) : [];
    if (overlooked.length === 0) return view;
    obstacles.push(...overlooked);
  }
}

/** `cuts` go from the least to the most. */
function bestView(
  cameras: readonly Camera[],
  cuts: readonly ((camera: Camera) => Planes)[],
  targets: readonly DrawnBody[],
  obstacles: readonly DrawnBody[],
): View {
  let best = { camera: cameras[0], clippingPlanes: cuts[0](cameras[0]), seen: 0 };
  let unhidden = 0;
  for (const cut of cuts) {
    // A further cut must gain something, since it takes away what tells where the elements are.
    const toBeat = best.seen * 1.1;
    for (const [index, camera] of cameras.entries()) {
      const clippingPlanes = cut(camera);
      const [seen, all] = trial(camera, clippingPlanes, targets, obstacles).map((it) => it * DIRECTIONS[index].liking);
      unhidden = Math.max(unhidden, all);
      if (seen > Math.max(toBeat, best.seen)) best = { camera, clippingPlanes, seen };
    }
    if (best.seen >= unhidden * SEEN_ENOUGH) break;
  }
  return viewOf(best.camera, best.clippingPlanes);
}

/** The bodies that each hide a tenth or more of the targets. */
function hiding({ camera, clippingPlanes }: View, targets: readonly DrawnBody[], bodies: DrawnBody[]): DrawnBody[] {
  const projection = camera && Projection.of(camera, clippingPlanes, TRIAL_WIDTH, TRIAL_HEIGHT);
  if (!projection) return [];
  const [front, back] = [new Raster(projection).draw(targets), rasterOf(bodies, projection)];
  const hidden = new Map<DrawnBody, number>();
  let all = 0;
  for (let at = 0; at < front.surface.length; at++) {
    if (front.surface[at] === 0) continue;
    all++;
    const { body } = back.surfaces[back.surface[at]];
    if (body && !isInFront(front, back, at)) hidden.set(body, (hidden.get(body) ?? 0) + 1);
  }
  return [...hidden].flatMap(([body, pixels]) => (pixels >= all / 10 ? body : []));
}

const viewOf = (camera: Camera, clippingPlanes: Planes): View =>
  clippingPlanes.length > 0 ? { camera, clippingPlanes } : { camera };
const radians = (degrees: number): number => (degrees * Math.PI) / 180;
const rounded = (point: Point): number[] => point.map((value) => Math.round(value * 1e6) / 1e6 + 0);

/** As near as it can be with the box, and a margin, in the picture. */
function cameraOn(box: Box, turn: number, rise: number, margin: number): Camera {
  const back: Point = [Math.cos(turn) * Math.cos(rise), Math.sin(turn) * Math.cos(rise), Math.sin(rise)];
  const right: Point = [-Math.sin(turn), Math.cos(turn), 0];
  const up = cross(back, right);
  const middle = middleOf(box);
  const slope = Math.tan(radians(FIELD_OF_VIEW / 2)) / margin;
  const distances = cornersOf(box).map((corner) => {
    const from = minus(corner, middle);
    return dot(from, back) + Math.max(Math.abs(dot(from, right)) / ASPECT_RATIO, Math.abs(dot(from, up))) / slope;
  });
  return {
    kind: "perspective",
    position: rounded(plus(middle, times(back, Math.max(LEAST_DISTANCE, ...distances)))),
    direction: rounded(times(back, -1)),
    up: rounded(up),
    fieldOfView: FIELD_OF_VIEW,
    aspectRatio: ASPECT_RATIO,
  };
}

/** Upright, and touching the box on the camera's side. */
function planeBefore(box: Box, { direction: [x, y] }: Camera): Planes[number] {
  const towards = times([x, y, 0], -1 / Math.hypot(x, y));
  const middle = middleOf(box);
  const reach = span(cornersOf(box), towards)[1] - dot(middle, towards);
  return { location: rounded(plus(middle, times(towards, reach + CLEARANCE))), direction: rounded(towards) };
}

/** How much of the targets is seen, with the obstacles and without. Some of each counts for more than all of one. */
function trial(
  camera: Camera,
  planes: Planes,
  targets: readonly DrawnBody[],
  obstacles: readonly DrawnBody[],
): [seen: number, all: number] {
  const projection = Projection.of(camera, planes, TRIAL_WIDTH, TRIAL_HEIGHT);
  if (!projection) return [0, 0];
  const [front, back] = [new Raster(projection).draw(targets), new Raster(projection).draw(obstacles)];
  const pixels = new Map<DrawnBody, { seen: number; all: number }>();
  for (let at = 0; at < front.surface.length; at++) {
    const { body } = front.surfaces[front.surface[at]];
    if (!body) continue;
    const counts = pixels.get(body) ?? { seen: 0, all: 0 };
    pixels.set(body, counts);
    counts.all++;
    if (isInFront(front, back, at)) counts.seen++;
  }
  const total = (which: "seen" | "all"): number =>
    [...pixels.values()].reduce((sum, counts) => sum + Math.sqrt(counts[which]), 0);
  return [total("seen"), total("all")];
}

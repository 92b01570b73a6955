import type { View } from "#protocol";
import { distance } from "../clash/vectors.ts";
import type { Point } from "../mesh.ts";
import { type DrawnBody, largestOf, middleOf, radiusOf } from "./drawn-body.ts";
import { paint } from "./paint.ts";
import { writePng } from "./png.ts";
import { Projection } from "./projection.ts";
import { Raster } from "./raster.ts";

export const ASPECT_RATIO = 4 / 3;
const HEIGHT = 600;
/** For the marked, and again for the others. Beyond it, what looks smallest is left out. */
const MAX_TRIANGLES = 1_000_000;

const BACKGROUND = [246, 248, 251];
const UNCOLOURED = [200, 200, 200];
const MARK = [255, 96, 32];
/** For the larger of two elements that meet at a spot. */
const SECOND_MARK = [110, 170, 255];
const RING = [200, 0, 60];
const RING_RADIUS = 16;
/** The share of white in the surroundings of something marked. */
const FADING = 0.62;

/** What a picture is about. */
export interface Subject {
  readonly marked: readonly DrawnBody[];
  readonly others: readonly DrawnBody[];
  /** The spot that matters, such as a clash's. */
  readonly point?: Point;
}

/** Of two elements that meet at a spot, the larger joins the surroundings in a colour of its own: it may hide the other. */
export function subjectOf(marked: readonly DrawnBody[], others: readonly DrawnBody[], point?: Point): Subject {
  if (!point || marked.length !== 2) return { marked, others, point };
  const [smaller, larger] = marked.toSorted((a, b) => radiusOf(a.box) - radiusOf(b.box));
  return { marked: [smaller], others: [{ colour: SECOND_MARK, ...larger }, ...others], point };
}

/** A PNG in which the marked stand out, and shine through what hides them. Undefined without a usable camera. */
export function drawView(subject: Subject, { camera, clippingPlanes }: View): Uint8Array | undefined {
  const width = Math.round(HEIGHT * Math.min(2.5, Math.max(0.5, camera?.aspectRatio ?? ASPECT_RATIO)));
  const projection = camera && Projection.of(camera, clippingPlanes, width, HEIGHT);
  if (!projection) return undefined;
  const { marked, others, point } = subject;
  const [front, back] = [rasterOf(marked, projection), rasterOf(others, projection)];
  const fading = marked.length > 0 ? FADING : 0.2;
  const faded = (colour: readonly number[] = UNCOLOURED): number[] =>
    colour.map((value) => value + (255 - value) * fading);
  const rgb = new Uint8Array(width * HEIGHT * 3);
  paint(rgb, back, ({ body, colour }) => (body ? (body.colour ?? faded(colour)) : BACKGROUND));
  paint(rgb, front, ({ body }) => body?.colour ?? MARK, back);
  const spot = point && projection.pixelOf(point);
  if (spot) paintRing(rgb, width, spot);
  return writePng(rgb, width, HEIGHT);
}

export function rasterOf(bodies: readonly DrawnBody[], projection: Projection): Raster {
  const sizeOf = ({ box }: DrawnBody): number =>
    radiusOf(box) / (projection.isPerspective ? distance(middleOf(box), projection.pose.origin) + 1 : 1);
  const shown = bodies.filter(({ box }) => projection.mayShow(box));
  return new Raster(projection).draw(largestOf(shown, MAX_TRIANGLES, sizeOf));
}

function paintRing(rgb: Uint8Array, width: number, [middleX, middleY]: readonly number[]): void {
  const reach = RING_RADIUS + 4;
  for (let y = Math.max(0, Math.floor(middleY - reach)); y < Math.min(HEIGHT, middleY + reach); y++) {
    for (let x = Math.max(0, Math.floor(middleX - reach)); x < Math.min(width, middleX + reach); x++) {
      const off = Math.abs(Math.hypot(x - middleX, y - middleY) - RING_RADIUS);
      if (off < 3) rgb.set(off < 1.6 ? RING : BACKGROUND, (y * width + x) * 3);
    }
  }
}

import type { View } from "#protocol";
import type { Box } from "../clash/box.ts";
import { distance } from "../clash/vectors.ts";
import type { Point } from "../mesh.ts";
import { type DrawnBody, largestOf, middleOf, radiusOf } from "./drawn-body.ts";
import { writePng } from "./png.ts";
import { Projection } from "./projection.ts";
import { isInFront, Raster } from "./raster.ts";

export const ASPECT_RATIO = 4 / 3;
const HEIGHT = 600;
/** For the marked, and again for the others. Beyond it, what looks smallest is left out. */
const MAX_TRIANGLES = 1_000_000;

const BACKGROUND = [246, 248, 251];
const UNCOLOURED = [200, 200, 200];
const MARK = [255, 96, 32];
/** For the second of two elements that meet at a spot. */
const SECOND_MARK = [40, 130, 255];
const RING = [200, 0, 60];
const RING_RADIUS = 16;
/** The share of white in the surroundings of something marked. */
const FADING = 0.62;
/** The share of a mark's colour in what hides it. */
const SHINING_THROUGH = 0.4;
/** The share of the light that an outline keeps. */
const OUTLINE = 0.6;

/** What a picture is about. */
export interface Subject {
  readonly marked: readonly DrawnBody[];
  readonly others: readonly DrawnBody[];
  /** The spot that matters, such as a clash's. */
  readonly point?: Point;
}

/** A PNG in which the marked stand out, and shine through what hides them. Undefined without a usable camera. */
export function drawView(subject: Subject, { camera, clippingPlanes }: View): Uint8Array | undefined {
  const width = Math.round(HEIGHT * Math.min(2.5, Math.max(0.5, camera?.aspectRatio ?? ASPECT_RATIO)));
  const projection = camera && Projection.of(camera, clippingPlanes, width, HEIGHT);
  if (!projection) return undefined;
  const { marked, others, point } = subject;
  const [front, back] = [rasterOf(marked, projection), rasterOf(others, projection)];
  const markOf = (body?: DrawnBody): number[] =>
    point && marked.length === 2 && body === marked[1] ? SECOND_MARK : MARK;
  const fading = marked.length > 0 ? FADING : 0.2;
  const faded = (colour: readonly number[] = UNCOLOURED): number[] =>
    colour.map((value) => value + (255 - value) * fading);
  const rgb = new Uint8Array(width * HEIGHT * 3);
  paint(rgb, back, ({ body, colour }) => (body ? (body.colour ?? faded(colour)) : BACKGROUND));
  paint(rgb, front, ({ body }) => body?.colour ?? markOf(body), back);
  const spot = point && projection.pixelOf(point);
  if (spot) paintRing(rgb, width, spot);
  return writePng(rgb, width, HEIGHT);
}

function rasterOf(bodies: readonly DrawnBody[], projection: Projection): Raster {
  const sizeOf = (box: Box): number =>
    radiusOf(box) / (projection.isPerspective ? distance(middleOf(box), projection.pose.origin) + 1 : 1);
  const shown = bodies.filter(({ box }) => projection.mayShow(box));
  return new Raster(projection).draw(largestOf(shown, MAX_TRIANGLES, sizeOf));
}

/** Over `behind`, if that has been painted before, and else over every pixel. */
function paint(
  rgb: Uint8Array,
  raster: Raster,
  colourOf: (surface: Raster["surfaces"][number]) => readonly number[],
  behind?: Raster,
): void {
  const { surface, light } = raster;
  const { width, height } = raster.projection;
  const colours = new Uint8Array(raster.surfaces.length * 3);
  for (const [index, each] of raster.surfaces.entries()) colours.set(colourOf(each).slice(0, 3), index * 3);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      const own = surface[at];
      if (own === 0 && behind) continue;
      let lit = own === 0 ? 1 : light[at] / 255;
      const isInside = x > 0 && y > 0 && x < width - 1 && y < height - 1;
      if (own !== 0 && isInside && (isOutline(raster, at, 1) || isOutline(raster, at, width))) lit *= OUTLINE;
      const share = !behind || isInFront(raster, behind, at) ? 1 : SHINING_THROUGH;
      for (let channel = 0; channel < 3; channel++) {
        rgb[at * 3 + channel] = colours[own * 3 + channel] * lit * share + rgb[at * 3 + channel] * (1 - share);
      }
    }
  }
}

/** Where a surface ends, has a crease, or lies in front of another stretch of itself. */
function isOutline({ surface, light, nearness }: Raster, at: number, step: number): boolean {
  if (surface[at] !== surface[at + step] || surface[at - step] === 0) return true;
  if (Math.abs(light[at] - light[at + step]) > 20) return true;
  const bulge = 2 * nearness[at] - nearness[at - step] - nearness[at + step];
  return surface[at - step] === surface[at] && bulge > Math.abs(nearness[at]) * 0.01;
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

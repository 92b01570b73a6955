// This loop runs for every pixel, so it works on whole numbers, with shares counted in 256ths.
import { isInFront, type Raster } from "./raster.ts";

/** The share of a mark's colour in what hides it. */
const SHINING_THROUGH = 102;
/** The share of the light that an outline keeps. */
const OUTLINE = 154;
/** The least difference in light that counts as a crease. */
const CREASE = 20;

/** Colours, shades and outlines a raster. It goes over `behind`, if that has been painted, and else over every pixel. */
export function paint(
  rgb: Uint8Array,
  raster: Raster,
  colourOf: (surface: Raster["surfaces"][number]) => readonly number[],
  behind?: Raster,
): void {
  const colours = new Uint8Array(raster.surfaces.length * 3);
  for (const [index, each] of raster.surfaces.entries()) colours.set(colourOf(each).slice(0, 3), index * 3);
  for (let y = 0; y < raster.projection.height; y++) paintRow(rgb, raster, colours, y, behind);
}

function paintRow(rgb: Uint8Array, raster: Raster, colours: Uint8Array, y: number, behind?: Raster): void {
  const { surface, light, nearness } = raster;
  const { width, height } = raster.projection;
  const isInnerRow = y > 0 && y < height - 1;
  for (let x = 0, at = y * width; x < width; x++, at++) {
    const own = surface[at] | 0;
    if (own === 0 && behind) continue;
    let lit = own === 0 ? 256 : light[at];
    if (own !== 0 && isInnerRow && x > 0 && x < width - 1) {
      const isEdge = isOutline(surface, light, nearness, at, 1) || isOutline(surface, light, nearness, at, width);
      if (isEdge) lit = (lit * OUTLINE) >> 8;
    }
    const to = at * 3;
    let red = (colours[own * 3] * lit) >> 8;
    let green = (colours[own * 3 + 1] * lit) >> 8;
    let blue = (colours[own * 3 + 2] * lit) >> 8;
    if (behind && !isInFront(raster, behind, at)) {
      red = rgb[to] + (((red - rgb[to]) * SHINING_THROUGH) >> 8);
      green = rgb[to + 1] + (((green - rgb[to + 1]) * SHINING_THROUGH) >> 8);
      blue = rgb[to + 2] + (((blue - rgb[to + 2]) * SHINING_THROUGH) >> 8);
    }
    rgb[to] = red;
    rgb[to + 1] = green;
    rgb[to + 2] = blue;
  }
}

/** Where a surface ends, has a crease, or lies in front of another stretch of itself. */
function isOutline(surface: Uint32Array, light: Uint8Array, nearness: Float32Array, at: number, step: number): boolean {
  const before = surface[at - step];
  if (surface[at] !== surface[at + step] || before === 0) return true;
  if (Math.abs(light[at] - light[at + step]) > CREASE) return true;
  const near = nearness[at];
  return before === surface[at] && 2 * near - nearness[at - step] - nearness[at + step] > Math.abs(near) * 0.01;
}

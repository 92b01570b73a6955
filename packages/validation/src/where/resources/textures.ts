import { Binary, type Value } from "#formats";
import { say } from "#messages/entity-rules";
import type { WhereRule } from "../where-rule.ts";
import { either, textAmong, within } from "./attribute-tests.ts";

const FACETED = ["IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel", "IfcFacetedBrep", "IfcFacetedBrepWithVoids"];

/** BLENGTH */
const bitsIn = (value: Value | undefined): number | undefined =>
  value instanceof Binary && /^[0-3]/.test(value.digits)
    ? (value.digits.length - 1) * 4 - Number(value.digits[0])
    : undefined;

export const textures: readonly WhereRule[] = [
  {
    labels: ["IfcBlobTexture.WR11", "IfcBlobTexture.SupportedRasterFormat"],
    ...textAmong("RasterFormat", ["BMP", "JPG", "GIF", "PNG"]),
  },
  {
    labels: ["IfcBlobTexture.RasterCodeByteStream"],
    check(self) {
      const bits = bitsIn(self.value("RasterCode"));
      if (bits !== undefined && bits % 8 !== 0) return say("rasterBits", { bits });
    },
  },
  { labels: ["IfcPixelTexture.WR21", "IfcPixelTexture.MinPixelInS"], ...within("Width", 1) },
  { labels: ["IfcPixelTexture.WR22", "IfcPixelTexture.MinPixelInT"], ...within("Height", 1) },
  { labels: ["IfcPixelTexture.WR23", "IfcPixelTexture.NumberOfColours"], ...within("ColourComponents", 1, 4) },
  {
    labels: ["IfcPixelTexture.WR24", "IfcPixelTexture.SizeOfPixelList"],
    check(self) {
      const [count, width, height] = [self.count("Pixel"), self.number("Width"), self.number("Height")];
      if (count !== undefined && width !== undefined && height !== undefined && count !== width * height)
        return say("pixelCount", { count, needed: width * height, width, height });
    },
  },
  {
    labels: ["IfcPixelTexture.PixelAsByteAndSameLength"],
    check(self) {
      const pixels = self.value("Pixel");
      const sizes = Array.isArray(pixels) ? pixels.map(bitsIn) : [];
      const at = sizes.findIndex((bits) => bits === undefined || bits % 8 !== 0 || bits !== sizes[0]);
      if (at >= 0) return say("pixelBits", { at: at + 1, sizes: sizes[at] ?? "no" });
    },
  },
  {
    labels: ["IfcTextureMap.WR11"],
    reads: ["AnnotatedSurface/Item"],
    check(self) {
      const item = self.one("AnnotatedSurface")?.one("Item");
      if (!item?.is(...FACETED))
        return say("textureTarget", { Item: item?.label ?? say("nothing"), Faceted: either(FACETED) });
    },
  },
];

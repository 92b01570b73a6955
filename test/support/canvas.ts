import type { Page } from "playwright-core";

type Matches = (red: number, green: number, blue: number) => boolean;

/** Left out above and below, where the tools and the notices lie. */
const BORDER = 50;

/** The 3D view as the user sees it. `find` counts the pixels of a colour, and gives their centre in the page. */
export async function lookAt(page: Page) {
  const box = await page.locator(".view canvas").boundingBox();
  if (!box) throw new Error("The page shows no canvas");
  const clip = { ...box, y: box.y + BORDER, height: box.height - 2 * BORDER };
  const png = (await page.screenshot({ clip })).toString("base64");
  const [width, base64] = await page.evaluate<[number, string]>(`(${DECODE})("${png}")`);
  const pixels = Buffer.from(base64, "base64");
  return {
    find(matches: Matches) {
      const hit = (at: number) =>
        at * 4 < pixels.length && matches(pixels[at * 4], pixels[at * 4 + 1], pixels[at * 4 + 2]);
      let [count, x, y] = [0, 0, 0];
      for (let at = 0; at < pixels.length / 4; at++) {
        // With its neighbours, since the blend along an edge can be any colour.
        if (!hit(at) || !hit(at + 2) || !hit(at + 2 * width)) continue;
        count++;
        x += at % width;
        y += Math.floor(at / width);
      }
      return { count, x: clip.x + x / count, y: clip.y + y / count };
    },
  };
}

const DECODE = `async (png) => {
  const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (byte) => byte.charCodeAt(0))]));
  const context = new OffscreenCanvas(image.width, image.height).getContext("2d", { willReadFrequently: true });
  context.drawImage(image, 0, 0);
  const reader = new FileReader();
  reader.readAsDataURL(new Blob([context.getImageData(0, 0, image.width, image.height).data]));
  await new Promise((resolve) => { reader.onload = resolve; });
  return [image.width, reader.result.split(",")[1]];
}`;

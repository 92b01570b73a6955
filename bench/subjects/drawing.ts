import { launchChromium } from "../../test/support/chromium.ts";
import { meshed } from "../meshed.ts";
import { Server } from "../server.ts";
import type { Subject } from "../subject.ts";
import { PATIENCE_MS } from "../timing.ts";

/** On the page's clock, which starts when the link is opened. The canvas is busy until its last frame is finished. */
const DRAWN = `(async () => {
  const until = async (selector) => {
    while (!document.querySelector(selector)) await new Promise((resolve) => setTimeout(resolve, 5));
    return performance.now();
  };
  const loaded = await until(".view[aria-busy=false], .view-absent");
  if (document.querySelector(".view-absent, .view [role=alert]")) throw new Error("The building was not drawn");
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return [loaded, await until(".view canvas:not([aria-busy=true])")];
})()`;

export const drawing: Subject = {
  name: "drawing",
  title: "Drawing a model in a new browser",
  async *run(models, runs) {
    for (const { name, bytes } of models) {
      const server = await Server.start();
      try {
        await server.ask("PUT", "bench", bytes);
        const start = performance.now();
        await meshed(server, "bench");
        const meshing = { label: "the server's meshing, once", figures: [performance.now() - start] };
        const times: number[][] = [];
        while (times.length < runs) times.push(await open(server));
        for (const [at, label] of ["all geometry in the view", "its last frame finished"].entries()) {
          yield { measure: name, subject: { label, figures: times.map((each) => each[at]) }, peer: meshing };
        }
      } finally {
        await server.stop();
      }
    }
  },
};

async function open({ url, token }: Server): Promise<number[]> {
  const browser = await launchChromium();
  const limit = setTimeout(() => browser.close(), PATIENCE_MS);
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, locale: "en-GB" });
    await page.goto(`${url}/#${new URLSearchParams({ token, model: "bench" })}`, { waitUntil: "domcontentloaded" });
    return await page.evaluate<number[]>(DRAWN);
  } finally {
    clearTimeout(limit);
    await browser.close();
  }
}

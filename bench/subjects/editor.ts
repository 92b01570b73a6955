import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Browser, Page } from "playwright-core";
import { bundleEditor } from "../../scripts/bundle.mjs";
import { launchChromium } from "../../test/support/chromium.ts";
import { crowdedModel } from "../../test/support/models/crowded-model.ts";
import { startServer, type TestServer } from "../../test/support/server.ts";
import type { BenchModel, Comparison, Subject } from "../subject.ts";
import { inTurns } from "../timing.ts";

const PATIENCE_MS = 300_000;
const [MANY, FEW] = [100_000, 1000];

/* What follows runs in the page, on its clock, so that the driver's round trips are not counted. */
const IN_PAGE = `
  const until = async (find) => {
    for (const end = performance.now() + ${PATIENCE_MS}; performance.now() < end; ) {
      const found = find();
      if (found) return found;
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    throw new Error("The page never came to " + find);
  };
  const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const one = (selector) => document.querySelector(selector);
  const search = (text) => Object.assign(one(".tree-tools input"), { value: text }).dispatchEvent(new Event("input"));
`;
const inPage = <Result>(page: Page, body: string): Promise<Result> =>
  page.evaluate<Result>(`(async () => {${IN_PAGE}${body}})()`);

const OPENING = (key: string): string => `
  await until(() => one("[role=treeitem]"));
  search(${JSON.stringify(key)});
  (await until(() => one(${JSON.stringify(`[role=treeitem][data-key="${key}"]`)}))).click();
  await until(() => one('[data-field="Name"] :is(input, textarea)'));
  await painted();
  return performance.now();`;

const MESHING = `
  await until(() => one(".view[aria-busy=false], .view-absent"));
  if (one(".view-absent, .view [role=alert]")) throw new Error("The building was not drawn");
  return performance.now();`;

const SCROLLING = `
  const tree = one("[role=tree]");
  const start = performance.now();
  tree.scrollTop = (tree.scrollTop + tree.scrollHeight * 0.37) % (tree.scrollHeight - tree.clientHeight);
  const id = "tree-row-" + Math.ceil(tree.scrollTop / one("[role=treeitem]").offsetHeight + 1);
  await until(() => document.getElementById(id));
  await painted();
  return performance.now() - start;`;

const SEARCHING = `
  search("no such name");
  await until(() => !one("[role=treeitem]"));
  const start = performance.now();
  search("wall 7");
  await until(() => one("[role=treeitem]"));
  await painted();
  return performance.now() - start;`;

export const editor: Subject = {
  name: "editor",
  title: "The browser editor",
  async *run(models, runs) {
    const editorFolder = await mkdtemp(join(tmpdir(), "ifcsync-editor-"));
    await bundleEditor(editorFolder);
    const server = await startServer({ editorFolder });
    try {
      for (const [at, model] of models.entries()) {
        yield* inBrowser((browser) => opening(server, browser, `model-${at}`, model, runs));
      }
      yield* inBrowser((browser) => crowded(server, browser, runs));
    } finally {
      await server.stop();
      await rm(editorFolder, { recursive: true });
    }
  },
};

/** A browser of its own, since a frame that software is still drawing outlasts its page. */
async function* inBrowser(measure: (browser: Browser) => AsyncIterable<Comparison>): AsyncIterable<Comparison> {
  const browser = await launchChromium();
  try {
    yield* measure(browser);
  } finally {
    await browser.close();
  }
}

/** In a new profile, so with an empty cache. */
async function open(server: TestServer, browser: Browser, model: string): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, locale: "en-GB" });
  page.setDefaultTimeout(PATIENCE_MS);
  await page.goto(`${server.url}/#${new URLSearchParams({ token: server.token, model })}`, {
    waitUntil: "domcontentloaded",
  });
  return page;
}

async function* opening(
  server: TestServer,
  browser: Browser,
  name: string,
  model: BenchModel,
  runs: number,
): AsyncIterable<Comparison> {
  await server.importModel(name, model.bytes);
  const { entities } = (await server.store.model(name)).state.entities({ type: "IfcElement", limit: 1 });
  if (entities.length === 0) throw new Error(`${model.name} has no element to inspect.`);
  const usable: number[] = [];
  const meshed: number[] = [];
  for (let turn = 0; turn <= runs; turn++) {
    const page = await open(server, browser, name);
    const time = await inPage<number>(page, OPENING(entities[0].key));
    if (turn > 0) usable.push(time);
    if (turn === runs) meshed.push(await inPage<number>(page, MESHING));
    await page.close();
  }
  yield {
    measure: `Opening ${model.name}`,
    subject: { label: "tree and inspector", figures: usable },
    peer: { label: "geometry, once", figures: meshed },
  };
}

async function* crowded(server: TestServer, browser: Browser, runs: number): AsyncIterable<Comparison> {
  const pages: Page[] = [];
  for (const walls of [MANY, FEW]) {
    await server.importModel(`walls-${walls}`, crowdedModel(walls));
    const page = await open(server, browser, `walls-${walls}`);
    await page.getByRole("treeitem", { name: "Storey" }).locator(".tree-twist").click();
    await page.getByRole("treeitem", { name: "IfcWall" }).click();
    await page.locator(".view[aria-busy=false]").waitFor();
    pages.push(page);
  }
  for (const [measure, script] of [
    ["Scrolling the tree", SCROLLING],
    ["Searching the tree", SEARCHING],
  ]) {
    const [many, few] = await inTurns(
      runs,
      pages.map((page) => () => inPage<number>(page, script)),
    );
    yield {
      measure,
      subject: { label: `${MANY} elements`, figures: many },
      peer: { label: `${FEW} elements`, figures: few },
    };
  }
}

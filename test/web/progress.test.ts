import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { problemError } from "#protocol";
import { PATIENTLY, toasted, useEditor } from "../support/browser.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { crowdedModel } from "../support/models/crowded-model.ts";
import { rename } from "../support/nodes.ts";

const SOUTH = "01BCGp0Yocu5MSarxaIOll";

const editor = useEditor();
const button = (scope, name) => scope.getByRole("button", { name, exact: true });
const activity = (scope, text) => scope.locator("[aria-live=polite] > .activity", { hasText: text });
const busy = (retryAfter) => problemError("unavailable", "The memory budget is full.", { retryAfter }).problem;

/** Keeps the requests from the server until the function that it gives is called. */
async function hold(page, pattern) {
  let release: (value?: unknown) => void;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  await page.route(pattern, (route) => released.then(() => route.continue()));
  return release;
}

async function pick(page, opener, name, content) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), opener.click()]);
  await chooser.setFiles({ name, mimeType: "", buffer: Buffer.from(content) });
  return page.getByRole("dialog");
}

test("a slow export is named with its seconds, in both languages, until the file is saved", async () => {
  const page = await editor.open({ path: "/" });
  const release = await hold(page, "**/export?*");
  await button(page, "Export").first().click();
  await page.getByRole("menuitem", { name: "(.ifc)" }).click();
  expect(await activity(page, "Exporting").getByRole("timer").textContent()).toMatch(/^\d+ s$/);
  await button(page, "切换到中文").click();
  expect(await activity(page, "正在导出").getByRole("timer").textContent()).toMatch(/^\d+ 秒$/);
  const saving = page.waitForEvent("download");
  release();
  expect(readFileSync(await (await saving).path())).toEqual(await editor.server.exportModel("example"));
  await page.locator(".activity").waitFor({ state: "detached" });
});

test("a slow revert shows inside its dialog, and on the page once that is closed", async () => {
  await editor.server.commit("example", rename(SOUTH, "Renamed"));
  const page = await editor.open();
  const release = await hold(page, "**/revert");
  await page.getByRole("tab", { name: "History" }).click();
  await page.locator('[data-revision="2"] .commit-head').click();
  await button(page, "Revert").click();
  const dialog = page.getByRole("dialog");
  await button(dialog, "Revert").click();
  await activity(dialog, "Reverting a commit").waitFor();
  expect(await activity(page, "Reverting a commit").count()).toBe(1);
  await page.keyboard.press("Escape");
  await dialog.waitFor({ state: "detached" });
  await activity(page, "Reverting a commit").waitFor();
  release();
  await toasted(page, "Reverted revision 2");
  await activity(page, "Reverting a commit").waitFor({ state: "detached" });
});

test("an import says that it waits for a busy server, can be cancelled then, and stops after ten tries", async () => {
  const page = await editor.open({ path: "/" });
  let tries = 0;
  let retryAfter = 0.001;
  await page.route("**/models/tower", (route) => {
    tries++;
    return route.fulfill({ status: 503, contentType: "application/problem+json", json: busy(retryAfter) });
  });
  const dialog = await pick(page, button(page, "Import a file"), "tower.ifc", exampleBuilding());
  await button(dialog, "Import").click();
  await dialog.getByText("The memory budget is full.").waitFor();
  expect(tries).toBe(10);

  retryAfter = 600;
  await button(dialog, "Import").click();
  await dialog.getByRole("alert").getByText("The server is busy. Waiting 600 s for try 2 of 10.").waitFor();
  await activity(dialog, "Importing a file").waitFor();
  await button(dialog, "Cancel").click();
  await dialog.waitFor({ state: "detached" });
  await activity(page, "Importing a file").waitFor({ state: "detached" });
  expect(tries).toBe(11);
});

test("a push whose job ends with a 503 is sent again, and lands once", async () => {
  const { server } = editor;
  await server.importModel("pushed");
  const file = String(await server.exportModel("pushed")).replace("Ground floor south wall", "Renamed");
  const page = await editor.open({ path: "/" });
  const row = page.getByRole("listitem").filter({ has: page.getByRole("link", { name: "pushed", exact: true }) });
  const dialog = await pick(page, button(row, "Push a file"), "edited.ifc", file);
  await dialog.getByRole("region", { name: "Changes" }).waitFor();
  let ended = 0;
  await page.route("**/jobs/*", async (route) => {
    const job = await (await route.fetch()).json();
    const isFirstToEnd = job.status === "done" && ++ended === 1;
    await route.fulfill({ json: isFirstToEnd ? { id: job.id, status: "failed", problem: busy(0.001) } : job });
  });
  await button(dialog, "Push").click();
  await toasted(page, "Pushed as revision 2");
  expect([ended, (await server.call("GET", "/v1/models/pushed")).body.revision]).toEqual([2, 2]);
});

test("the history lists the first changes of a large commit with its true count, and the rest when asked", async () => {
  const { server } = editor;
  await server.importModel("crowded", crowdedModel(70));
  const walls = await server.entities("crowded", "IfcWall");
  const ops = walls.map(({ key }, at) => ({ op: "set", id: key, attribute: "Name", value: `Renamed ${at}` }));
  const last = (await server.commit("crowded", ops)).body.changes.at(-1);
  const page = await editor.open({ path: "/models/crowded" });
  const wholeReads = [];
  page.on("request", (request) => /commits\/2$/.test(request.url()) && wholeReads.push(request));
  await page.getByRole("tab", { name: "History" }).click();
  const row = page.locator('[data-revision="2"]');
  const head = row.locator(".commit-head");
  expect(await head.textContent()).toMatch(/and 69 more70 changes/);
  await head.click();
  await button(row, "Revert").click();
  await page.getByRole("dialog").getByText("Only 50 of its 70 changes are listed.").waitFor();
  await button(page.getByRole("dialog"), "Cancel").click();
  expect(wholeReads).toHaveLength(0);
  await button(row, "Load them all").click();
  await button(row, "Show more (20 left)").click();
  await expect.poll(() => row.locator(".change-head").count(), PATIENTLY).toBe(70);
  expect(await row.locator(".tally").textContent()).toBe("~70");

  // An element's own change is listed even where it is not among the first.
  await row.getByTitle(last.key, { exact: true }).click();
  await page.getByRole("tab", { name: "Inspector" }).click();
  await button(page, "Show its history").click();
  await expect.poll(() => head.textContent(), PATIENTLY).toContain(`Changed ${last.fields[0].after} and 69 more`);
  if ((await head.getAttribute("aria-expanded")) !== "true") await head.click();
  await row.getByText("The commit's other changes (69)").waitFor();
  expect(await row.locator(".change-name").first().getAttribute("title")).toBe(last.key);
});

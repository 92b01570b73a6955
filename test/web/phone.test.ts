import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import { PHONE } from "../support/screens.ts";
import { block, blocksFile } from "../support/sites/clash-site.ts";

const editor = useEditor();
const SOUTH = "01BCGp0Yocu5MSarxaIOll";
const LONG_NAME = "Basic Wall:Exterior - Brick on Block, insulated:138062";

const pane = (page: Page, name: string) =>
  page.getByRole("navigation", { name: "Panes" }).getByRole("button", { name });
const row = (page: Page, name: string) => page.getByRole("treeitem", { name, exact: true });

/** What shows but reaches past the screen's edge, and the names that are cut short. */
const misfits = (page: Page) =>
  page.evaluate(`[...document.querySelectorAll("body *")].filter((element) => {
    if (!element.checkVisibility({ visibilityProperty: true }) || element.closest("svg, .visually-hidden")) return false;
    const { left, right, width } = element.getBoundingClientRect();
    const isName = element.matches(".tree-name, .model-row-name");
    const isCut = element.scrollWidth > element.clientWidth + 1 || element.scrollHeight > element.clientHeight + 3;
    return width > 0 && (left < -1 || right > 391 || (isName && isCut));
  }).map((element) => element.outerHTML.slice(0, 120))`);

test("on a phone one pane shows at a time, and a wall is found, read and changed", async () => {
  await editor.server.commit("example", [{ op: "set", id: SOUTH, attribute: "Name", value: LONG_NAME }]);
  const page = await editor.open({ ...PHONE, role: "admin" });
  const panes = [".pane-left", ".workspace-view", ".pane-right"].map((selector) => page.locator(selector));
  const showing = () => Promise.all(panes.map((each) => each.isVisible()));
  await row(page, "Ground floor").tap();
  await row(page, "IfcWall").tap();
  await row(page, LONG_NAME).waitFor();
  expect(await showing()).toEqual([true, false, false]);
  expect(await misfits(page)).toEqual([]);

  await row(page, LONG_NAME).tap();
  await page.locator(".inspector").getByLabel("FireRating", { exact: true }).fill("REI 120");
  await page.keyboard.press("Enter");
  const rating = async () => (await editor.server.entity("example", SOUTH)).properties.Pset_WallCommon.FireRating;
  await expect.poll(rating, PATIENTLY).toBe("REI 120");
  expect(await showing()).toEqual([false, false, true]);
  expect((await panes[2].boundingBox())?.width).toBe(390);
  for (const name of ["Findings", "Attachments", "History", "Inspector"]) {
    await page.getByRole("tab", { name }).tap();
    await expect.poll(() => page.locator(".spinner:visible").count(), PATIENTLY).toBe(0);
    expect(await misfits(page), name).toEqual([]);
  }

  await pane(page, "3D view").tap();
  await expect.poll(showing, PATIENTLY).toEqual([false, true, false]);
  await pane(page, LONG_NAME).tap();
  await expect.poll(showing, PATIENTLY).toEqual([false, false, true]);
  await page.setViewportSize({ width: 1200, height: 780 });
  await expect.poll(showing, PATIENTLY).toEqual([true, true, true]);
});

test("a project's 3D view opens on the view, and not on the tree", async () => {
  await editor.server.call("PUT", "/v1/models/frame?project=site", {
    body: blocksFile("IFCWALL", [block(1, "Wall", [0, 0, 0], [4, 0.2, 3])]),
  });
  const page = await editor.open({ ...PHONE, role: "admin", path: "/projects/site" });
  await page.getByRole("link", { name: "See the whole building" }).tap();
  expect(await pane(page, "3D view").getAttribute("aria-current")).toBe("true");
});

test("the list of models, the admin pages and their dialogs fit a phone", async () => {
  const model = "Riverside-hospital_block-C_architecture_stage-4_for-coordination";
  await editor.server.importModel(model);
  await editor.server.makeToken("maria.fernandez-ortega@structural-engineers.example", "editor", model);
  const page = await editor.open({ ...PHONE, role: "admin", path: "/" });
  const fitsWithDialog = async (button: string | RegExp) => {
    await page.getByRole("button", { name: button }).first().waitFor();
    await expect.poll(() => page.locator(".spinner:visible").count(), PATIENTLY).toBe(0);
    expect(await misfits(page), `beside ${button}`).toEqual([]);
    await page.getByRole("button", { name: button }).first().tap();
    await page.getByRole("dialog").waitFor();
    expect(await misfits(page), `after ${button}`).toEqual([]);
    await page.keyboard.press("Escape");
  };
  await fitsWithDialog("Invite");
  await page.getByRole("link", { name: "Administration" }).tap();
  await fitsWithDialog("New token");
  await page.getByRole("tab", { name: "Webhooks" }).tap();
  await fitsWithDialog("New webhook");
  await page.getByRole("tab", { name: "Rules" }).tap();
  await page.getByRole("checkbox").first().waitFor();
  expect(await misfits(page)).toEqual([]);
});

import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import { lookAt } from "../support/canvas.ts";

const [SOUTH, EAST] = ["01BCGp0Yocu5MSarxaIOll", "0R54sswGWYpsRaJ1kXuVTt"];
const PARTITION = "2_n7rPwcFRXFbyCljwotea";

const editor = useEditor();
const soon = <T>(read: () => Promise<T>) => expect.poll(read, PATIENTLY);
const box = (page: Page) => page.getByRole("combobox", { name: /^Search name/ });
const press = (page: Page, within: string, name: string) =>
  page.locator(within).getByRole("button", { name, exact: true }).click();
const status = (page: Page) => soon(() => page.locator(".tree-status").innerText());
const rate = (model: string, id: string, value: string) =>
  editor.server.commit(model, [{ op: "setProperty", id, pset: "Pset_WallCommon", name: "FireRating", value }]);

test("the search box completes a query, mends a mistake, follows commits and selects all matches", async () => {
  const page = await editor.open();
  await box(page).fill("IfcDoo");
  await page.getByRole("option", { name: /^IfcDoor\b/ }).waitFor();
  await box(page).press("ArrowDown");
  expect(await box(page).getAttribute("aria-activedescendant")).toBe(
    await page.getByRole("listbox").getByRole("option", { selected: true }).getAttribute("id"),
  );
  await box(page).press("Enter");
  expect(await box(page).inputValue()).toBe("IfcDoor");
  await status(page).toContain("5 found");

  await box(page).fill('IfcWlal, Pset_WallCommon.FireRating="EI 30"');
  await box(page).blur();
  expect(await page.locator(".query-mistake mark").innerText()).toBe("IfcWlal");
  await press(page, ".query-mistake", "IfcWall");
  await status(page).toContain("4 found");
  await rate("example", SOUTH, "EI 30");
  await status(page).toContain("5 found");
  await press(page, ".tree-panel", "Select all");
  await status(page).toContain("5 selected");

  await editor.server.commit("example", [{ op: "set", id: EAST, attribute: "Name", value: "Brick t=300" }]);
  await box(page).fill("t=300");
  await page.locator('.tree[aria-busy="false"]').getByText("Brick t=300").waitFor();
  expect(await box(page).getAttribute("aria-invalid")).toBe("false");
});

test("the view is coloured by a query and by a column, follows commits, and hides and isolates matches", async () => {
  await editor.server.importModel("coloured");
  const page = await editor.open({ webgl: true, path: "/models/coloured", viewport: { width: 1400, height: 600 } });
  const pixels = (matches) => soon(async () => (await lookAt(page)).find(matches).count);
  const red = (r, g, b) => r - g > 80 && Math.abs(g - b) < 20;
  const slate = (r, g, b) => r > 85 && r < 130 && b - r > 8 && b - r < 24 && g > r;
  await page.locator('.view[aria-busy="false"] canvas[aria-busy="false"]').waitFor();
  await box(page).fill("IfcWall");
  await press(page, ".tree-panel", "Colour");
  await pixels(red).toBeGreaterThan(3000);

  await page.getByRole("combobox", { name: "Colours" }).selectOption("column");
  await page.getByLabel("Elements to colour").fill("IfcWall");
  await page.getByLabel("Column to colour by").fill("Pset_WallCommon.FireRating");
  const legend = () => soon(() => page.getByRole("list", { name: "Legend" }).innerText());
  await legend().toMatch(/^EI 30\s+4\s+REI 90/);
  await rate("coloured", SOUTH, "EI 30");
  await legend().toMatch(/^EI 30\s+5/);
  await pixels(red).toBeGreaterThan(1500);
  await press(page, ".view", "Clear the colours");
  await pixels(red).toBe(0);

  await pixels(slate).toBeGreaterThan(3000);
  await press(page, ".tree-panel", "Isolate");
  await pixels(slate).toBeLessThan(300);
  await press(page, ".tree-panel", "Hide");
  await pixels((r, g, b) => r - g > 30 && g > b).toBe(0);
});

test("the inspector changes the code, type and material of one wall and of several, each as one commit", async () => {
  await editor.server.importModel("coded");
  const page = await editor.open({ path: "/models/coded" });
  const field = (name: string) => page.locator(".inspector").getByLabel(name, { exact: true });
  const walls = () => Promise.all([SOUTH, EAST].map((key) => editor.server.entity("coded", key)));
  const codes = () => soon(async () => (await walls()).map((wall) => wall.classifications[0]?.code));
  await box(page).fill(`${SOUTH}, ${EAST}`);
  await status(page).toContain("2 found");
  await press(page, ".tree-panel", "Select all");

  await press(page, ".inspector", "Classify all");
  await field("System").fill("Uniclass");
  await field("Code").fill("EF_25_10");
  await field("Code").press("Enter");
  await codes().toEqual(["EF_25_10", "EF_25_10"]);
  await press(page, ".inspector", "Change the type");
  await soon(() => field("Type").locator("optgroup option").allTextContents()).toEqual([
    "Brick wall 300",
    "Partition 100",
  ]);
  await field("Type").selectOption({ label: "Partition 100" });
  await soon(walls).toMatchObject([{ definedBy: PARTITION }, { definedBy: PARTITION }]);

  await page.getByRole("treeitem", { name: "Ground floor south wall" }).click();
  await field("Uniclass").fill("EF_25_30");
  await field("Uniclass").press("Enter");
  await codes().toEqual(["EF_25_30", "EF_25_10"]);
  await press(page, ".inspector", "Change the material");
  await field("Material").selectOption({ label: "Oak" });
  await soon(walls).toMatchObject([{ material: "#126" }, { material: expect.not.stringMatching("#126") }]);
  await field("Uniclass").fill("");
  await field("Uniclass").press("Enter");
  await codes().toEqual([undefined, "EF_25_10"]);
  const { commits } = (await editor.server.call("GET", "/v1/models/coded/commits?order=newest")).body;
  expect(commits[0].revision).toBe(6);
});

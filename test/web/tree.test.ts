import { expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import { crowdedModel } from "../support/models/crowded-model.ts";

const editor = useEditor();
const [SOUTH, EAST, UPPER_FLOOR] = ["01BCGp0Yocu5MSarxaIOll", "0R54sswGWYpsRaJ1kXuVTt", "05Mo9KJk1rfxOeKtGcuJ2L"];
const MARKUP = "<img src=x onerror=alert(1)>";

const row = (page, name) => page.getByRole("treeitem", { name, exact: true });
const selected = (page) => page.getByRole("treeitem", { selected: true }).locator(".tree-name").allTextContents();
const search = (page, text) => page.getByRole("combobox", { name: /^Search name/ }).fill(text);

async function commit(...ops) {
  const { status, body } = await editor.server.commit("example", ops);
  expect(status, body.detail).toBe(201);
}

test("the tree selects by mouse and keyboard, and shows a colleague's selection in their colour", async () => {
  const [ana, ben] = await Promise.all([editor.open({ user: "ana" }), editor.open({ user: "ben", role: "viewer" })]);
  await row(ana, "Ground floor").click();
  await ana.keyboard.press("ArrowRight");
  await row(ana, "IfcWall").click();
  await row(ana, "Ground floor east wall").click();
  await ana.keyboard.press("Shift+ArrowDown");
  await row(ana, "Ground floor south wall").click({ modifiers: ["Control"] });
  expect(await selected(ana)).toEqual(["east", "hall", "south"].map((side) => `Ground floor ${side} wall`));
  await ana.keyboard.press("h");
  await row(ana, "Ground floor south wall").getByRole("button", { name: /^Show/ }).waitFor();

  const colour = (locator) => locator.evaluate((element) => element.style.background);
  const avatar = ben.getByRole("list", { name: "People here" }).getByRole("img", { name: "ana" });
  expect(await colour(row(ben, "Ground floor").getByTitle("Selected by ana"))).toBe(await colour(avatar));
  await ben.getByRole("button", { name: "ana: go to Ground floor south wall" }).click();
  await row(ben, "Ground floor south wall").getByTitle("Selected by ana").waitFor();
  expect(await selected(ben)).toEqual(["Ground floor south wall"]);
  await ana.close();
  await avatar.waitFor({ state: "detached" });
});

test("one click selects a storey's doors, and neither that nor a Ctrl-click takes the storey", async () => {
  const page = await editor.open();
  const chosen = () => page.locator(".inspector-heading p").innerText();
  const storey = row(page, "Ground floor");
  await storey.click();
  await storey.locator(".tree-twist").click();
  await row(page, "IfcDoor").click();
  const doors = await page.locator(".tree-row[aria-selected=true][data-key]").count();
  expect(await row(page, "IfcDoor").locator(".tree-count").getAttribute("data-text")).toBe(String(doors));
  expect(await storey.getAttribute("aria-selected")).toBe("false");
  await row(page, "IfcDoor").click();
  await page.getByRole("treeitem", { name: "IfcDoor", expanded: false, selected: true }).waitFor();

  await storey.click();
  for (const name of ["IfcDoor", "IfcWall"]) await row(page, name).click({ modifiers: ["Control"] });
  await expect.poll(chosen, PATIENTLY).toBe(`${doors} × IfcDoor, 6 × IfcWall`);

  await search(page, "ground ifcwall");
  await page.getByRole("button", { name: "Select all" }).click();
  await expect.poll(chosen, PATIENTLY).toBe("6 × IfcWall");
});

test("the tree follows commits, and reaches what has no place", async () => {
  const page = await editor.open({ viewport: { width: 1200, height: 1200 } });
  await row(page, "Types").waitFor();
  const [system, task, step] = ["1", "2", "3"].map((digit) => digit.repeat(22));
  const create = (type, Name, globalId?, more = {}) => ({
    op: "create",
    type,
    globalId,
    attributes: { Name, ...more },
  });
  const load = { PredefinedType: "LOAD_GROUP", ActionType: "PERMANENT_G", ActionSource: "DEAD_LOAD_G" };
  await commit(
    create("IfcSystem", "Heating", system),
    { op: "assign", id: SOUTH, group: system },
    { op: "set", id: SOUTH, attribute: "Name", value: MARKUP },
    create("IfcTask", "Build", task, { IsMilestone: false }),
    create("IfcTask", "Pour", step, { IsMilestone: false }),
    create("IfcStructuralLoadGroup", "Dead load", undefined, load),
    create("IfcFurniture", "Stray chair"),
  );
  for (const name of ["Load groups", "Tasks and schedules", "Systems", "Not in the building", "IfcFurniture"]) {
    await row(page, name).click();
  }
  for (const name of ["Dead load", "Stray chair", "Pour"]) await row(page, name).waitFor();
  await row(page, "Heating").click();
  await page.keyboard.press("ArrowRight");
  await row(page, MARKUP).waitFor();
  expect(await page.getByRole("tree").locator("img").count()).toBe(0);

  await commit(
    create("IfcRelNests", "Steps", undefined, { RelatingObject: { ref: task }, RelatedObjects: [{ ref: step }] }),
  );
  await row(page, "Pour").waitFor({ state: "detached" });
  await row(page, "Build").locator(".tree-twist").click();
  expect(await row(page, "Pour").getAttribute("aria-level")).toBe("3");

  await search(page, "ground EAST ifcwall");
  await commit({ op: "contain", id: EAST, container: UPPER_FLOOR });
  await row(page, "Ground floor east wall").and(page.locator('[aria-description="Upper floor"]')).waitFor();
  await commit({ op: "delete", id: EAST });
  await page.getByText("Nothing matches").waitFor();
});

test("a model of several pages is whole, and only the rows in view are in the page", async () => {
  await editor.server.importModel("crowded", crowdedModel(10_500));
  const page = await editor.open({ path: "/models/crowded" });
  await row(page, "Storey").click();
  await page.keyboard.press("ArrowRight");
  await row(page, "IfcWall").click();
  await page.keyboard.press("End");
  await expect.poll(() => selected(page), PATIENTLY).toEqual(["Wall 10500"]);
  await row(page, "Wall 10490").waitFor();
  expect(await row(page, "Wall 10500").getAttribute("aria-setsize")).toBe("10500");
  expect(await page.getByRole("treeitem").count()).toBeLessThan(60);
});

test("what a colleague deletes leaves a selection of several, and a tree that cannot follow says so", async () => {
  await editor.server.importModel("pruned");
  const page = await editor.open({ path: "/models/pruned" });
  await search(page, "ground ifcwall");
  await row(page, "Ground floor east wall").click();
  await page.keyboard.press("Control+a");
  await page.getByRole("heading", { name: "6 selected" }).waitFor();
  await page.route("**/outline?*", (route) => route.abort());
  await editor.server.commit("pruned", [{ op: "delete", id: EAST }]);
  await page.getByRole("heading", { name: "5 selected" }).waitFor();
  await page.getByText("Out of date").waitFor();
  await page.unrouteAll();
  await row(page, "Ground floor east wall").waitFor({ state: "detached" });
  expect(await page.getByText("Out of date").count()).toBe(0);
});

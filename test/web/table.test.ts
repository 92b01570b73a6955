import { expect, test } from "vitest";
import { toasted, useEditor } from "../support/browser.ts";
import { cell, columnMenu, columnTexts, enter, paste, press, showTable, soon, wall } from "../support/grid.ts";
import { crowdedModel } from "../support/models/crowded-model.ts";

const editor = useEditor();
const RATING = "Pset_WallCommon.FireRating";
const EXTERNAL = "Pset_WallCommon.IsExternal";
const set = (n: number, attribute: string, value: unknown) => ({ op: "set", id: wall(n), attribute, value });
const revisionOf = async (model: string) => (await editor.server.call("GET", `/v1/models/${model}`)).body.revision;

async function asBo(model: string, ...ops: object[]) {
  const { token } = await editor.server.makeToken("bo");
  const { status, body } = await editor.server.commit(model, ops, { token });
  expect(status, body.detail).toBe(201);
}

async function stored(model: string, ...columns: string[]) {
  const { body } = await editor.server.call("POST", `/v1/models/${model}/tables`, {
    body: { where: "IfcWall", columns },
  });
  return body.rows.flatMap(({ cells }) => cells);
}

async function openWalls(model: string, count: number, definition: object, options = {}) {
  await editor.server.importModel(model, crowdedModel(count));
  const page = await editor.open({ path: `/models/${model}`, ...options });
  await showTable(page, model, { where: "IfcWall", ...definition });
  return page;
}

test("a table is asked for, ordered and totalled, and shares the selection", async () => {
  const page = await openWalls("asked", 4, { columns: ["Name", "Tag"] });
  const widths = [0.1, 0.2, 5].map((value, at) => ({
    op: "setProperty",
    id: wall(at + 1),
    pset: "Survey",
    name: "Width",
    value: { type: "IfcReal", value },
  }));
  await asBo("asked", ...widths, set(1, "Tag", "A"), set(2, "Tag", "A"), set(3, "Tag", "B"));
  await enter(page, "Query of the table", "IfcWal");
  await page.locator(".table-bar").getByRole("button", { name: "IfcWall", exact: true }).click();
  await enter(page, "Add a column", "Survey.Width");
  await soon(() => page.locator(".grid-totals > *").allTextContents()).toEqual(["Total", "4 rows", "", "5.3"]);
  await columnMenu(page, "Name", "Sort descending");
  await columnMenu(page, "Tag", "Group by it");
  await soon(() => columnTexts(page, 0)).toEqual([
    "A (2)",
    "Wall 2",
    "Wall 1",
    "B (1)",
    "Wall 3",
    "No value (1)",
    "Wall 4",
  ]);
  expect(await cell(page, 0, 2).textContent()).toBe("0.3");
  await columnMenu(page, "Tag", "Remove the column");
  await soon(() => page.getByRole("columnheader").allTextContents()).toEqual(["#", "Name", "Survey.Width"]);
  await columnMenu(page, "Name", "Move right");
  await soon(() => columnTexts(page, 1)).toEqual(["Wall 4", "Wall 3", "Wall 2", "Wall 1"]);

  await cell(page, 0, 1).click();
  await page.keyboard.press("Shift+ArrowDown");
  await page.getByRole("heading", { name: "2 selected" }).waitFor();
  await page.getByRole("treeitem", { name: "Wall 1", exact: true }).click();
  await soon(() => page.locator('.grid-row[aria-selected="true"] [data-active]').allTextContents()).toEqual(["Wall 1"]);
});

test("typing, a choice, a fill, a paste and a clearing are each one commit with one undo", async () => {
  const page = await openWalls("typed", 3, { columns: ["Name", RATING, EXTERNAL, "PredefinedType"] });
  await cell(page, 0, 1).click();
  await page.keyboard.type("007");
  await page.keyboard.press("Tab");
  await page.keyboard.type("yes");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await page.locator(".grid-options").getByRole("option", { name: "PARAPET" }).click();
  await soon(() => stored("typed", RATING, EXTERNAL, "PredefinedType")).toEqual([
    "007",
    true,
    "PARAPET",
    ...Array(6).fill(null),
  ]);
  expect(await revisionOf("typed")).toBe(4);

  await cell(page, 0, 1).click();
  await cell(page, 2, 2).click({ modifiers: ["Shift"] });
  await page.keyboard.press("Control+d");
  const filled = ["007", true, "007", true, "007", true];
  await soon(() => stored("typed", RATING, EXTERNAL)).toEqual(filled);
  expect(await revisionOf("typed")).toBe(5);

  await cell(page, 1, 1).click();
  await paste(page, '"two\r\nlines"\tFALSE\r\n=36" door\tperhaps\r\n');
  await soon(() => stored("typed", RATING, EXTERNAL)).toEqual(["007", true, "two\nlines", false, '=36" door', true]);
  expect(await revisionOf("typed")).toBe(6);
  const unsaved = page.getByRole("region", { name: "Cells not saved: 1" });
  expect(await unsaved.getByRole("listitem").textContent()).toContain(`Wall 3 · ${EXTERNAL} perhaps`);
  await page.keyboard.press("Control+c");
  expect(await page.evaluate("navigator.clipboard.readText()")).toBe('"two\nlines"\tFALSE\n=36" door\tperhaps\n');
  await page.keyboard.press("Control+z");
  await soon(() => stored("typed", RATING, EXTERNAL)).toEqual(filled);
  await unsaved.getByRole("button", { name: "Discard" }).click();
  await soon(() => columnTexts(page, 2)).toEqual(["TRUE", "TRUE", "TRUE"]);

  await cell(page, 1, 1).click();
  await paste(page, "a\nb\nc\n");
  await toasted(page, "Nothing was pasted");
  await page.keyboard.press("Shift+ArrowDown");
  await page.keyboard.press("Delete");
  await soon(() => stored("typed", RATING)).toEqual(["007", null, null]);
  expect(await revisionOf("typed")).toBe(8);
});

test("a colleague's edits show at once, and disturb neither the typing nor the scrolling", async () => {
  const page = await openWalls("live", 300, { where: "IfcWall, Tag!=gone", columns: ["Name", "Tag"], sort: "Name" });
  await cell(page, 0, 1).click();
  await page.keyboard.press("Control+ArrowDown");
  await page.keyboard.press("PageUp");
  await page.keyboard.press("PageUp");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.type("mi");
  const n = Number(await page.locator(".grid-row:has([data-active]) [role=rowheader]").textContent());
  const top = async () => (await page.getByRole("gridcell", { name: `Wall ${n}`, exact: true }).boundingBox())?.y;
  const before = await top();
  expect(await page.locator(".grid-row").count()).toBeLessThan(50);

  const made = { op: "create", type: "IfcWall", attributes: { Name: "A new wall" } };
  await asBo(
    "live",
    set(1, "Tag", "gone"),
    set(2, "Tag", "gone"),
    set(n, "Tag", "gone"),
    set(n + 1, "Tag", "theirs"),
    made,
  );
  await page.getByRole("gridcell", { name: "theirs" }).waitFor();
  expect(await page.locator(".grid-totals").textContent()).toContain("299 rows");
  expect(await top()).toBe(before);
  await page.keyboard.type("ne\n");
  const unsaved = page.getByRole("region", { name: "Cells not saved: 1" });
  expect(await unsaved.textContent()).toMatch(new RegExp(`Wall ${n} · Tag mine.*bo`));
  await unsaved.getByRole("button", { name: "Overwrite" }).click();
  await page.locator(".grid-row > :not([data-stage])", { hasText: "mine" }).waitFor();
  expect((await editor.server.entity("live", wall(n))).attributes.Tag).toBe("mine");
});

test("what is typed offline waits, and a bad value outlasts a reload", async () => {
  const page = await openWalls("offline", 2, { columns: ["Tag", EXTERNAL] });
  await editor.server.pause();
  await cell(page, 0, 0).click();
  await page.keyboard.type("kept\nundone\n");
  await page.getByText("Cells that wait for the server: 2").waitFor();
  await page.keyboard.press("Control+z");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.type("perhaps\n");
  await editor.server.resume();
  await page.getByRole("region", { name: "Cells not saved: 1" }).waitFor();
  expect(await stored("offline", "Tag")).toEqual(["kept", null]);
  page.once("dialog", (dialog) => dialog.accept());
  await page.reload();
  await soon(() => cell(page, 1, 1).textContent()).toBe("perhaps");
  expect(await cell(page, 1, 1).getAttribute("aria-invalid")).toBe("true");
});

test("a viewer on a phone reads the table, with the cells that break a rule marked", async () => {
  const broken = crowdedModel(2).toString().replace("'Wall 2',$,$,$,$,$,$", "'Wall 2',$,$,$,$,$,.BENT.");
  await editor.server.importModel("viewed", broken);
  const page = await editor.open({
    path: "/models/viewed",
    role: "viewer",
    viewport: { width: 390, height: 800 },
    hasTouch: true,
  });
  await showTable(page, "viewed", { where: "IfcWall", columns: ["Name", "PredefinedType"] });
  expect(await page.locator("[data-column][data-mark]").count()).toBe(1);
  expect(await cell(page, 1, 1).getAttribute("title")).toContain("BENT");
  await cell(page, 1, 0).tap();
  await page.keyboard.type("x");
  await toasted(page, "not edit it");
  expect(await columnTexts(page, 0)).toEqual(["Wall 1", "Wall 2"]);
  expect(await page.getByRole("button", { name: "Hand back a sheet" }).count()).toBe(0);
  await press(page, "Details");
  await page.getByRole("heading", { name: "Wall 2" }).waitFor();
});

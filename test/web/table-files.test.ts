import { readFile } from "node:fs/promises";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { toasted, useEditor } from "../support/browser.ts";
import { cell, columnTexts, enter, press, showTable, soon, wall } from "../support/grid.ts";
import { crowdedModel } from "../support/models/crowded-model.ts";

const editor = useEditor();
const tag = (n: number, value: string) => ({ op: "set", id: wall(n), attribute: "Tag", value });

async function openWalls(model: string) {
  await editor.server.importModel(model, crowdedModel(2));
  const page = await editor.open({ path: `/models/${model}` });
  await showTable(page, model, { where: "IfcWall", columns: ["Name", "Tag"] });
  return page;
}

async function downloaded(page: Page, format: string) {
  await press(page, "Download");
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("menuitem", { name: format }).click(),
  ]);
  return { name: file.suggestedFilename(), buffer: await readFile(await file.path()) };
}

test("a table is downloaded, and a sheet is previewed and lands without its conflict", async () => {
  const page = await openWalls("walls");
  expect((await downloaded(page, "Parquet")).buffer.toString("latin1")).toMatch(/^PAR1/);
  expect((await downloaded(page, "CSV")).buffer.toString()).toContain("Wall 2");
  const workbook = await downloaded(page, "Excel");
  expect(workbook.name).toBe("walls.xlsx");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Hand back a sheet")]);
  await chooser.setFiles({ ...workbook, mimeType: "application/octet-stream" });
  await page.getByText("This sheet changes nothing.").waitFor();
  await press(page, "Cancel");

  await editor.server.commit("walls", [tag(2, "theirs")]);
  const text = JSON.stringify(`GlobalId;Tag\n${wall(1)};T1\n${wall(2)};T2\n`);
  const dataTransfer = await page.evaluateHandle(`(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([${text}], "walls.csv"));
    return transfer;
  })()`);
  await cell(page, 0, 0).dispatchEvent("drop", { dataTransfer });
  await page.getByLabel("Exported at revision").fill("1");
  await page.keyboard.press("Enter");
  const listed = (name: string) => page.getByRole("region", { name }).getByRole("listitem").textContent();
  expect(await listed("Cells that cannot land: 1")).toContain("B3 · Wall 2");
  expect(await listed("Cells that will change: 1")).toBe("B2 · Wall 1 · Tag (empty) → T1");
  await press(page, "Land the rest");
  await page.getByText("Cells changed in revision 3: 1").waitFor();
  await soon(() => columnTexts(page, 1)).toEqual(["T1", "theirs"]);
});

test("a project's table is saved as a schedule, opened, read at a past revision and deleted", async () => {
  const page = await openWalls("north");
  await editor.server.importModel("south", crowdedModel(1));
  for (const model of ["north", "south"])
    await editor.server.call("PATCH", `/v1/models/${model}`, { body: { project: "Site" } });
  await press(page, "Models, revision and units");
  await page.getByLabel("Project Site").check();
  await press(page, "Show");
  await soon(() => page.locator(".grid-row [role=rowheader]").allTextContents()).toEqual(["north", "north", "south"]);
  await cell(page, 1, 1).click();
  await page.keyboard.type("mine\nx");
  await toasted(page, "Open the model south");
  await soon(() => page.locator('.grid-row [data-column="1"]:not([data-stage])').allTextContents()).toEqual([
    "",
    "mine",
    "",
  ]);

  await press(page, "Schedules");
  await page.getByLabel("Save this table as").fill("All walls");
  await press(page, "Save");
  const address = await page.getByLabel("Refresh address of All walls").inputValue();
  const refreshed = await fetch(address, { headers: { authorization: `Basic ${btoa(`x:${editor.server.token}`)}` } });
  expect(await refreshed.text()).toContain("Wall 2,mine");
  await page.keyboard.press("Escape");
  await enter(page, "Query of the table", "IfcBuilding");
  await soon(() => columnTexts(page, 0)).toEqual(["Building", "Building"]);
  await press(page, "Schedules");
  await press(page, "Open");
  await soon(() => columnTexts(page, 1)).toEqual(["", "mine", ""]);

  await page.getByRole("button", { name: "Models, revision and units" }).click();
  await page.getByRole("dialog").getByLabel("Revision").fill("1");
  await press(page, "Show");
  await soon(() => columnTexts(page, 1)).toEqual(["", "", ""]);
  expect(await page.getByRole("grid").getAttribute("aria-readonly")).toBe("true");

  await press(page, "Schedules");
  await press(page, "Delete All walls");
  await press(page, "Delete");
  await page.getByText("This project has no schedules yet.").waitFor();
});

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readBcf } from "../support/bcf.ts";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { rename } from "../support/nodes.ts";

const SOUTH = "01BCGp0Yocu5MSarxaIOll";
const EAST = "0R54sswGWYpsRaJ1kXuVTt";
const DOOR = "1s$_9XNF7DUZsWncK7NrSc";
const MARKUP = "<img src=x onerror=alert(1)>";

const editor = useEditor();
const button = (scope, name) => scope.getByRole("button", { name, exact: true });

async function openTab(model, name, role = "editor") {
  const page = await editor.open({ path: `/models/${model}`, role: role as "editor" });
  await page.getByRole("tab", { name }).click();
  return { page, panel: page.getByRole("tabpanel"), row: (n) => page.locator(`[data-revision="${n}"]`) };
}

test("findings are grouped by rule, lead to their element, and follow a colleague's fix", async () => {
  const { server } = editor;
  const file = String(exampleBuilding())
    .replace("'Ground floor south wall',$,$,#30,#45,$,$", `'${MARKUP}',$,$,#30,#45,$,.USERDEFINED.`)
    .replace("#229,#239,$,$", "#229,#239,$,.USERDEFINED.");
  await server.importModel("faulty", file);
  const { page, panel } = await openTab("faulty", "Findings");
  const rule = panel.getByRole("button", { name: /^IfcWall.CorrectPredefinedType/, expanded: false });
  expect(await rule.locator(".badge").textContent()).toBe("2");
  await rule.click();
  await panel.getByText(MARKUP, { exact: true }).click();
  expect(await page.getByRole("treeitem", { selected: true }).textContent()).toContain(MARKUP);
  expect(await page.locator("img[src=x]").count()).toBe(0);
  const [saved] = await Promise.all([page.waitForEvent("download"), button(panel, "Save as BCF").click()]);
  const { topics } = await readBcf(readFileSync(await saved.path()));
  expect(topics[0]).toMatchObject({ title: "IfcWall.CorrectPredefinedType", selected: [SOUTH, EAST] });

  await server.commit("faulty", [{ op: "set", id: SOUTH, attribute: "PredefinedType", value: null }]);
  await expect
    .poll(() => panel.locator(".finding-subject").allTextContents(), PATIENTLY)
    .toEqual(["Ground floor east wall"]);
  await server.commit("faulty", [{ op: "set", id: EAST, attribute: "PredefinedType", value: null }]);
  await button(panel, "Errors 0").waitFor();
  expect(await panel.getByText("IfcWall.CorrectPredefinedType").count()).toBe(0);
});

test("a finding on a quantity leads to its element, and one on an unused resource to that resource", async () => {
  const file = String(exampleBuilding()).replace(
    /#60=IFCQUANTITYLENGTH\('Width',\$,\$,/,
    "#90001=IFCCARTESIANPOINT((1.,2.));\n$&-",
  );
  await editor.server.importModel("indirect", file);
  const { page, panel } = await openTab("indirect", "Findings");
  await panel.getByRole("button", { name: /^IfcQuantityLength/ }).click();
  await panel.locator(".finding").click();
  await page.getByRole("treeitem", { name: "Ground floor south wall", selected: true }).waitFor();

  await panel.getByRole("button", { name: /^IFC105/ }).click();
  await panel.getByText("#90001", { exact: true }).click();
  await page.getByRole("tab", { name: "Inspector" }).click();
  await panel.getByLabel("Coordinates").fill("3\n4");
  expect(await button(panel, "Delete").count()).toBe(0);
  await page.keyboard.press("Control+Enter");
  await expect
    .poll(async () => (await editor.server.entity("indirect", "#90001")).attributes.Coordinates, PATIENTLY)
    .toEqual([3, 4]);
});

test("commits appear live; a revert lands, unless later work stands in its way", async () => {
  const { server } = editor;
  const { token } = await server.makeToken("ben");
  const { page, row } = await openTab("example", "History");
  await row(1).getByText("Imported the model").waitFor();
  await server.commit("example", rename(SOUTH, "First"), { token, message: MARKUP });
  await server.commit("example", rename(SOUTH, "Second"), { token });
  await row(3).getByText("Changed Second").waitFor();
  await row(2).getByText(MARKUP).click();
  await row(2).getByText("Ground floor south wall → First").waitFor();

  const dialog = page.getByRole("dialog");
  await button(row(2), "Revert").click();
  await button(dialog, "Revert").click();
  await dialog.getByRole("alert").getByText("ben, revision 3").waitFor();
  expect(await dialog.locator("dd").allTextContents()).toEqual(["Second", "Ground floor south wall"]);
  await page.keyboard.press("Escape");

  await row(3).getByRole("button").click();
  await button(row(3), "Revert").click();
  await dialog.getByLabel("Reason").fill("Wrong wall");
  await page.keyboard.press("Enter");
  await row(4).getByText("Wrong wall").waitFor();
  expect((await server.entity("example", SOUTH)).attributes.Name).toBe("First");
  expect(await page.locator("img[src=x]").count()).toBe(0);
});

test("a named revision is compared with a later one, and the comparison outlasts a change of tab", async () => {
  const { server } = editor;
  await server.importModel("tender");
  const { page, panel, row } = await openTab("tender", "History");
  await row(1).getByRole("button").click();
  await button(row(1), "Name").click();
  await page.getByLabel("Name of the revision").fill("Tender issue");
  await page.keyboard.press("Enter");
  await row(1).getByText("Tender issue").waitFor();
  const changed = await server.commit("tender", [
    { op: "move", id: EAST, by: [0.5, 0, 0] },
    { op: "delete", id: DOOR },
    { op: "create", type: "IfcGroup", attributes: { Name: "Phase 2" } },
  ]);
  await server.commit("tender", rename(SOUTH, "Too late"));

  await panel.getByLabel("From", { exact: true }).fill("Tender");
  await button(panel, "Compare").click();
  expect(await panel.getByRole("alert").textContent()).toContain('"Tender"');
  await panel.getByLabel("From", { exact: true }).fill("Tender issue");
  await panel.getByLabel("To", { exact: true }).fill(String(changed.body.revision));
  await button(panel, "Compare").click();
  const comparison = panel.getByRole("region", { name: "Comparison" });
  await comparison.getByText("Revision 1 to 3").waitFor();
  await page.getByRole("tab", { name: "Findings" }).click();
  await page.getByRole("tab", { name: "History" }).click();
  const named = (action) => comparison.locator(`.change-sign[data-action=${action}] + *`).allTextContents();
  await comparison.getByText("moved 0.5 m (0.5, 0, 0)").waitFor();
  expect(await named("ADDED")).toEqual(["Phase 2"]);
  expect(await named("DELETED")).toEqual(["Door 1", expect.any(String)]);
  expect(await comparison.locator(".change-class").last().textContent()).toBe("IfcRelFillsElement");
  expect(await comparison.getByText("IfcRelFillsElement").isVisible()).toBe(false);
  expect(await comparison.locator(".tally").innerText()).toMatch(/Deleted 1$/);
  await comparison.getByText("Relationships and property sets").click();
  await comparison.getByText("IfcRelFillsElement").waitFor();
  expect(await named("MODIFIED")).toContain("Ground floor east wall");
  expect(await comparison.textContent()).not.toContain("Too late");
  await button(panel, "End the comparison").click();
  await row(4).waitFor();
});

test("a viewer pages back through the log, and can neither revert nor name", async () => {
  await editor.server.importModel("long");
  for (let n = 2; n <= 35; n++) await editor.server.commit("long", rename(SOUTH, `Name ${n}`));
  const { panel, row } = await openTab("long", "History", "viewer");
  await button(panel, "Show older").click();
  await row(1).waitFor();
  const revisions = await panel
    .locator("[data-revision]")
    .evaluateAll((rows) => rows.map((each) => each.dataset.revision));
  expect(revisions).toEqual(Array.from({ length: 35 }, (_, at) => String(35 - at)));
  await row(35).getByRole("button").click();
  await button(row(35), "Compare with now").waitFor();
  expect(await row(35).locator(".commit-actions button").count()).toBe(1);
});

test("a run of typing is one row, however many pages of the log it fills", async () => {
  await editor.server.importModel("typed");
  await editor.server.commit("typed", [{ op: "delete", id: DOOR }]);
  for (let n = 1; n <= 40; n++) {
    await editor.server.commit("typed", [{ op: "set", id: SOUTH, attribute: "Description", value: "x".repeat(n) }]);
  }
  const { panel, row } = await openTab("typed", "History");
  await row(2).getByText("Deleted Door 1", { exact: true }).waitFor();
  expect(await panel.locator("[data-revision]").count()).toBe(3);
  expect(await row(42).innerText()).toContain("Description");
  await button(panel, "39 earlier edits of this text, by admin").click();
  await row(3).waitFor();
});

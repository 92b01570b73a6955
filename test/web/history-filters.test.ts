import { expect, test, vi } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { rename } from "../support/nodes.ts";

const SOUTH = "01BCGp0Yocu5MSarxaIOll";
const EAST = "0R54sswGWYpsRaJ1kXuVTt";

const editor = useEditor();
const button = (scope, name) => scope.getByRole("button", { name, exact: true });

/** The server runs in this process, and so reads this clock. */
async function at(time, act) {
  vi.setSystemTime(new Date(time));
  await act().finally(() => vi.useRealTimers());
}

const commitAt = (time, model, ops, options = {}) =>
  at(time, async () => expect((await editor.server.commit(model, ops, options)).status).toBe(201));
const importAt = (time, model) => at(time, () => editor.server.importModel(model));

async function openHistory(model, timezoneId = "Asia/Shanghai") {
  const page = await editor.open({ path: `/models/${model}`, timezoneId });
  await page.getByRole("tab", { name: "History" }).click();
  const panel = page.getByRole("tabpanel");
  const listed = () => panel.locator("[data-revision]").evaluateAll((rows) => rows.map((row) => +row.dataset.revision));
  return {
    page,
    panel,
    row: (n) => panel.locator(`[data-revision="${n}"]`),
    lists: (revisions) => expect.poll(listed, PATIENTLY).toEqual(revisions),
  };
}

test("a typed or picked time is local, with the offset that the zone had then", async () => {
  await importAt("2026-01-05T00:00Z", "times");
  // In New York: 09:00 and 20:00 in winter, and 09:00 in summer.
  for (const time of ["2026-01-05T14:00Z", "2026-01-06T01:00Z", "2026-07-01T13:00Z"]) {
    await commitAt(time, "times", rename(SOUTH, time));
  }
  const { page, panel, row } = await openHistory("times", "America/New_York");
  expect(await row(2).locator("time").textContent()).toMatch(/ 9:00\sAM$/);
  const from = panel.getByLabel("From", { exact: true });
  async function compares(revision) {
    await button(panel, "Compare").click();
    expect(await panel.getByRole("heading", { name: / to 4$/ }).textContent()).toBe(`Revision ${revision} to 4`);
    await button(panel, "End the comparison").click();
  }
  const cases = { "2026-01-05 9:30": 2, "2026-01-05": 3, "2026-07-01T08:30": 3, "2026-01-05T09:30Z": 1 };
  for (const [text, revision] of Object.entries(cases)) {
    await from.fill(text);
    await compares(revision);
  }
  await button(panel, "Pick the starting time").click();
  const picker = panel.locator("input[type=datetime-local]").first();
  expect(await picker.evaluate((input) => input.matches(":open"))).toBe(true);
  await page.keyboard.press("Escape");
  await picker.evaluate((input: HTMLInputElement) => {
    input.value = "2026-07-01T09:00";
    input.dispatchEvent(new Event("input"));
  });
  await panel.getByText("America/New_York").waitFor();
  await expect.poll(() => from.inputValue(), PATIENTLY).toBe("2026-07-01 09:00");
  await compares(4);
});

test("the list is filtered by element, user and local day, stays live, and is reached from the inspector", async () => {
  await importAt("2026-08-01T00:00Z", "sifted");
  const ben = { token: (await editor.server.makeToken("ben")).token };
  // In Shanghai, the second day starts at 16:00 UTC.
  await commitAt("2026-08-01T15:59Z", "sifted", rename(SOUTH, "South"), ben);
  await commitAt("2026-08-01T16:00Z", "sifted", rename(EAST, "East"), ben);
  await commitAt("2026-08-02T16:00Z", "sifted", [...rename(EAST, "East 2"), ...rename(SOUTH, "South side")]);
  const { page, panel, row, lists } = await openHistory("sifted");
  await panel.getByLabel("User").selectOption("ben");
  await lists([3, 2]);
  await panel.getByLabel("Since").fill("2026-08-02");
  await lists([3]);
  await panel.getByLabel("User").selectOption("");
  await lists([4, 3]);
  await panel.getByLabel("Until").fill("2026-08-02");
  await lists([3]);
  await button(panel, "Clear the filters").click();

  const element = panel.getByLabel("Element");
  async function filterBy(text) {
    await element.fill(text);
    await element.press("Enter");
  }
  await filterBy("wall");
  await panel.getByRole("alert").getByText("elements match “wall”").waitFor();
  await filterBy("nonsense");
  await panel.getByRole("alert").getByText('no entity "nonsense"').waitFor();
  await filterBy("south side");
  await lists([4, 2]);
  await row(4).getByText("Changed South side and 1 more").waitFor();
  await commitAt("2026-08-03T00:00Z", "sifted", rename(EAST, "East 3"));
  await commitAt("2026-08-03T00:01Z", "sifted", rename(SOUTH, "South 3"));
  await lists([6, 4, 2]);

  await page.getByRole("combobox", { name: /^Search name/ }).fill(EAST);
  await page.getByRole("treeitem", { name: "East 3" }).first().click();
  await page.getByRole("tab", { name: "Inspector" }).click();
  await button(panel, "Show its history").click();
  await element.waitFor();
  await lists([5, 4, 3]);
  expect(await element.inputValue()).toBe("East 3");
  await page.getByRole("tab", { name: "Inspector" }).click();
  await button(panel, "admin, revision 5").click();
  await row(5).getByText("East 2 → East 3").waitFor();
});

test("a revert with a reason is marked on both rows, pages apart, and a move reads in metres", async () => {
  const { server } = editor;
  const millimetres = String(exampleBuilding()).replace(".LENGTHUNIT.,$,", ".LENGTHUNIT.,.MILLI.,");
  await server.importModel("far", millimetres);
  await server.commit("far", [{ op: "move", id: SOUTH, by: [180, 240, 0] }]);
  for (let n = 3; n <= 69; n++) await server.commit("far", rename(EAST, `Name ${n}`));
  await server.call("POST", "/v1/models/far/commits/2/revert", { body: { message: "Hits the duct" } });
  for (let n = 71; n <= 72; n++) await server.commit("far", rename(EAST, `Name ${n}`));

  const { panel, row, lists } = await openHistory("far");
  const goTo = panel.getByLabel("Go to");
  await goTo.fill("73");
  await goTo.press("Enter");
  await panel.getByRole("alert").getByText("from 1 to 72").waitFor();
  await goTo.fill("2");
  await goTo.press("Enter");
  await lists([5, 4, 3, 2, 1]);
  expect(await row(2).locator(".commit-facts").innerText()).toContain("moved 0.3 m");
  expect(await row(2).locator(".change-fields").first().innerText()).toBe("moved 0.3 m");
  await button(row(2), "Reverted in revision 70").click();
  await row(70).getByText("Hits the duct").waitFor();
  await button(row(70), "Reverts revision 2").click();
  await lists([5, 4, 3, 2, 1]);

  await server.call("POST", "/v1/models/far/commits/70/revert");
  await button(row(2), "Restored in revision 73").waitFor();
  await lists([5, 4, 3, 2, 1]);
  for (const top of [35, 65, 73]) {
    await button(panel, "Show newer").click();
    await lists(Array.from({ length: top }, (_, at) => top - at));
  }
  const path = ["ObjectPlacement", "RelativePlacement"];
  const direction = (DirectionRatios) => ({ type: "IfcDirection", attributes: { DirectionRatios } });
  const Location = { type: "IfcCartesianPoint", attributes: { Coordinates: [180, 240, 0] } };
  const value = {
    type: "IfcAxis2Placement3D",
    attributes: { Location, Axis: direction([0, 0, 1]), RefDirection: direction([1, 1, 0]) },
  };
  expect((await server.commit("far", [{ op: "set", id: SOUTH, attribute: path, value }])).status).toBe(201);
  await row(74).getByText("turned 45°").waitFor();
});

import type { Page } from "playwright-core";
import { beforeAll, expect, test } from "vitest";
import { PATIENTLY, toasted, useEditor } from "../support/browser.ts";
import { DUCT, LOW_DUCT, makeDuctSite, WALL } from "../support/sites/duct-site.ts";

const editor = useEditor();
const soon = (read: () => unknown) => expect.poll(read, PATIENTLY);
const sections = (page: Page) => page.getByRole("navigation", { name: "Main navigation" });
const goTo = (page: Page, name: string) => sections(page).getByRole("link", { name }).click();
const current = (page: Page) => soon(() => sections(page).locator("[aria-current]").textContent());
const tab = (page: Page, name: string) => page.getByRole("tab", { name, selected: true }).waitFor();
const heading = (page: Page, name: string) => page.getByRole("heading", { name }).waitFor();
const addressOf = (page: Page) => new URL(page.url()).hash.slice(1);
const visit = (page: Page, address: string) => page.goto(`${editor.server.url}/#${address}`);

beforeAll(async () => {
  const call = async (method: string, path: string, body: object) =>
    expect((await editor.server.call(method, `/v1/${path}`, { body })).status).toBeLessThan(300);
  await makeDuctSite(editor.server, "site");
  await editor.server.commit("site-ducts", [{ op: "set", id: DUCT, attribute: "Description", value: "Lined" }]);
  await call("POST", "models/site-ducts/branches", { name: "reroute" });
  await call("PUT", "projects/site/schedules/ducts", { where: "IfcDuctSegment", columns: ["Name", "Description"] });
  await call("PUT", "projects/site/clash-tests/all", { a: { where: "IfcWall" }, b: { where: "IfcDuctSegment" } });
  await call("POST", "projects/site/issues", { title: "Too low", elements: [{ model: "site-ducts", key: LOW_DUCT }] });
});

test("the same links lead from every page of a project to the others, and mark the open one", async () => {
  const page = await editor.open({ token: editor.server.token, path: "/models/site-walls" });
  const all = "Models,3D view,Reviews,Clashes,Issues,Schedules,Milestones,Members,Activity,Rules";
  const offered = () => soon(async () => (await sections(page).getByRole("link").allTextContents()).join()).toBe(all);
  await offered();
  await current(page).toBe("Models");

  await goTo(page, "Reviews");
  await page.getByRole("link", { name: "reroute" }).click();
  await page.getByRole("tab", { name: "Approvals" }).click();
  await page.reload();
  await tab(page, "Approvals");
  await current(page).toBe("Reviews");
  await offered();

  await goTo(page, "Schedules");
  await page.getByRole("link", { name: "ducts", exact: true }).click();
  await page.getByRole("gridcell", { name: "Lined" }).waitFor();
  await page.reload();
  await page.getByRole("gridcell", { name: "Lined" }).waitFor();
  await page.goBack();
  await current(page).toBe("Schedules");

  await goTo(page, "Clashes");
  await page.getByRole("button", { name: /Return duct/ }).click();
  await soon(() => addressOf(page)).toMatch(/^\/projects\/site\/view\?clash=/);
  await goTo(page, "Issues");
  await page.getByText("Too low").click();
  await heading(page, "#1 Too low");
  await current(page).toBe("Issues");
  await offered();
  await page.goBack();
  await page.getByRole("heading", { name: "#1 Too low" }).waitFor({ state: "detached" });
  await page.goBack();
  await tab(page, "Clashes");
  await page.getByRole("button", { name: /Return duct/, pressed: true }).waitFor();
});

test("a second tab shows the same search, selection, table and comparison, and Back returns to them", async () => {
  const page = await editor.open({ path: "/models/site-ducts" });
  await page.getByRole("combobox", { name: /Search/ }).fill("IfcDuctSegment, Name=/.+ duct/");
  await page.getByRole("treeitem", { name: /Supply duct/ }).click();
  await page.getByRole("button", { name: "Table", exact: true }).click();
  await page.getByRole("gridcell", { name: "Return duct" }).waitFor();
  await page.getByRole("tab", { name: "History" }).click();
  await page.getByRole("button", { name: "Compare", exact: true }).click();
  await heading(page, "Revision 1 to");

  const second = await editor.open({ token: null, context: page.context(), path: addressOf(page) });
  await goTo(page, "Members");
  await current(page).toBe("Members");
  expect(addressOf(page)).toBe("/projects/site?tab=members");
  await page.goBack();
  for (const each of [page, second]) {
    await heading(each, "Revision 1 to");
    await each.getByRole("treeitem", { name: /Supply duct/, selected: true }).waitFor();
    await each.getByRole("gridcell", { name: "Return duct" }).waitFor();
    expect(await each.getByRole("combobox", { name: /Search/ }).inputValue()).toBe("IfcDuctSegment, Name=/.+ duct/");
  }
  await second.getByRole("button", { name: "Table", exact: true }).click();
  expect(addressOf(second)).not.toMatch(/table|column/);
});

test("an address selects in several models, and one that is partly wrong still opens", async () => {
  const page = await editor.open({ path: `/projects/site/view?select=site-walls/${WALL}&select=site-ducts/${DUCT}` });
  await soon(() => page.getByRole("treeitem", { selected: true }).allInnerTexts()).toEqual([
    expect.stringContaining("Supply duct"),
    expect.stringContaining("North wall"),
  ]);
  await visit(page, "/models/site-ducts?revision=x&firstDay=never&select=gone&schedule=none");
  await toasted(page, "no schedule named none");
  await tab(page, "History");
  await page.getByRole("list", { name: "Commits" }).getByRole("listitem").first().waitFor();
});

test("typing fast rewrites the address seldom, and it ends up right", async () => {
  const page = await editor.open({ path: "/models/site-walls" });
  await page.getByRole("treeitem").first().waitFor();
  await page.evaluate(`globalThis.writes = 0; {
    const write = history.replaceState.bind(history);
    history.replaceState = (...given) => { writes++; write(...given); };
    const box = document.querySelector(".tree-tools input");
    for (let n = 1; n <= 300; n++) { box.value = "w" + n; box.dispatchEvent(new Event("input")); }
  }`);
  await soon(() => addressOf(page)).toBe("/models/site-walls?search=w300");
  expect(await page.evaluate("writes")).toBeLessThan(40);
});

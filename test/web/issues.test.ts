import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { toasted, useEditor } from "../support/browser.ts";
import { soon } from "../support/grid.ts";
import { DUCT, INTO_WALL, LOW_DUCT, makeDuctSite, WALL } from "../support/sites/duct-site.ts";

const editor = useEditor();
const button = (scope, name: string | RegExp) => scope.getByRole("button", { name, exact: true });
const field = (scope, name: string) => scope.getByLabel(name, { exact: true }).filter({ visible: true });
const tab = (page: Page, name: string) => page.getByRole("tab", { name }).click();
const call = (method: string, path: string, body?: unknown) => editor.server.call(method, `/v1/${path}`, { body });
const rows = (page: Page) => soon(() => page.locator(".issue-gist strong").allInnerTexts());
const status = (page: Page) => soon(() => page.locator("article .issue-status").innerText());
const SMALL = { webgl: true, viewport: { width: 1100, height: 640 } };

async function makeSite(project: string, roles: Record<string, string>) {
  const models = await makeDuctSite(editor.server, project);
  for (const [user, role] of Object.entries(roles)) await call("PUT", `projects/${project}/members/${user}`, { role });
  const issues = async () => (await call("GET", `projects/${project}/issues`)).body.issues;
  const issue = async (number: number) => (await call("GET", `projects/${project}/issues/${number}`)).body;
  return { ...models, issues, issue };
}

async function choose(page: Page, menu: string, item: string) {
  await button(page, menu).click();
  await page.getByRole("menuitem", { name: item }).click();
}

/** Numbers to the millimetre, so that two saved views can be compared. */
const rounded = (value: unknown) =>
  JSON.parse(JSON.stringify(value), (_, each) => (typeof each === "number" ? Math.round(each * 1000) + 0 : each));

test("a clash becomes an issue, its assignee gets the same view and moves the duct, and the issue follows", async () => {
  const { ducts, issue } = await makeSite("fix", { ana: "editor", ben: "editor" });
  await call("PUT", "projects/fix/clash-tests/ducts", { a: { where: "IfcDuctSegment" }, b: { where: "IfcWall" } });
  const ana = await editor.open({ user: "ana", role: "member", path: "/projects/fix/view", ...SMALL });
  const ben = await editor.open({ user: "ben", role: "member", path: "/projects/fix/view?issues", ...SMALL });

  await tab(ana, "Clashes");
  await ana.locator(".clash-head").click();
  await ana.locator(".view[aria-busy=false] .view-spot").waitFor();
  await button(ana, "Cut a section").click();
  for (const key of ["ArrowLeft", "ArrowUp"]) await ana.locator(".view > canvas").press(key);
  await button(ana.locator(".clash-detail"), "Raise an issue").click();
  await field(ana.getByRole("dialog"), "Assignee").selectOption("ben");
  await button(ana, "Raise").click();
  await status(ana).toBe("Open");

  await rows(ben).toEqual(["#1 Return duct × North wall"]);
  await ben.locator(".issue-row").click();
  await ben.getByRole("slider").waitFor();
  await ben.locator(".view[aria-busy=false] > canvas[aria-busy=false]").waitFor();
  await ben.locator(".view-pin").waitFor();
  await choose(ben, "Actions for this issue", "Add the present view");
  await soon(async () => (await issue(1)).viewpoints.length).toBe(2);
  const [hers, his] = (await issue(1)).viewpoints.map(({ view }) => ({ ...view, selection: view.selection.length }));
  expect(hers).toMatchObject({ selection: 2, clippingPlanes: [{}], colouring: [{}, {}] });
  expect(rounded(his)).toEqual(rounded(hers));

  await button(ben.locator("article"), /^Return duct/).click();
  await tab(ben, "Inspector");
  await ben.getByLabel("Move along Y").fill("-0.5");
  await button(ben, "Move").click();
  await status(ana).toBe("Resolved");
  await ana.getByText(`ben set Status to Resolved by a commit: ${ducts}, revision 2`).waitFor();
  await soon(() => ana.getByRole("region", { name: "Changed since" }).innerText()).toMatch(/1 to 2.*Return duct/s);

  await button(ben, /^Undo/).click();
  await status(ana).toBe("Open");
  await ana.getByText(`ben set Status to Open by a commit: ${ducts}, revision 3`).waitFor();
});

test("a viewer and a manager discuss an issue live, and its text stays text", async () => {
  const { ducts, issue } = await makeSite("talk", { mia: "manager", val: "viewer" });
  const title = "<img src=x onerror=alert(1)>";
  const raised = { title, description: "<b>low</b>", elements: [{ model: ducts, key: DUCT }] };
  const { id } = (await call("POST", "projects/talk/issues", raised)).body;
  await call("POST", "projects/talk/issues", { title: "Another", status: "Closed" });
  const val = await editor.open({ user: "val", role: "member", path: `/projects/talk/view?issue=${id}` });
  const mia = await editor.open({ user: "mia", role: "member", path: "/projects/talk" });

  await mia.getByRole("link", { name: "Issues" }).click();
  await rows(mia).toEqual(["#2 Another", `#1 ${title}`]);
  await button(mia, "The project's values").click();
  await field(mia.getByRole("dialog"), "Priority").fill("Now\nLater");
  await button(mia, "Save").click();
  await mia.getByRole("dialog").waitFor({ state: "detached" });
  await field(mia, "Search issues").fill("another");
  await rows(mia).toEqual(["#2 Another"]);
  await field(mia, "Search issues").fill("");
  await field(mia, "Status").selectOption("Open");
  await rows(mia).toEqual([`#1 ${title}`]);
  await mia.locator(".issue-row").click();

  await val.getByText("<b>low</b>").waitFor();
  expect(await field(val, "Status").isDisabled()).toBe(true);
  const reply = val.getByRole("textbox", { name: "Comment" });
  await reply.fill("<i>See</i> @m");
  await reply.press("Enter");
  const buffer = await val.locator(".issue-back").screenshot();
  await val.locator(".issue-reply [type=file]").setInputFiles({ name: "site.png", mimeType: "image/png", buffer });
  await field(mia, "Priority").selectOption("Now");
  await field(mia, "Labels").fill("ducts, level 1");
  await field(mia, "Due").fill("2031-05-06");
  await field(mia, "Due").press("Enter");
  await val.getByText("mia set Due to 2031-05-06").waitFor();
  await button(val, "Comment").click();
  await soon(() => mia.locator(".issue-comment p").innerText()).toMatch(/^<i>See<\/i> @mia ?$/);
  expect(await mia.locator(".issue-comment mark").innerText()).toBe("@mia");
  await mia.locator(".issue-comment canvas").click();
  await mia.locator("dialog canvas:not([aria-busy])").waitFor();
  await mia.keyboard.press("Escape");
  expect(await issue(1)).toMatchObject({ priority: "Now", labels: ["ducts", "level 1"] });

  await choose(val, "Actions for this comment", "Edit the text");
  await field(val.getByRole("dialog"), "Comment").fill("Never mind");
  await button(val, "Save").click();
  await mia.getByText("Never mind").waitFor();
  await choose(mia, "Actions for this comment", "Delete");
  await button(mia.getByRole("dialog"), "Delete").click();
  await val.getByText("mia deleted a comment").waitFor();
  await choose(mia, "Actions for this issue", "Edit the text");
  await field(mia, "Title").fill("Too low");
  await button(mia, "Save").click();
  await val.getByRole("heading", { name: "#1 Too low" }).waitFor();
  await choose(mia, "Actions for this issue", "Delete");
  await button(mia.getByRole("dialog"), "Delete").click();
  await mia.getByText("No issues match.").waitFor();
  await val.locator(".issues [role=alert]").first().waitFor();
});

test("issues are raised from clashes at once, from a table's rows and from a change under review", async () => {
  const { ducts, issues, issue } = await makeSite("many", { ana: "editor" });
  await editor.server.commit(ducts, [{ op: "move", id: DUCT, by: INTO_WALL }]);
  await call("PUT", "projects/many/clash-tests/ducts", { a: { where: "IfcDuctSegment" }, b: { where: "IfcWall" } });
  const page = await editor.open({ user: "ana", role: "member", path: `/models/${ducts}` });
  const keysOf = ({ elements }) => elements.map(({ key }) => key).sort();

  await tab(page, "Clashes");
  await button(page, "Raise issues").click();
  await page.getByLabel("One for each of the 2").check();
  await button(page, "Raise 2 issues").click();
  await toasted(page, "Raised 2 issues.");
  expect((await issues()).map(keysOf).sort()).toEqual([
    [DUCT, WALL],
    [LOW_DUCT, WALL],
  ]);

  await button(page, "Table").click();
  await page.getByRole("gridcell", { name: "Supply duct" }).click();
  await page.getByRole("gridcell", { name: "Return duct" }).click({ modifiers: ["Shift"] });
  await button(page, "Raise an issue about the chosen rows").click();
  await field(page, "Title").fill("Insulate");
  await button(page, "Raise").click();
  await tab(page, "Issues");
  await rows(page).toContain("#3 Insulate");
  expect(keysOf(await issue(3))).toEqual([DUCT, LOW_DUCT]);

  await call("POST", `models/${ducts}/branches`, { name: "reroute" });
  await call("POST", `models/${ducts}/commits?branch=reroute`, { ops: [{ op: "move", id: DUCT, by: [1, 0, 0] }] });
  await page.goto(`${editor.server.url}/#/models/${ducts}?review=reroute`);
  await page.locator(".review-row", { hasText: "Supply duct" }).click();
  await button(page, "Raise an issue").click();
  await button(page, "Raise").click();
  await toasted(page, "Raised issue #4.");
  expect(await issue(4)).toMatchObject({ title: "Supply duct", change: { model: ducts, branch: "reroute" } });
});

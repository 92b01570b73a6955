import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { useEditor } from "../support/browser.ts";
import { soon } from "../support/grid.ts";
import { DUCT, INTO_WALL, makeDuctSite } from "../support/sites/duct-site.ts";

const editor = useEditor();
const button = (scope, name: string | RegExp) => scope.getByRole("button", { name, exact: true });
const call = (method: string, path: string, body?: unknown) => editor.server.call(method, `/v1/${path}`, { body });
const rows = (page: Page) => soon(() => page.locator(".clash-head").allInnerTexts());
const TEST = { a: { where: "IfcDuctSegment" }, b: { where: "IfcWall" } };

test("whoever causes a clash is told at once, and can look at it and accept it", async () => {
  const { ducts } = await makeDuctSite(editor.server, "live");
  await call("PUT", "projects/live/members/ana", { role: "editor" });
  await call("PUT", "projects/live/members/ben", { role: "viewer" });
  const { token } = await editor.server.makeToken("ana", "member");
  const move = (by: number[]) => editor.server.commit(ducts, [{ op: "move", id: DUCT, by }], { token });

  const ana = await editor.open({
    token,
    path: `/models/${ducts}`,
    webgl: true,
    viewport: { width: 1100, height: 640 },
  });
  const ben = await editor.open({ user: "ben", role: "member", path: "/projects/live/view" });
  for (const page of [ana, ben]) await page.getByRole("tab", { name: "Clashes" }).click();
  await button(ana, "Find clashes").click();
  for (const page of [ana, ben]) await rows(page).toEqual([expect.stringMatching(/Return duct.*Overlap of 20 mm/s)]);
  await ana.getByRole("tab", { name: "Inspector" }).click();

  const alert = ana.locator(".clash-alert");
  await move(INTO_WALL);
  await soon(() => alert.innerText()).toMatch(/Your change caused a clash.*Supply duct.*50 mm/s);
  await rows(ben).toContainEqual(expect.stringMatching(/Supply duct.*Caused by ana/s));
  expect(await ben.locator(".clash-alert").count()).toBe(0);
  await move(INTO_WALL.map((each) => -each));
  await alert.waitFor({ state: "detached" });
  await button(ben, "Ended").click();
  await rows(ben).toEqual([expect.stringMatching(/Supply duct.*Ended by ana/s)]);

  await move(INTO_WALL);
  await button(alert, "Show").click();
  await ana.locator(".view-spot").waitFor();
  const across = (spot: HTMLElement) => spot.offsetLeft / spot.offsetParent.clientWidth;
  await soon(() => ana.locator(".view-spot").evaluate(across)).toBeCloseTo(0.5, 1);
  expect(await ana.locator(".clash-detail li").allInnerTexts()).toEqual([
    expect.stringMatching(/Caused by ana.*live-ducts, revision 2/s),
    expect.stringMatching(/Ended by ana.*revision 3/s),
    expect.stringMatching(/Caused by ana.*revision 4/s),
  ]);
  await button(ana, "Accept").click();
  await ana.getByLabel("Reason").fill("<b>A sleeve</b>");
  await button(ana.getByRole("dialog"), "Accept").click();
  await ana.locator(".view-spot").waitFor({ state: "hidden" });
  await button(ben, "Accepted 1").click();
  await ben.locator(".clash-head").click();
  await ben.getByText("<b>A sleeve</b>").waitFor();
  expect(await ben.getByRole("button", { name: /^(Reopen|New test)$/ }).count()).toBe(0);

  await button(ana, "Accepted 1").click();
  await ana.locator(".clash-head").click();
  await button(ana, "Reopen").click();
  await button(ana, "Open 2").waitFor();
  expect(await alert.count()).toBe(0);
  await ana.getByRole("link", { name: "Show in the whole project" }).first().click();
  await ana.waitForURL(/projects\/live\/view/);
});

test("tests are made, changed and removed, a link opens a clash, and a review lists a branch's", async () => {
  const { ducts } = await makeDuctSite(editor.server, "tests");
  await call("PUT", "projects/tests/clash-tests/ducts", TEST);
  const [{ id }] = (await call("GET", "projects/tests/clash-tests/ducts/clashes?wait=true")).body.clashes;
  const page = await editor.open({ role: "admin", path: `/projects/tests/view?clash=${id}` });
  await page.getByText("Found when the test ran").waitFor();
  await page.getByLabel("Group by").selectOption("element");
  await soon(() => page.locator(".clash-group").innerText()).toMatch(/Return duct|North wall/);

  const dialog = page.getByRole("dialog");
  const field = (name: string) => dialog.getByRole("textbox", { name, exact: true });
  await button(page, "New test").click();
  await field("Name").fill("ducts");
  await field("These elements").fill("IfcDuctSegmnt");
  await field("Against these elements").fill("IfcWall");
  await dialog.getByLabel(ducts).first().check();
  await dialog.getByLabel("They must keep a distance").check();
  await field("Clearance, in mm").fill("1200");
  await button(dialog, "Save").click();
  await dialog.getByText("There is a test named “ducts” already.").waitFor();
  await field("Name").fill("gap");
  await field("These elements").fill("IfcDuctSegment, Name=");
  await button(dialog, "Save").click();
  await soon(() => dialog.getByRole("alert").innerText()).toMatch(/a\.where|query|value/i);
  await field("These elements").fill("IfcDuctSegment");
  await button(dialog, "Save").click();
  await rows(page).toContainEqual(expect.stringMatching(/Supply duct.*200 mm too close/s));
  await button(page, "Edit the test").click();
  await field("Clearance, in mm").fill("1100");
  await button(dialog, "Save").click();
  await rows(page).toContainEqual(expect.stringMatching(/Supply duct.*100 mm too close/s));
  await button(page, "Remove the test").click();
  await button(dialog, "Remove").click();
  await rows(page).toEqual([expect.stringContaining("Return duct")]);

  await call("POST", `models/${ducts}/branches`, { name: "reroute" });
  await call("POST", `models/${ducts}/commits?branch=reroute`, { ops: [{ op: "move", id: DUCT, by: INTO_WALL }] });
  await page.goto(`${editor.server.url}/#/models/${ducts}?branch=reroute`);
  await page.getByRole("tab", { name: "Clashes" }).click();
  await page.getByRole("link", { name: "Open the review" }).click();
  await button(page, "New clashes: 1").click();
  await rows(page).toEqual([expect.stringMatching(/Supply duct.*Overlap of 50 mm/s)]);
});

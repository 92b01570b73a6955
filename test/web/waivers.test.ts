import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import { DOOR_RULE, importFailingDoors } from "../support/models/failing-doors.ts";

const MARKUP = "<img src=x onerror=alert(1)>";
const editor = useEditor();
const button = (scope, name) => scope.getByRole("button", { name, exact: true });

test("a manager waives and withdraws, a viewer follows, and the pane gives the past and the report", async () => {
  await importFailingDoors(editor.server, "doors", "site");
  const open = async (role) => {
    const page = await editor.open({ path: "/models/doors", role, user: role });
    await page.getByRole("tab", { name: "Findings" }).click();
    await page.locator(".rule-head").first().click();
    return page;
  };
  const [page, viewer] = [await open("admin"), await open("viewer")];
  const waive = async (action, reason) => {
    await button(page, action).click();
    await page.getByLabel("Reason").fill(reason);
    await button(page.getByRole("dialog"), action).click();
  };
  expect(await page.locator(".rule-name").allTextContents()).toEqual([
    DOOR_RULE,
    "IfcWall.CorrectPredefinedType",
    "OJT001",
  ]);
  await page.locator(".finding").first().click();
  await waive("Waive", MARKUP);
  await button(viewer, "Warnings 4").waitFor();
  expect(await button(viewer, "Waive all").count()).toBe(0);
  await button(page, "Warnings 4").waitFor();
  await waive("Waive all", "Agreed");

  await button(page, "Waived 4").click();
  await page.locator(".rule-head").click();
  await page.getByText(`Waived by admin: ${MARKUP}`).click();
  await button(page, "Report").click();
  const item = page.getByRole("menuitem", { name: "The whole project, as HTML" });
  const [saved] = await Promise.all([page.waitForEvent("download"), item.click()]);
  expect(readFileSync(await saved.path(), "utf8")).toContain("&lt;img src=x");
  await button(page, "Withdraw the waiver").click();
  await button(page, "Waived 3").waitFor();
  await button(page, "Withdraw all").click();
  await button(page.getByRole("dialog"), "Withdraw all").click();
  await button(viewer, "Warnings 5").waitFor();

  await viewer.getByLabel("At revision or milestone").fill("1");
  await viewer.keyboard.press("Enter");
  await expect
    .poll(() => viewer.locator(".rule-name").allTextContents(), PATIENTLY)
    .toEqual(["IfcWall.CorrectPredefinedType", "OJT001"]);
});

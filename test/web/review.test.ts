import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { toasted, useEditor } from "../support/browser.ts";
import { soon } from "../support/grid.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { rename } from "../support/nodes.ts";

const [SOUTH, EAST] = ["01BCGp0Yocu5MSarxaIOll", "0R54sswGWYpsRaJ1kXuVTt"];
const NEW_EAST = "0R54sswGWYpsRaJ1kXuNew";
const FILE = String(exampleBuilding());

const editor = useEditor();
const button = (scope, name: string) => scope.getByRole("button", { name, exact: true });
const call = (method: string, path: string, body?: unknown) => editor.server.call(method, `/v1/${path}`, { body });
const nameOf = async (model: string, key: string, query = "") =>
  (await call("GET", `models/${model}/entities/${key}${query}`)).body.attributes.Name;
const status = (page: Page) => soon(() => page.locator(".review-status").innerText());
const tab = (page: Page, name: string) => page.getByRole("tab", { name }).click();

async function submit(page: Page, action: string, fields: Record<string, string> = {}): Promise<void> {
  await button(page, action).click();
  const dialog = page.getByRole("dialog");
  for (const [label, text] of Object.entries(fields)) await dialog.getByLabel(label).fill(text);
  await button(dialog, action).click();
  await dialog.waitFor({ state: "detached" });
}

async function nameField(page: Page) {
  await page.getByRole("combobox", { name: /^Search name/ }).fill("south wall");
  await page.getByRole("treeitem", { name: "Ground floor south wall" }).click();
  return page.locator('.inspector [data-field="Name"]').locator("input, textarea");
}

test("a proposal goes from upload to merge between two people", async () => {
  await call("PUT", "models/tower?source=revit", FILE);
  await call("PATCH", "models/tower", { project: "site" });
  await call("PUT", "projects/site/members/ana", { role: "editor" });
  await call("PUT", "projects/site/members/mia", { role: "manager" });
  await editor.server.commit("tower", rename(SOUTH, "A colleague's"));

  const mia = await editor.open({ user: "mia", role: "member", path: "/models/tower?view=branches" });
  await button(mia, "Change the policy").click();
  await mia.getByLabel("Approvals needed").fill("1");
  await button(mia, "Save").click();
  await mia.getByText("Approvals needed before a merge: 1").waitFor();

  const ana = await editor.open({ user: "ana", role: "member", path: "/models/tower" });
  await ana.getByText("Changes to this model need approval.").waitFor();
  const file = FILE.replace("Ground floor south wall", "South in the file")
    .replace("Ground floor north wall", "North in the file")
    .replace("Ground floor west wall", "West in the file")
    .replace(EAST, NEW_EAST);
  const [chooser] = await Promise.all([ana.waitForEvent("filechooser"), button(ana, "Push").click()]);
  await chooser.setFiles({ name: "week 2.ifc", mimeType: "application/octet-stream", buffer: Buffer.from(file) });
  await ana.getByLabel("Name of the proposal").waitFor();
  await button(ana, "revit").click();
  await ana.getByText("Conflicts to settle in the review: 1").waitFor();
  await button(ana, "Propose").click();
  await status(ana).toMatch(/Not ready.*Conflicts to settle: 1.*Approvals still needed: 1/s);
  expect(await button(ana, "Approve").isDisabled()).toBe(true);
  expect(await button(ana, "Merge").isDisabled()).toBe(true);

  await mia.getByRole("link", { name: "week 2" }).click();
  await submit(mia, "Reject", { Comment: "Why the west wall?" });
  await status(ana).toContain("Rejected by mia");
  await tab(ana, "Approvals");
  await ana.getByText("Why the west wall?").waitFor();

  await button(mia, "Leave out West in the file").click();
  await button(mia, "Leave out West in the file").waitFor({ state: "detached" });
  await mia.getByText(`GlobalId: ${EAST} → ${NEW_EAST}`).waitFor();
  await tab(mia, "Matches");
  await mia.getByText(`${EAST} → ${NEW_EAST}`).waitFor();
  await tab(mia, "Conflicts");
  await mia.getByRole("radio", { name: /Keep the model's.*A colleague's/ }).check();
  await submit(mia, "Approve");
  await status(mia).toContain("Ready to merge");
  await submit(mia, "Merge");
  await ana.getByText("Merged by mia as revision").waitFor();
  await mia.locator("main:focus", { hasText: "Merged by mia as revision" }).waitFor();

  const walls = await editor.server.entities("tower", "IfcWall");
  const names = walls.map(({ attributes }) => attributes.Name);
  expect(names).toEqual(expect.arrayContaining(["A colleague's", "North in the file", "Ground floor west wall"]));
  expect(walls.map(({ key }) => key)).toContain(NEW_EAST);

  await mia.getByRole("link", { name: "Branches and proposals" }).click();
  await button(mia, "Show differences").click();
  await soon(() => mia.getByRole("dialog").innerText()).toContain("South in the file → A colleague's");
});

test("a branch is edited apart from the model, takes in its changes, and is closed", async () => {
  const page = await editor.open();
  await button(page, "Branch: main").click();
  await page.getByRole("menuitem", { name: "New branch" }).click();
  await page.getByRole("dialog").getByLabel("Name", { exact: true }).fill("try this?");
  await button(page, "Create").click();
  await page.getByText("You are on the branch “try this?”.").waitFor();
  await (await nameField(page)).fill("On the branch");
  await page.keyboard.press("Enter");
  await soon(() => nameOf("example", SOUTH, "?branch=try%20this%3F")).toBe("On the branch");
  await page.getByRole("combobox", { name: /^Search name/ }).fill("on the branch");
  await page.getByRole("treeitem", { name: "On the branch" }).waitFor();
  expect(await nameOf("example", SOUTH)).toBe("Ground floor south wall");

  await page.getByRole("link", { name: "Review and merge" }).click();
  await status(page).toContain("Ready to merge");
  await editor.server.commit("example", [...rename(SOUTH, "On main"), ...rename(EAST, "East on main")]);
  await status(page).toContain("Conflicts to settle: 1");
  await tab(page, "Conflicts");
  await page.getByRole("radio", { name: /On the branch/ }).check();
  await submit(page, "Update from the model");
  await toasted(page, "The branch has the model's changes.");
  await page.getByText("The model and the branch have no conflict.").waitFor();
  expect(await nameOf("example", EAST, "?branch=try%20this%3F")).toBe("East on main");

  await button(page, "More").click();
  await page.getByRole("menuitem", { name: "Close without merging" }).click();
  await button(page.getByRole("dialog"), "Close without merging").click();
  await page.getByText("Closed by ana without merging.").waitFor();
  expect(await nameOf("example", SOUTH)).toBe("On main");
});

test("an offline edit of a branch is never sent to the model, and comes back once the branch has ended", async () => {
  await editor.server.importModel("away");
  await call("POST", "models/away/branches", { name: "draft" });
  const page = await editor.open({ path: "/models/away?branch=draft" });
  const field = await nameField(page);
  await field.waitFor();
  await editor.server.pause();
  await page.locator('.connection-state[data-state="offline"]').waitFor();
  await field.fill("Typed offline");
  await page.keyboard.press("Enter");
  await soon(() => page.locator(".connection-state").innerText()).toContain("waiting");
  const context = page.context();
  await page.close();
  await editor.server.resume();
  await call("DELETE", "models/away/branches/draft");

  const again = await editor.open({ context, path: "/models/away" });
  await again.locator(".connection-returned").click();
  await soon(() => again.getByRole("dialog").innerText()).toMatch(/Typed offline/);
  expect(await again.getByRole("dialog").innerText()).toContain("the branch “draft”, which has ended");
  expect(await nameOf("away", SOUTH)).toBe("Ground floor south wall");
});

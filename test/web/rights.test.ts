import type { Page } from "playwright-core";
import { beforeAll, expect, test } from "vitest";
import { toasted, useEditor } from "../support/browser.ts";
import { cell, paste, press, showTable, soon } from "../support/grid.ts";

const [SOUTH, EAST] = ["01BCGp0Yocu5MSarxaIOll", "0R54sswGWYpsRaJ1kXuVTt"];
const RATING = "Pset_WallCommon.FireRating";
const FIRE = { role: "editor", write: [{ fields: ["*.FireRating"] }] };

const editor = useEditor();
const memberPath = (user: string) => `/v1/projects/tower/members/${user}`;
const row = (page: Page, name: string) => page.locator(`.inspector [data-field="${name}"]`);
const input = (page: Page, name: string) => row(page, name).locator("input");
const note = (page: Page) => soon(() => page.locator(".inspector-rights").innerText());
const ratingOf = async (key: string) =>
  (await editor.server.entity("example", key)).properties.Pset_WallCommon.FireRating;

async function admit(user: string, body: object): Promise<void> {
  expect((await editor.server.call("PUT", memberPath(user), { body })).status).toBe(200);
}

async function select(page: Page, query: string, count: number): Promise<void> {
  await page.getByRole("combobox", { name: /^Search name/ }).fill(query);
  await soon(() => page.locator(".tree-status").innerText()).toContain(`${count} found`);
  await press(page, "Select all");
}

async function openAs(user: string, membership: object): Promise<Page> {
  await admit(user, membership);
  const page = await editor.open({ user, role: "member" });
  await page.getByRole("treeitem").first().waitFor();
  await page.getByRole("combobox", { name: /^Search name/ }).fill("south wall");
  await page.getByRole("treeitem", { name: "Ground floor south wall" }).click();
  await row(page, "FireRating").waitFor();
  return page;
}

beforeAll(async () => {
  const { server } = editor;
  expect((await server.call("PATCH", "/v1/models/example", { body: { project: "tower" } })).status).toBe(200);
  await admit("mia", { role: "manager" });
});

test("a fire engineer changes fire ratings and nothing else, and is told who may", async () => {
  const page = await openAs("fay", FIRE);
  await note(page).toBe("You may change only *.FireRating. Who may change everything: mia.");
  const controls = page.locator(".inspector .inspector-value").locator("input, textarea, select, .inspector-change");
  expect(await controls.evaluateAll((all) => all.map((each) => each.closest("[data-field]").dataset.field))).toEqual([
    "FireRating",
    "Property set",
  ]);
  expect(
    await page
      .locator(".inspector")
      .getByRole("button", { name: /^(Delete|Lock|Attach|Add a)/ })
      .count(),
  ).toBe(0);
  expect(await row(page, "Name").locator(".inspector-value").getAttribute("title")).toContain("Who may: mia.");
  await input(page, "FireRating").fill("EI 120");
  await page.keyboard.press("Enter");
  await soon(() => ratingOf(SOUTH)).toBe("EI 120");

  await select(page, `${SOUTH}, ${EAST}`, 2);
  await soon(() => page.locator(".inspector summary").allInnerTexts()).toEqual(["Set a property on all"]);
  await row(page, "Property set").locator("select").selectOption("Pset_WallCommon");
  await row(page, "Property").locator("select").selectOption("IsExternal");
  await page.locator(".inspector-form").getByText("You may not change this. Who may: mia.").waitFor();
  expect(await page.locator(".inspector [type=submit]").isDisabled()).toBe(true);

  await showTable(page, "example", { where: EAST, columns: ["Name", RATING] });
  expect(await cell(page, 0, 0).getAttribute("aria-readonly")).toBe("true");
  const name = await cell(page, 0, 0).innerText();
  await cell(page, 0, 0).click();
  await paste(page, "Another name\tEI 15");
  await toasted(page, "You may not change this. Who may: mia.");
  await paste(page, `${name}\tEI 45`);
  await soon(() => ratingOf(EAST)).toBe("EI 45");
});

test("the open page follows a change of rights, and of what a grant's query matches", async () => {
  const page = await openAs("vic", { role: "viewer" });
  const names = () => soon(() => input(page, "Name").count());
  await note(page).toContain("You may not change this element.");
  await admit("vic", { role: "editor" });
  await names().toBe(1);
  await page.getByRole("button", { name: "Push", exact: true }).waitFor();

  await admit("vic", { role: "editor", write: [{ where: 'IfcWall, Tag="mine"' }] });
  await names().toBe(0);
  await editor.server.commit("example", [{ op: "set", id: SOUTH, attribute: "Tag", value: "mine" }]);
  await names().toBe(1);

  await input(page, "Name").fill("Half typed");
  await admit("vic", { role: "viewer" });
  await page.locator(".top-bar").getByText("Read-only").waitFor();
  expect(await input(page, "Name").inputValue()).toBe("Half typed");
  await input(page, "Name").press("Enter");
  await row(page, "Name").getByRole("button", { name: "Discard" }).click();
  await names().toBe(0);
});

test("a member who is removed is told so, and keeps what they were typing", async () => {
  const page = await openAs("rob", FIRE);
  await row(page, "Property set").locator("select").selectOption("*");
  await input(page, "Name of the property").fill("Not yet sent");
  await input(page, "FireRating").fill("EI 240");
  await editor.server.call("DELETE", memberPath("rob"));
  await page.locator(".top-bar").getByText("You no longer have access to this model.").waitFor();
  expect(await input(page, "Name of the property").inputValue()).toBe("Not yet sent");
  await input(page, "FireRating").press("Enter");
  await press(page, "1 edit not saved");
  expect(await page.getByRole("dialog").innerText()).toContain("EI 240");
});

test("the invitation of an editor warns while their organization is not one that has grants", async () => {
  const body = { write: [{ fields: ["*.FireRating"] }] };
  await editor.server.call("PUT", "/v1/projects/tower/organizations/Fire", { body });
  const page = await editor.open({ token: editor.server.token, path: "/projects/tower?tab=members" });
  await press(page, "Invite");
  const dialog = page.getByRole("dialog");
  await dialog.getByRole("radio", { name: /^Editor/ }).check();
  await dialog.getByLabel("Organization", { exact: true }).fill("Fyre");
  const warning = dialog.getByText("has no grants, so its editors may write everything");
  expect(await warning.textContent()).toMatch(/^Fyre .* Fire\.$/);
  await dialog.getByLabel("Organization", { exact: true }).fill("Fire");
  await warning.waitFor({ state: "detached" });
});

test("a manager's Invite leads to the project's members, and another token asks nothing about rights", async () => {
  const page = await openAs("mia", { role: "manager" });
  expect(await page.getByRole("link", { name: "tower" }).getAttribute("href")).toBe("#/projects/tower");
  await press(page, "Invite");
  expect(page.url()).toContain("#/projects/tower?tab=members");

  const plain = await editor.open({ role: "viewer" });
  await select(plain, `${SOUTH}, ${EAST}`, 2);
  await plain.locator(".inspector-heading").waitFor();
  const asked = await plain.evaluate<string>("performance.getEntriesByType('resource').map(({ name }) => name).join()");
  expect(asked).toContain("/v1/models/example");
  expect(asked).not.toContain("/rights");
});

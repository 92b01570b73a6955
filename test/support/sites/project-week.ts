import { readFile } from "node:fs/promises";
import type { Locator, Page } from "playwright-core";
import { expect } from "vitest";
import type { TestEditor } from "../browser.ts";

const press = (scope: Page | Locator, name: string) => scope.getByRole("button", { name, exact: true }).click();
const sections = (page: Page) => page.getByRole("navigation", { name: "Main navigation" }).getByRole("link");
const tab = (page: Page, name: string) => sections(page).getByText(name).click();

async function invite(
  editor: TestEditor,
  manager: Page,
  user: string,
  role: string,
  grant?: (form: Locator) => Promise<void>,
) {
  await tab(manager, "Members");
  await press(manager, "Invite");
  const form = manager.getByRole("dialog");
  await form.getByLabel("Their name or email").fill(user);
  await form.getByRole("radio", { name: new RegExp(`^${role}`) }).check();
  if (grant) await press(form, "Add a grant").then(() => grant(form));
  await press(form, "Make a link");
  const link = new URL(await manager.locator(".admin-secret input").inputValue());
  await press(manager, "Done");

  const page = await editor.open({ token: null, path: link.hash.slice(1) });
  for (const label of ["New password", "The same again"]) await page.getByLabel(label).fill(`the password of ${user}`);
  await page.keyboard.press("Enter");
  await page.getByRole("heading", { name: `Duplex ${role}` }).waitFor();
  return page;
}

/** With the session that the page has. */
async function tokenOf(page: Page): Promise<string> {
  const [request] = await Promise.all([page.waitForRequest("**/v1/projects/**"), tab(page, "Activity")]);
  return request.headers().authorization.replace("Bearer ", "");
}

async function exported(page: Page): Promise<Buffer> {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page.getByRole("article"), "Export")]);
  return readFile(await download.path());
}

/** A manager sets up a project of two models in the browser. Four people join, and each can do their part and no more. */
export async function playProject(
  editor: TestEditor,
  files: { architecture: Buffer; electrical: Buffer },
  shot = async (_page: Page, _name: string) => {},
) {
  const { server } = editor;
  const admin = await editor.open({ token: server.token, path: "/projects" });
  await press(admin, "New project");
  await admin.getByLabel("Name").fill("Duplex");
  await admin.keyboard.press("Enter");
  const manager = await invite(editor, admin, "manager", "Manager");
  await admin.close();

  for (const [name, buffer] of Object.entries(files)) {
    const [chooser] = await Promise.all([
      manager.waitForEvent("filechooser"),
      manager.getByRole("button", { name: /^Import/ }).click(),
    ]);
    await chooser.setFiles({ name: `${name}.ifc`, mimeType: "application/octet-stream", buffer });
    await press(manager.getByRole("dialog"), "Import");
    await manager.getByRole("link", { name }).waitFor();
    if (await manager.getByRole("dialog").count()) await manager.keyboard.press("Escape");
  }
  await shot(manager, "models");
  const only = (model: string) => async (form: Locator) => {
    await form.getByLabel("All models").uncheck();
    await form.getByLabel(model).check();
    await shot(manager, "invite");
  };
  const architect = await invite(editor, manager, "architect", "Editor", only("architecture"));
  const electrician = await invite(editor, manager, "electrician", "Editor", only("electrical"));
  const fire = await invite(editor, manager, "fire", "Editor", (form) =>
    form.getByLabel("Fields").fill("*.FireRating"),
  );
  const client = await invite(editor, manager, "client", "Client");

  const [wall] = await server.entities("architecture", "IfcWall");
  const [element] = await server.entities("electrical", "IfcElement");
  const attempts = [
    ["architecture", { op: "set", id: wall.key, attribute: "Name", value: "Party wall" }],
    ["electrical", { op: "set", id: element.key, attribute: "Name", value: "Renamed" }],
    ["architecture", { op: "setProperty", id: wall.key, pset: "Pset_WallCommon", name: "FireRating", value: "EI90" }],
  ] as const;
  const outcomes = async (page: Page, who: string) => {
    const token = await tokenOf(page);
    const statuses: number[] = [];
    for (const [model, op] of attempts)
      statuses.push((await server.commit(model, [{ ...op, value: `${op.value} ${who}` }], { token })).status);
    return statuses;
  };
  expect([
    await outcomes(architect, "a"),
    await outcomes(electrician, "e"),
    await outcomes(fire, "f"),
    await outcomes(client, "c"),
  ]).toEqual([
    [201, 403, 201],
    [403, 201, 403],
    [403, 403, 201],
    [403, 403, 403],
  ]);
  await tab(fire, "Members");
  await fire.getByRole("row", { name: /^fire Editor \*\.FireRating/ }).waitFor();
  expect(await fire.getByRole("button", { name: "Invite" }).count()).toBe(0);
  await manager.reload();
  await manager.getByRole("row", { name: /^client Client/ }).waitFor();
  await shot(manager, "members");

  await tab(manager, "Milestones");
  for (const [name, state] of [
    ["Coordination", "Shared"],
    ["Tender", "Published"],
  ]) {
    await press(manager, "New milestone");
    await manager.getByLabel("Name").fill(name);
    await manager.getByRole("radio", { name: new RegExp(`^${state}`) }).check();
    await press(manager, "Create");
    await manager.getByRole("article", { name }).waitFor();
  }
  await tab(client, "Milestones");
  await press(client, "Approve");
  await client.getByLabel("Comment").fill("As agreed");
  await press(client.getByRole("dialog"), "Approve");
  await client.getByText("client approved").waitFor();
  expect([await sections(client).allTextContents(), await client.getByRole("article").count()]).toEqual([
    ["Milestones", "Activity"],
    1,
  ]);
  const before = await exported(client);

  await tab(architect, "Models");
  await architect.getByRole("link", { name: "architecture" }).click();
  await architect.getByRole("combobox", { name: /Search/ }).fill("Party wall a");
  await architect.getByRole("treeitem", { name: /Party wall a/ }).click();
  await architect.getByLabel("Name", { exact: true }).fill("After the tender");
  await architect.keyboard.press("Enter");
  await expect
    .poll(async () => (await server.entity("architecture", wall.key)).attributes.Name, { timeout: 30_000 })
    .toBe("After the tender");
  expect((await exported(client)).equals(before)).toBe(true);

  await press(client, "Open");
  await client.getByLabel("Query").fill(wall.key);
  await press(client, "Show");
  await client.getByRole("cell", { name: "Party wall a" }).waitFor();
  await shot(client, "client");
  await press(manager.getByRole("article", { name: "Tender" }), "Compare with now");
  await manager.getByRole("cell", { name: "After the tender" }).waitFor();
  await manager.keyboard.press("Escape");
  await shot(manager, "milestones");
  await tab(manager, "Rules");
  await manager.getByRole("checkbox", { name: /^psets/ }).click();
  await expect
    .poll(async () => (await server.call("GET", "/v1/models/electrical/rules")).body.sets, { timeout: 30_000 })
    .toContainEqual(expect.objectContaining({ name: "psets", enabled: false }));
  await tab(manager, "Activity");
  await manager.getByRole("cell", { name: "Approved Tender · As agreed" }).waitFor();
  await shot(manager, "activity");
}

import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";

const editor = useEditor();
const [SOUTH, EAST] = ["01BCGp0Yocu5MSarxaIOll", "0R54sswGWYpsRaJ1kXuVTt"];

const field = (page: Page, name: string) => page.locator(`[data-field="${name}"]`).getByRole("textbox");
const status = (page: Page, text: string) => page.getByRole("status").filter({ hasText: text }).first().waitFor();
const signInForm = (page: Page) => page.getByRole("heading", { name: "Sign in to ifcsync" }).waitFor();
const nameOf = async (key: string) => (await editor.server.entity("example", key)).attributes.Name;

async function inspect(page: Page, key: string) {
  await page.getByRole("combobox", { name: /^Search name/ }).fill(key);
  await page.locator(`[role=treeitem][data-key="${key}"]`).click();
  await field(page, "Tag").waitFor();
}

async function signOut(page: Page) {
  await page.getByRole("button", { name: /^Signed in as/ }).click();
  await page.getByRole("menuitem", { name: "Sign out" }).click();
}

async function signIn(page: Page, token: string) {
  await page.getByLabel("Token").fill(token);
  await page.keyboard.press("Enter");
  await status(page, "Live");
}

/** A model, the list and the admin page, in one browser. Their clocks are the test's to advance. */
async function threeTabs() {
  const { id, token } = await editor.server.makeToken("ana", "admin");
  const blank = await editor.open({ token: null });
  const context = blank.context();
  await blank.close();
  await context.clock.install();
  const [model, list, admin] = [
    await editor.open({ context, token }),
    await editor.open({ context, token, path: "/" }),
    await editor.open({ context, token, path: "/admin" }),
  ];
  await list.getByRole("link", { name: "example" }).waitFor();
  await admin.getByRole("tab", { name: "Webhooks" }).click();
  await inspect(model, SOUTH);
  return { id, context, model, list, admin };
}

async function requestsInTwoMinutes({ context, model }: Awaited<ReturnType<typeof threeTabs>>) {
  const asked: string[] = [];
  context.on("request", (request) => request.url().includes("/v1/") && asked.push(request.url()));
  for (const page of context.pages()) page.on("websocket", (socket) => asked.push(socket.url()));
  await context.clock.fastForward(120_000);
  await model.evaluate("fetch('healthz')");
  return asked;
}

test("signing out returns every tab to sign-in, closes an open question and stops all requests", async () => {
  const tabs = await threeTabs();
  const { model, list, admin } = tabs;
  await model.locator(".inspector").getByRole("button", { name: "Delete", exact: true }).click();
  await model.getByRole("dialog").waitFor();
  await signOut(list);
  for (const page of [model, list, admin]) await signInForm(page);
  await model.getByRole("dialog").waitFor({ state: "detached" });
  expect(await requestsInTwoMinutes(tabs)).toEqual([]);
  await model.reload();
  await signInForm(model);
  expect(await nameOf(SOUTH)).toBe("Ground floor south wall");
});

test("a revoked token returns every tab to sign-in, and what was being typed is kept", async () => {
  const tabs = await threeTabs();
  const { id, model, list, admin } = tabs;
  await field(model, "Name").fill("Half a thought");
  await editor.server.call("DELETE", `/v1/tokens/${id}`);
  for (const page of [model, list, admin]) {
    await signInForm(page);
    expect(await page.getByRole("alert").textContent()).toContain("revoked");
  }
  await status(model, "Edits of example that could not be saved: 1.");
  expect(await requestsInTwoMinutes(tabs)).toEqual([]);
  await signIn(model, (await editor.server.makeToken("ana")).token);
  await model.getByText("1 edit not saved").click();
  await model.getByRole("dialog").getByText("Half a thought").waitFor();
  expect(await nameOf(SOUTH)).toBe("Ground floor south wall");
});

test("a browser that stores nothing shows on the sign-in page what was being typed", async () => {
  const { id, token } = await editor.server.makeToken("di");
  const page = await editor.open({ token: null });
  await page.evaluate("indexedDB.open = () => { throw new Error('Forbidden') }; undefined");
  await signIn(page, token);
  await inspect(page, SOUTH);
  await field(page, "Name").fill("Half a thought");
  await editor.server.call("DELETE", `/v1/tokens/${id}`);
  await status(page, "Ground floor south wall · Name: Half a thought");
});

test("a page without a socket notices a revoked token, and leaves a later session alone", async () => {
  const { id, context, model, list, admin } = await threeTabs();
  await Promise.all([model.close(), admin.close()]);
  const later = await editor.open({ context, user: "bo" });
  await status(later, "Live");
  await editor.server.call("DELETE", `/v1/tokens/${id}`);
  await context.clock.fastForward(15_000);
  await signInForm(list);
  await later.reload();
  await later.getByRole("button", { name: "Signed in as bo" }).waitFor();
});

test("an edit that waits at sign-out is announced, and is sent for its author alone", async () => {
  const { token } = await editor.server.makeToken("cy");
  const page = await editor.open({ token });
  await inspect(page, EAST);
  const other = await editor.open({ context: page.context(), token, path: "/" });
  await other.getByRole("link", { name: "example" }).waitFor();
  await editor.server.pause();
  await status(page, "Offline");
  await field(page, "Name").fill("Gable");
  await page.keyboard.press("Enter");
  await signOut(other);
  await status(page, "1 edit of example has not been saved yet. This browser keeps it, and sends it when cy opens");
  await editor.server.resume();

  await signIn(page, (await editor.server.makeToken("bo")).token);
  await inspect(page, EAST);
  await field(page, "Tag").fill("by bo");
  await page.keyboard.press("Enter");
  const attributes = async () => (await editor.server.entity("example", EAST)).attributes;
  await expect.poll(attributes, PATIENTLY).toMatchObject({ Tag: "by bo", Name: "Ground floor east wall" });

  await signOut(page);
  await signIn(page, token);
  await expect.poll(() => nameOf(EAST), PATIENTLY).toBe("Gable");
  const { commits } = (await editor.server.call("GET", "/v1/models/example/commits?order=newest")).body;
  expect(commits[0].user).toBe("cy");
});

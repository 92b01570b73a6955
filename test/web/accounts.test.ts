import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import { useCheapHashes } from "../support/runner/cheap-hashes.ts";

useCheapHashes();

const editor = useEditor();
const press = (page: Page, name: string | RegExp) => page.getByRole("button", { name, exact: true }).click();

async function openInvitation(project: string): Promise<Page> {
  await editor.server.call("PUT", `/v1/projects/${project}`, { body: {} });
  const body = { user: "ana", role: "editor" };
  const { secret } = (await editor.server.call("POST", `/v1/projects/${project}/invitations`, { body })).body;
  return editor.open({ token: null, path: `invitation=${secret}` });
}

async function choosePassword(page: Page, password: string) {
  await page.getByLabel("New password").fill(password);
  await page.getByLabel("The same again").fill(password);
  await page.keyboard.press("Enter");
}

async function signIn(page: Page, password: string) {
  await page.getByLabel("User").fill("ana");
  await page.getByLabel("Password").fill(password);
  await page.keyboard.press("Enter");
}

test("an invited person makes an account, joins a second project from another browser, and manages the account", async () => {
  const first = await openInvitation("tower");
  await first.getByRole("heading", { name: "Join tower" }).waitFor();
  expect(first.url()).not.toContain("invitation");
  await choosePassword(first, "correct horse");
  await first.getByRole("heading", { name: /^tower/ }).waitFor();

  const second = await openInvitation("bridge");
  await signIn(second, "a wrong one");
  await second.getByText("The user or the password is wrong.").waitFor();
  await signIn(second, "correct horse");
  await press(second, "Accept");
  await second.getByRole("heading", { name: /^bridge/ }).waitFor();

  await press(second, /^Signed in as/);
  await second.getByRole("menuitem", { name: "Your account" }).click();
  await press(second, "New token");
  await second.getByLabel("Name").fill("costs");
  await second.keyboard.press("Enter");
  const token = await second.locator(".admin-secret input").inputValue();
  expect((await editor.server.call("GET", "/v1/projects", { token })).body.projects).toHaveLength(2);
  await press(second, "Done");
  await press(second, "Change password");
  await second.getByLabel("Current password").fill("correct horse");
  await choosePassword(second, "battery staple");
  await second.getByText("Your password is changed.").waitFor();
  await first.reload();
  await first.getByRole("heading", { name: "Sign in to ifcsync" }).waitFor();

  await press(second, /^Signed in as/);
  await second.getByRole("menuitem", { name: "Sign out" }).click();
  await expect
    .poll(() => editor.server.store.catalog.listTokens().map(({ name }) => name), PATIENTLY)
    .toEqual(["costs"]);
});

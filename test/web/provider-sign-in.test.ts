import { afterAll, beforeAll, expect, test } from "vitest";
import { PATIENTLY, TestEditor } from "../support/browser.ts";
import { IdentityProvider } from "../support/identity-provider.ts";

const idp = new IdentityProvider();
const editor = new TestEditor();

beforeAll(async () => {
  await idp.listen();
  await editor.start({ provider: idp.settings });
  await idp.register(`${editor.server.url}/`);
});
afterAll(() => Promise.all([editor.stop(), idp.stop()]));

test("a person signs in with the button, stays signed in, and signs out at the provider too", async () => {
  const { server } = editor;
  await server.call("PATCH", "/v1/models/example", { body: { project: "tower" } });
  await server.call("PUT", "/v1/projects/tower/groups/architects", { body: { role: "editor" } });
  idp.people.set("ana", ["architects"]);
  const page = await editor.open({ token: null, path: "/" });
  const addresses: string[] = [];
  page.on("request", (request) => addresses.push(request.url().split("#")[0]));
  const button = page.getByRole("button", { name: "Sign in with your company" });
  const home = page.getByRole("link", { name: "example" }).first();

  await button.click();
  await page.getByRole("button", { name: "Confirm" }).click();
  await expect.poll(() => page.getByRole("alert").textContent(), PATIENTLY).toContain("access_denied");

  await button.click();
  await page.getByLabel("Name", { exact: true }).fill("ana");
  await page.getByRole("button", { name: "Confirm" }).click();
  await home.waitFor();
  expect(page.url()).not.toMatch(/code=|state=/);

  const [{ id }] = server.store.catalog.listTokens().filter(({ session }) => session);
  await server.store.catalog.record(undefined, (expires) => ({ kind: "token-extended", id, expires }));
  const refreshed = page.waitForResponse((response) => response.url().endsWith("/v1/provider/refresh"));
  await page.reload();
  expect((await refreshed).status()).toBe(200);
  await home.waitFor();

  await home.click();
  await page.getByRole("treeitem").first().waitFor();

  await page.getByRole("button", { name: /ana/ }).last().click();
  await page.getByText("Sign out").click();
  await page.getByRole("button", { name: "Leave" }).click();
  await button.click();
  await page.getByRole("button", { name: "Confirm" }).waitFor();
  expect(server.store.catalog.findTokenById(id)).toBeUndefined();
  expect(addresses.filter((address) => /[?&]code=|token_hint/.test(address))).toEqual([]);
  expect(editor.faults.filter((fault) => !fault.startsWith(`Request to ${idp.issuer}/`))).toEqual([]);
});

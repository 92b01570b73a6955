import { expect, test } from "vitest";
import { addressPolicy } from "#addresses";
import { useEditor } from "../support/browser.ts";
import { entity, idsText, specification } from "../support/models/ids-text.ts";
import { eventually, startReceiver, subscribe } from "../support/receiver.ts";
import { rename, wallsFile } from "../support/store.ts";

const editor = useEditor({
  webhookAddresses: addressPolicy(false, ["127.0.0.1"]),
  delivery: { retryMs: [86_400_000] },
});

const button = (within, name: string) => within.getByRole("button", { name, exact: true });
const shows = (locator, text: string | RegExp) => locator.filter({ hasText: text }).first().waitFor();
const read = async (path: string) => (await editor.server.call("GET", path)).body;
const openTab = (page, name: string) => page.getByRole("tab", { name }).click();

/** Keeps the page's requests of this method from the server, until the result is called. */
async function hold(page, method: string): Promise<() => void> {
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  await page.route("**/v1/**", async (route) => {
    if (route.request().method() === method) await released;
    await route.continue();
  });
  return release;
}

test("the address holds the model and the tab, and each of three IDS files has its result", async () => {
  const model = "西楼 A&B";
  await editor.server.importModel(model, wallsFile());
  const page = await editor.open({ role: "admin", path: "/admin" });
  await openTab(page, "Rules");
  const choice = page.getByLabel("Model", { exact: true });
  await choice.selectOption(model);
  await page.reload();
  expect(await choice.inputValue()).toBe(model);

  const good = idsText(specification(entity("IFCWALL")));
  const files = Object.entries({ "a.ids": good, "b.ids": good.slice(0, 200), "c.ids": good });
  const release = await hold(page, "PUT");
  await page
    .locator(".admin input[type=file]")
    .setInputFiles(files.map(([name, text]) => ({ name, mimeType: "text/xml", buffer: Buffer.from(text) })));
  await openTab(page, "Tokens");
  await openTab(page, "Rules");
  expect(await choice.inputValue()).toBe(model);
  release();
  await page.getByLabel("Level of c.ids").waitFor();
  const results = page.getByRole("list", { name: "The files that you chose" }).getByRole("listitem");
  await shows(results, "c.ids was attached.");
  expect(await results.allTextContents()).toEqual([
    "a.ids was attached.",
    expect.stringMatching(/^b\.ids was not attached: .*line \d+/i),
    "c.ids was attached.",
  ]);
  const { ids } = await read(`/v1/models/${encodeURIComponent(model)}/rules`);
  expect(ids).toMatchObject([{ name: "a.ids" }, { name: "c.ids" }]);
  expect((await read("/v1/models/example/rules")).ids).toEqual([]);
});

test("an address with a model that is gone says so, and shows no other model's rules", async () => {
  const page = await editor.open({ role: "admin", path: "/admin?tab=rules&model=gone" });
  await shows(page.getByRole("alert"), "There is no model named gone.");
  expect(await page.getByRole("checkbox").count()).toBe(0);
});

test("a redelivery that succeeds sends the backlog now", async () => {
  await editor.server.importModel("m", wallsFile());
  const receiver = await subscribe(editor.server, "m", {}, 500);
  for (const name of ["a", "b", "c"]) await editor.server.commit("m", rename(name).ops);
  await eventually(async () => expect((await read(receiver.path)).state).toBe("retrying"));
  const page = await editor.open({ role: "admin", path: "/admin?tab=webhooks" });
  const row = page.getByRole("row").filter({ hasText: receiver.url });
  await button(row, "Details").click();
  receiver.answer = 204;
  await button(page, "Redeliver").click();
  await shows(row, "Active");
  await eventually(() => expect(receiver.accepted()).toEqual([2, 3, 4]));
});

test("a webhook's form offers no Cancel once it is sent, and a filter that matches nothing is pointed out", async () => {
  const page = await editor.open({ role: "admin", path: "/admin?tab=webhooks" });
  const { url } = await startReceiver();
  await button(page, "New webhook").click();
  await page.getByLabel("URL").fill(url);
  await page.getByLabel("Fields").fill("FireRatng");
  const release = await hold(page, "POST");
  await button(page, "Create").dblclick();
  await page.getByRole("button", { name: "Cancel", disabled: true }).waitFor();
  await page.keyboard.press("Escape");
  expect(await page.getByLabel("Fields").isVisible()).toBe(true);
  release();
  await button(page, "Done").click();
  await shows(page.getByRole("alert"), "Did you mean FireRating?");
  expect((await read("/v1/webhooks")).webhooks.filter((each) => each.url === url)).toHaveLength(1);
});

test("a token that is revoked while another's revocation is under way is revoked too", async () => {
  const users = ["first-leaver", "second-leaver"];
  for (const user of users) await editor.server.makeToken(user);
  const page = await editor.open({ role: "admin", path: "/admin" });
  const release = await hold(page, "DELETE");
  for (const user of users) {
    await button(page.getByRole("row").filter({ hasText: user }), "Revoke").click();
    await button(page.getByRole("dialog"), "Revoke").click();
  }
  release();
  await eventually(async () =>
    expect((await read("/v1/tokens")).tokens.filter(({ user }) => users.includes(user))).toEqual([]),
  );
});

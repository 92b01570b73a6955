import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { addressPolicy } from "#addresses";
import { useEditor } from "../support/browser.ts";
import { eventually, startReceiver } from "../support/receiver.ts";
import { modelPath } from "../support/server.ts";
import { rename } from "../support/store.ts";

const MODEL = "example";
const editor = useEditor({ webhookAddresses: addressPolicy(false, ["127.0.0.1"]) });

async function openAdmin(tab: string, options = {}) {
  const page = await editor.open({ role: "admin", path: "/admin", ...options });
  await page.getByRole("tab", { name: tab }).click();
  return page;
}

const HOSTILE = "<img src=x onerror=alert(1)>";
const button = (within, name: string) => within.getByRole("button", { name, exact: true });
const rowOf = (page, text: string) => page.getByRole("row").filter({ hasText: text });
const shows = (locator, text: string | RegExp) => locator.filter({ hasText: text }).first().waitFor();
const read = async (path: string) => (await editor.server.call("GET", path)).body;
const holds = (path: string, view: object) => eventually(async () => expect(await read(path)).toMatchObject(view));

async function takeSecret(page): Promise<string> {
  const secret = await page.getByRole("textbox", { name: "Secret" }).inputValue();
  await button(page, "Done").click();
  await page.getByRole("dialog").waitFor({ state: "detached" });
  expect(await page.content()).not.toContain(secret);
  return secret;
}

test("a token is made by keyboard, shown once, and stops working when revoked", async () => {
  const page = await openAdmin("Tokens");
  await button(page, "New token").press("Enter");
  await page.keyboard.type(HOSTILE);
  await page.keyboard.press("Enter");
  const token = await takeSecret(page);
  await shows(rowOf(page, HOSTILE), "Viewer");
  expect((await read("/v1/tokens")).tokens).toContainEqual(
    expect.objectContaining({ user: HOSTILE, role: "viewer", model: MODEL }),
  );
  const status = async () => (await editor.server.call("GET", modelPath(MODEL), { token })).status;
  expect(await status()).toBe(200);

  await button(rowOf(page, HOSTILE), "Revoke").click();
  await button(page.getByRole("dialog"), "Revoke").click();
  await rowOf(page, HOSTILE).waitFor({ state: "detached" });
  expect(await status()).toBe(401);
});

test("rule sets, levels and IDS files are changed, and a refusal gives its reason", async () => {
  const page = await openAdmin("Rules");
  const rules = `${modelPath(MODEL)}/rules`;
  await page.getByRole("checkbox", { name: "psets" }).click();
  await page.getByRole("checkbox", { name: /^structure/ }).click();
  await holds(rules, { sets: [{ enabled: true }, { enabled: false }, { enabled: false }, { enabled: false }] });

  const rule = "IfcWall.CorrectPredefinedType";
  await button(page, "Set a level").click();
  const field = page.getByRole("dialog").getByLabel("Rule");
  await field.fill("IfcWall.Nonsense");
  await button(page, "Save").click();
  await shows(page.getByRole("alert"), "IfcWall.Nonsense");
  expect(await field.inputValue()).toBe("IfcWall.Nonsense");
  await field.fill(rule);
  await button(page, "Save").click();
  await page.getByLabel(`Level of ${rule}`).selectOption("off");
  await holds(rules, { rules: [{ rule, level: "off" }] });

  const [name, buffer] = ["交付 #1.ids", readFileSync("examples/building.ids")];
  const attach = (buffer) =>
    page.locator(".admin input[type=file]").setInputFiles({ name, mimeType: "text/xml", buffer });
  await attach(buffer.subarray(0, 600));
  await shows(page.getByRole("alert"), /line \d+/i);
  await attach(buffer);
  await page.getByLabel(`Level of ${name}`).selectOption("refuse");
  await holds(rules, { ids: [{ name, level: "refuse", size: buffer.length }] });
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Download").click()]);
  expect(readFileSync(await download.path())).toEqual(buffer);
  await button(page, "Reset").click();
  await button(page, "Detach").click();
  await button(page.getByRole("dialog"), "Detach").click();
  await holds(rules, { rules: [], ids: [] });
});

test("a webhook is made with a filter, tested, paused, rotated, redelivered, edited and deleted", async () => {
  const receiver = await startReceiver();
  const page = await openAdmin("Webhooks");
  const dialog = page.getByRole("dialog");
  await button(page, "New webhook").click();
  await dialog.getByLabel("URL").fill(receiver.url.replace("//", "//fm:sesame@"));
  await dialog.getByLabel("Description").fill(HOSTILE);
  await dialog.getByLabel("Modified").check();
  await dialog.getByLabel("Fields").fill("Name\nPset_DoorCommon.FireRating\n");
  await dialog.getByLabel("Classes").fill("IfcDorr");
  await button(page, "Create").click();
  await shows(page.getByRole("alert"), /^Classes: .*Did you mean IfcDoor/);
  await dialog.getByLabel("Classes").fill("IfcDoor，IfcWall ");
  await button(page, "Create").click();
  receiver.secret = await takeSecret(page);
  const path = `/v1/webhooks/${(await read("/v1/webhooks")).webhooks[0].id}`;
  const filter = {
    types: ["IfcDoor", "IfcWall"],
    changeActions: ["MODIFIED"],
    paths: ["Name", "Pset_DoorCommon.FireRating"],
  };
  expect((await read(path)).filter).toEqual(filter);
  await shows(page.getByRole("heading"), HOSTILE);

  receiver.answer = 503;
  await button(page, "Send a test").click();
  await shows(page.getByRole("status"), /not delivered.*503/);
  receiver.answer = 204;

  await button(page, "Pause").click();
  await shows(rowOf(page, HOSTILE), "Paused");
  const [wall] = await editor.server.entities(MODEL, "IfcWall");
  const { revision } = (await editor.server.commit(MODEL, rename("North", wall.key).ops)).body;
  await button(page, "Resume").click();
  await eventually(() => expect(receiver.accepted()).toEqual([revision]));

  await button(page, "Rotate secret").click();
  await dialog.getByLabel("Old secret ends").selectOption("At once");
  await button(dialog, "Rotate").click();
  const rotated = await takeSecret(page);
  await button(page, "Edit").click();
  await dialog.getByLabel("Description").fill("Facilities");
  const masked = await dialog.getByLabel("URL").inputValue();
  await dialog.getByLabel("URL").fill(`${masked}s`);
  await button(dialog, "Save").click();
  await shows(page.getByRole("alert"), "type its password");
  await dialog.getByLabel("URL").fill(masked);
  await button(dialog, "Save").click();
  await holds(path, { description: "Facilities", filter });

  const first = receiver.calls.at(-1);
  receiver.calls.length = 0;
  await button(page, "Redeliver").click();
  await shows(page.getByRole("status"), "accepted");
  expect(receiver.calls).toMatchObject([{ id: first.id, headers: { authorization: `Basic ${btoa("fm:sesame")}` } }]);
  expect(() => receiver.accepted()).toThrow("signature");
  receiver.secret = rotated;
  expect(receiver.accepted()).toEqual([revision]);

  await button(page, "Delete").click();
  await button(dialog, "Delete").click();
  await page.getByText("No webhooks have been made yet.").waitFor();
  expect((await read("/v1/webhooks")).webhooks).toEqual([]);
});

test("an editor is turned away, and an admin of one model is offered only that model", async () => {
  const refused = await editor.open({ role: "editor", path: "/admin" });
  await refused.getByText("Only an admin can open this page.").waitFor();

  const page = await openAdmin(
    "Tokens",
    await editor.server.makeToken("bo", "admin", MODEL).then(({ token }) => ({ token })),
  );
  await button(page, "New token").click();
  expect(await page.getByRole("dialog").getByLabel("Model").locator("option").allTextContents()).toEqual([MODEL]);
});

test("the standard's Chinese names are fetched only once the language is Chinese", async () => {
  const page = await openAdmin("Tokens", { colorScheme: "dark" });
  await button(page, "New token").waitFor();
  const fetched = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  const scripts = await Promise.all(
    fetched.filter((url) => url.endsWith(".js")).map(async (url) => (await fetch(url)).text()),
  );
  const hasTable = (script: string) => script.includes("Pset_SanitaryTerminalTypeBidet");
  expect(scripts.length).toBeGreaterThan(0);
  expect(scripts.some(hasTable)).toBe(false);

  await Promise.all([
    page.waitForResponse(async (answer) => hasTable(await answer.text())),
    button(page, "切换到中文").click(),
  ]);
  await button(page, "新建令牌").waitFor();
});

import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import { lookAt } from "../support/canvas.ts";
import { exampleBuilding } from "../support/models/building.ts";

const SOUTH = "01BCGp0Yocu5MSarxaIOll";
const UPPER_SOUTH = "3svq$z8GP0tGKK88yb2ip9";
const HOSTILE = "<img src=x onerror=alert(1)>";

const anasColour = (red: number, green: number, blue: number) => red - green > 70 && blue - green > 25;

const editor = useEditor();
const soon = <T>(read: () => Promise<T>) => expect.poll(read, PATIENTLY);
const field = (page: Page, name: string) => page.locator(".inspector").getByLabel(name, { exact: true });
const treeRow = (page: Page, key: string) => page.locator(`[role=treeitem][data-key="${key}"]`);
const revision = async () => (await editor.server.call("GET", "/v1/models/example")).body.revision;

async function inspect(page: Page, key: string) {
  await page.getByRole("combobox", { name: /^Search name/ }).fill(key);
  await treeRow(page, key).click();
  await page.locator('.inspector [data-field="PredefinedType"]').waitFor();
}

async function enter(page: Page, name: string, text: string) {
  await field(page, name).fill(text);
  await field(page, name).press("Enter");
}

test("one user's selection, edit and undo appear for another, and an invalid edit for no one", async () => {
  const [ana, bo] = await Promise.all([editor.open({ user: "ana" }), editor.open({ user: "bo" })]);
  await inspect(ana, SOUTH);
  await bo.getByRole("button", { name: "ana: go to Ground floor south wall" }).click();
  await soon(() => treeRow(bo, SOUTH).getAttribute("aria-description")).toContain("Selected by ana");

  await enter(ana, "Name", "Party wall");
  await soon(() => field(bo, "Name").inputValue()).toBe("Party wall");
  await soon(() => treeRow(bo, SOUTH).innerText()).toContain("Party wall");
  await ana.getByRole("tree").press("Control+z");
  await soon(() => field(bo, "Name").inputValue()).toBe("Ground floor south wall");
  await ana.getByRole("tree").press("Control+Shift+Z");
  await soon(() => field(bo, "Name").inputValue()).toBe("Party wall");

  const before = await revision();
  await enter(ana, "Length", "-4");
  await soon(() => ana.locator('[data-field="Length"]').getByRole("alert").innerText()).toMatch(/Not saved\..*Length/s);
  expect(await field(ana, "Length").inputValue()).toBe("-4");
  expect(await field(bo, "Length").inputValue()).toBe("12");
  await ana.getByRole("button", { name: "Discard" }).click();
  await soon(() => field(ana, "Length").inputValue()).toBe("12");
  expect(await revision()).toBe(before);
});

test("a viewer sees a move in 3D, and can change nothing", async () => {
  const small = { viewport: { width: 1100, height: 480 } };
  const [ana, vi] = await Promise.all([
    editor.open(),
    editor.open({ user: "vi", role: "viewer", webgl: true, ...small }),
  ]);
  await inspect(ana, UPPER_SOUTH);
  await vi.getByRole("button", { name: "ana: go to Upper floor south wall" }).waitFor();
  await vi.locator('.view[aria-busy="false"] canvas[aria-busy="false"]').waitFor();
  const wall = async () => (await lookAt(vi)).find(anasColour);
  await soon(async () => (await wall()).count).toBeGreaterThan(1000);
  const { y } = await wall();
  await enter(ana, "Move along Z", "2");
  await soon(async () => (await wall()).y).toBeLessThan(y - 15);

  const before = await revision();
  await inspect(vi, UPPER_SOUTH);
  await vi.getByText("Read-only").waitFor();
  expect(await vi.locator(".inspector").locator("input, select, textarea, .button").count()).toBe(0);
  expect(await vi.getByRole("button", { name: /^(Undo|Redo|Invite|Push)/ }).count()).toBe(0);
  for (const key of ["Delete", "Control+z"]) await vi.getByRole("tree").press(key);
  expect(await revision()).toBe(before);
});

test("markup in a name shows as text everywhere", async () => {
  const { server } = editor;
  const path = encodeURIComponent(HOSTILE);
  const file = exampleBuilding()
    .toString()
    .replaceAll(/'(Ground floor( south wall)?|Upper floor)'/g, `'${HOSTILE}'`);
  expect((await server.call("PUT", `/v1/models/${path}?project=${path}`, { body: file })).status).toBe(201);
  const { token } = await server.makeToken(HOSTILE, "admin");
  const ops = [
    { op: "set", id: SOUTH, attribute: "Description", value: HOSTILE },
    { op: "setProperty", id: SOUTH, pset: HOSTILE, name: HOSTILE, value: HOSTILE },
    { op: "setProperty", id: SOUTH, pset: "Pset_WallCommon", name: HOSTILE, value: HOSTILE },
  ];
  expect((await server.commit(HOSTILE, ops, { token, message: HOSTILE })).status).toBe(201);

  const page = await editor.open({ token, path: `/models/${path}` });
  const showsText = async (place: string) => {
    await soon(() => page.locator(place).first().innerText()).toContain(HOSTILE);
    expect(await page.locator('img[src="x"], [onerror]').count()).toBe(0);
  };
  await inspect(page, SOUTH);
  for (const place of ["h1", "[role=tree]", ".inspector-heading", ".inspector"]) await showsText(place);
  expect(await page.title()).toBe(`${HOSTILE} · ifcsync`);
  await page.locator(".inspector").getByRole("button", { name: "Delete", exact: true }).click();
  await showsText("dialog");
  await page.keyboard.press("Escape");
  await enter(page, "Width", HOSTILE);
  await showsText(".inspector-note");
  await page.getByRole("tab", { name: "History" }).click();
  await showsText("[role=tabpanel]");
  await page.getByRole("tab", { name: "Findings" }).click();
  await page.locator("[role=tabpanel] > :not([hidden])").locator("summary, [aria-expanded=false]").first().click();
  await showsText("[role=tabpanel]");
  await page.getByRole("button", { name: /^Signed in as/ }).click();
  await showsText("[role=menu]");
  await page.getByRole("menuitem", { name: "Administration" }).click();
  await showsText("main table");
  await page.getByRole("link", { name: "Models" }).click();
  await page.getByRole("link", { name: HOSTILE }).first().waitFor();
  await showsText("main");
});

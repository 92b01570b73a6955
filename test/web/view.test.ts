import type { Page } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { connect } from "#client";
import { PATIENTLY, toasted, useEditor } from "../support/browser.ts";
import { lookAt } from "../support/canvas.ts";
import { exampleBuilding } from "../support/models/building.ts";

const DOOR = "1s$_9XNF7DUZsWncK7NrSc";
const SOUTH_WALL = "01BCGp0Yocu5MSarxaIOll";
const SOUTH_PITCH = "2TA$nfMEFYe39WUtyqUuHZ";
const EAST_GABLE = "3du12X7NFjOXKNndYgM0Og";

type Colour = (red: number, green: number, blue: number) => boolean;
const brick: Colour = (r, g, b) => r - g > 30 && g - b > 10 && g - b < 24;
const oak: Colour = (r, g, b) => r - g > 20 && r - g < 40 && g - b > 28 && r < 175;
const slate: Colour = (r, g, b) => r > 85 && r < 130 && b - r > 8 && b - r < 24 && g > r;
const accent: Colour = (r, g, b) => b - r > 100 && b - g > 70;
const purple: Colour = (r, g, b) => r - g > 50 && b - g > 90;
const green: Colour = (r, g, b) => g - r > 60 && g - b > 30;
const amber: Colour = (r, g, b) => r - g > 40 && g - b > 70;
const red: Colour = (r, g, b) => r - g > 90 && Math.abs(g - b) < 12;

const editor = useEditor();

async function open(model: string, file?: string) {
  await editor.server.importModel(model, file);
  const { token } = await editor.server.makeToken(PURPLE_USER);
  const other = await connect({ server: editor.server.url, model, token });
  onTestFinished(() => other.close());
  const page = await editor.open({ webgl: true, path: `/models/${model}`, viewport: { width: 1200, height: 600 } });
  await page.locator('.view[aria-busy="false"] canvas[aria-busy="false"]').waitFor();
  return { page, other, selection: () => other.peers.flatMap((peer) => peer.selection) };
}
/** A name whose colour nothing in the building has. */
const PURPLE_USER = "editor-g";

const find = async (page: Page, colour: Colour) => (await lookAt(page)).find(colour);
const amount = (page: Page, colour: Colour) => expect.poll(async () => (await find(page, colour)).count, PATIENTLY);

test("draws the building, picks what is clicked, and hides, isolates and cuts it", async () => {
  const { page, other, selection } = await open("drawn");
  await amount(page, brick).toBeGreaterThan(10_000);
  await amount(page, slate).toBeGreaterThan(10_000);
  const picture = await lookAt(page);
  const [roof, walls, door] = [slate, brick, oak].map(picture.find);
  expect(roof.y).toBeLessThan(walls.y);
  expect(door.y).toBeGreaterThan(walls.y);

  await page.mouse.click(door.x, door.y);
  await expect.poll(selection, PATIENTLY).toEqual([DOOR]);
  await page.mouse.click(roof.x, roof.y);
  await expect.poll(selection, PATIENTLY).toEqual([SOUTH_PITCH]);
  await amount(page, accent).toBeGreaterThan(10_000);

  await page.keyboard.press("i");
  await amount(page, brick).toBe(0);
  await page.keyboard.press("a");
  await page.keyboard.press("h");
  await page.mouse.click(roof.x, roof.y);
  await expect.poll(selection, PATIENTLY).toEqual([expect.not.stringContaining(SOUTH_PITCH)]);
  await page.keyboard.press("Escape");
  await page.getByRole("button", { name: "Show all" }).click();

  other.select([DOOR]);
  await amount(page, purple).toBeGreaterThan(300);
  await expect.poll(async () => Math.abs((await find(page, purple)).x - door.x), PATIENTLY).toBeLessThan(8);

  await page.getByLabel("Section by storey").selectOption({ label: "Ground floor" });
  await amount(page, brick).toBeLessThan(walls.count / 2);
  await expect.poll(async () => (await find(page, brick)).y, PATIENTLY).toBeGreaterThan(walls.y + 20);
});

test("shows another's move, deletion and new element without fetching the model, and compares them", async () => {
  const { page, other } = await open("edited");
  await amount(page, oak).toBeGreaterThan(300);
  const door = await find(page, oak);
  const requests: string[] = [];
  page.on("request", (request) => requests.push(request.url()));

  await other.set(SOUTH_WALL, "Name", "Front");
  await other.move(SOUTH_WALL, [-1.5, 0, 0]);
  await expect.poll(async () => (await find(page, oak)).x, PATIENTLY).toBeLessThan(door.x - 25);

  const { attributes } = await other.load(EAST_GABLE);
  const { ObjectPlacement, Representation } = attributes;
  const before = (await find(page, slate)).count;
  await other.delete(SOUTH_PITCH);
  await amount(page, slate).toBeLessThan(before * 0.7);
  const created = other.create("IfcWall", { Name: "Second gable", ObjectPlacement, Representation });
  const { key } = created;
  await created;
  await other.move(key, [0, 0, -3]);
  other.select([key]);
  await amount(page, purple).toBeGreaterThan(1000);
  other.select([]);

  const fetched = requests.filter((request) => /\/(scene|shapes|export)\b/.test(request));
  expect(fetched.length).toBeGreaterThan(0);
  expect(fetched.length).toBeLessThanOrEqual(4);
  expect(fetched.filter((request) => !request.includes("since="))).toEqual([]);
  // Nothing here has a shape that the browser lacked.
  expect(requests.filter((request) => request.includes("/meshes/"))).toEqual([]);

  await page.getByRole("tab", { name: "History" }).click();
  await page.getByRole("button", { name: "Compare", exact: true }).click();
  await amount(page, red).toBeGreaterThan(10_000);
  await amount(page, amber).toBeGreaterThan(3000);
  await amount(page, green).toBeGreaterThan(1000);
  await page.getByRole("button", { name: "Show the model as it is" }).click();
  await amount(page, red).toBe(0);
});

test("marks and isolates a system by its members, shows one element of a hidden storey, and looks down", async () => {
  const { page, other } = await open("grouped");
  const row = (name: string) => page.getByRole("treeitem", { name, exact: true });
  const search = (text: string) => page.getByRole("combobox", { name: /^Search name/ }).fill(text);
  const press = (name: string) => page.locator(".view").getByRole("button", { name }).click();
  const system = other.create("IfcSystem", { Name: "Roofing" });
  await other.assign(SOUTH_PITCH, { group: system.key });

  await search("Brick wall 300");
  await row("Brick wall 300").click();
  await press("Isolate");
  await toasted(page, "The selection has no geometry");
  await search("Roofing");
  await row("Roofing").click();
  await amount(page, accent).toBeGreaterThan(10_000);
  await press("Isolate");
  await amount(page, brick).toBe(0);
  expect((await find(page, accent)).count).toBeGreaterThan(10_000);
  await press("Show all");

  await search("Example house");
  await row("Example house").click();
  await press("Hide");
  await amount(page, slate).toBe(0);
  await search("South pitch");
  await row("South pitch").getByRole("button", { name: /^Show/ }).click();
  await amount(page, slate).toBeGreaterThan(10_000);
  expect((await find(page, brick)).count).toBe(0);

  await press("Show all");
  await amount(page, brick).toBeGreaterThan(10_000);
  await press("Look from the top");
  await amount(page, brick).toBe(0);
});

test("lists an element that cannot be drawn, and draws the rest", async () => {
  const file = exampleBuilding()
    .toString()
    .replace(/^(#1154=IFCSHAPEREPRESENTATION\(.*)\(#\d+\)\);/m, "$1());");
  const { page, selection } = await open("broken", file);
  await page.getByText("1 could not be drawn").click();
  await page.locator(".view").getByRole("button", { name: "South pitch" }).click();
  await expect.poll(selection, PATIENTLY).toEqual([SOUTH_PITCH]);
  await amount(page, brick).toBeGreaterThan(10_000);
});

test("says that the meshes could not be fetched, and draws them on another try", async () => {
  const { page } = await open("retried");
  await page.route("**/meshes/*", (route) => route.abort());
  await page.reload();
  await page.getByText("The 3D view could not be brought up to date.").waitFor();
  await page.unroute("**/meshes/*");
  await page.locator(".view").getByRole("button", { name: "Try again" }).click();
  await amount(page, brick).toBeGreaterThan(10_000);
});

test("says so where there is no WebGL", async () => {
  const page = await editor.open();
  await page.getByText("This browser has no WebGL").waitFor();
  expect(await page.locator(".view canvas").count()).toBe(0);
});

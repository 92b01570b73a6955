import type { Locator, Page } from "playwright-core";
import { expect, it } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";

const WALLS = {
  south: "01BCGp0Yocu5MSarxaIOll",
  east: "0R54sswGWYpsRaJ1kXuVTt",
  north: "2FSPbBygFk3cMc$kVgIOqY",
  west: "3cPdlelBxIIy4noQR2vxjM",
  hall: "06_UlVo8rqTak$9EcOTLSo",
  middle: "2$KjA4mO1XZ9UzUj_StMWY",
};
const UPPER_FLOOR = "05Mo9KJk1rfxOeKtGcuJ2L";
type Wall = keyof typeof WALLS;

const editor = useEditor();
const soon = <T>(read: () => Promise<T>) => expect.poll(read, PATIENTLY);
const stored = (wall: Wall) => editor.server.entity("example", WALLS[wall]);
const field = (page: Page, name: string) => page.locator(".inspector").getByLabel(name, { exact: true });
const row = (page: Page, name: string) => page.locator(`.inspector [data-field="${name}"]`);
const press = (within: Page | Locator, name: string) => within.getByRole("button", { name, exact: true }).click();
const treeRow = (page: Page, wall: Wall) => page.getByRole("treeitem", { name: `Ground floor ${wall} wall` });
const newest = async () => (await editor.server.call("GET", "/v1/models/example/commits?order=newest")).body.commits[0];

async function inspect(wall: Wall, user = "ana") {
  const page = await editor.open({ user });
  await page.getByRole("combobox", { name: /^Search name/ }).fill("wall");
  await treeRow(page, wall).click();
  await row(page, "PredefinedType").waitFor();
  return page;
}

async function enter(page: Page, name: string, text: string) {
  await field(page, name).fill(text);
  await field(page, name).press("Enter");
}

/** The page does not hear of locks, as in the moment after one is taken. */
const missLocks = (page: Page) => page.route("**/locks?*", (route) => route.abort());

async function asBo(op: object) {
  const { token } = await editor.server.makeToken("bo");
  expect((await editor.server.commit("example", [op], { token })).status).toBe(201);
}

it("edits each value with its own control, and keeps a refused one at its field", async () => {
  const onType = { op: "setProperty", id: "0lDLyUiHvbeV7l02qVi6KP", pset: "Pset_WallCommon", name: "AcousticRating" };
  await asBo({ ...onType, value: "Rw 50" });
  const page = await inspect("south");
  await soon(() => row(page, "NetSideArea").innerText()).toContain("m²");
  expect(await row(page, "AcousticRating").locator(".inspector-inherited").count()).toBe(1);

  await field(page, "IsExternal").uncheck();
  await field(page, "PredefinedType").selectOption("SHEAR");
  await enter(page, "AcousticRating", "Rw 55");
  await enter(page, "Height", "3,25");
  await field(page, "Property set").selectOption("Pset_WallCommon");
  await field(page, "Property").selectOption("Status");
  await field(page, "Value").selectOption("NEW");
  await press(page, "Add");
  await soon(() => stored("south")).toMatchObject({
    attributes: { PredefinedType: "SHEAR" },
    properties: {
      Pset_WallCommon: { IsExternal: false, AcousticRating: "Rw 55", Status: ["NEW"] },
      Qto_WallBaseQuantities: { Height: 3.25 },
    },
  });
  expect((await stored("east")).properties.Pset_WallCommon.AcousticRating).toBe("Rw 50");
  await soon(() => row(page, "AcousticRating").locator(".inspector-inherited").count()).toBe(0);
  await soon(() => row(page, "Height").locator(".inspector-blame").innerText()).toBe("ana");

  await enter(page, "Width", "wide");
  expect(await row(page, "Width").getByRole("alert").innerText()).toContain("“wide” is not a number");
  await enter(page, "Length", "-4");
  expect(await row(page, "Length").getByRole("alert").innerText()).toContain("LengthValue");
  expect(await field(page, "Length").inputValue()).toBe("-4");
  await treeRow(page, "east").click();
  await soon(() => page.locator(".inspector-stray").innerText()).toContain("Length: -4");
  expect((await stored("south")).properties.Qto_WallBaseQuantities).toMatchObject({ Length: 12, Width: 0.3 });
});

it("keeps the words and the caret of two people who type in one Description", async () => {
  await asBo({ op: "set", id: WALLS.east, attribute: "Description", value: "one\r\ntwo" });
  const [ana, bo] = await Promise.all([inspect("east"), inspect("east", "bo")]);
  const everywhere = async (text: string) => {
    for (const page of [ana, bo]) await soon(() => field(page, "Description").inputValue()).toBe(text);
    await soon(async () => (await stored("east")).attributes.Description).toBe(text.replace("\n", "\r\n"));
  };
  await field(ana, "Description").press("Control+End");
  await field(bo, "Description").press("Control+Home");
  await Promise.all([ana.keyboard.type(" three", { delay: 30 }), bo.keyboard.type("zero ", { delay: 30 })]);
  await everywhere("zero one\ntwo three");

  const inputMethod = await ana.context().newCDPSession(ana);
  await inputMethod.send("Input.imeSetComposition", { text: "qiang", selectionStart: 5, selectionEnd: 5 });
  await bo.keyboard.type("& ");
  await enter(bo, "Tag", "after the typing");
  await soon(() => field(ana, "Tag").inputValue()).toBe("after the typing");
  expect(await field(ana, "Description").inputValue()).toBe("zero one\ntwo threeqiang");
  await inputMethod.send("Input.insertText", { text: "墙" });
  await ana.keyboard.type("!");
  await everywhere("zero & one\ntwo three墙!");
});

it("offers to overwrite a value that someone changed during the typing, or while offline", async () => {
  const page = await inspect("north");
  const rating = async () => (await stored("north")).properties.Pset_WallCommon.FireRating;
  const rate = { op: "setProperty", id: WALLS.north, pset: "Pset_WallCommon", name: "FireRating" };
  await field(page, "FireRating").fill("EI 30");
  await asBo({ ...rate, value: "EI 60" });
  await soon(() => row(page, "FireRating").innerText()).toContain("bo");
  await page.keyboard.press("Enter");
  expect(await row(page, "FireRating").getByRole("alert").innerText()).toContain("bo changed this to “EI 60”");
  await press(page, "Overwrite");
  await soon(rating).toBe("EI 30");

  await page.context().setOffline(true);
  await editor.server.restart();
  await enter(page, "FireRating", "EI 15");
  await field(page, "Description").fill("Surveyed");
  await asBo({ ...rate, value: "EI 120" });
  await page.context().setOffline(false);
  expect(await row(page, "FireRating").getByRole("alert").innerText()).toContain("bo changed this to “EI 120”");
  expect(await field(page, "FireRating").inputValue()).toBe("EI 15");
  expect(await rating()).toBe("EI 120");
  await press(page, "Overwrite");
  await soon(rating).toBe("EI 15");
  expect((await stored("north")).attributes.Description).toBe("Surveyed");
});

it("names the holder of a lock, and keeps the words that it stopped", async () => {
  const page = await inspect("west");
  await asBo({ op: "lock", id: WALLS.west, reason: "Fire review" });
  await page.getByText("Locked by bo · Fire review").waitFor();
  await asBo({ op: "unlock", id: WALLS.west });
  await soon(() => field(page, "Description").isEditable()).toBe(true);
  await page.getByText("Locked by bo").waitFor({ state: "detached" });
  await missLocks(page);
  await asBo({ op: "lock", id: WALLS.west });
  await field(page, "Description").pressSequentially("Damp patch");
  expect(await row(page, "Description").getByRole("alert").innerText()).toContain("bo has locked this");
  await soon(() => field(page, "Description").inputValue()).toBe("Damp patch");
  // Edits are answered in order, so after this one no keystroke is still on its way.
  await enter(page, "Tag", "W-1");
  await press(row(page, "Tag"), "Discard");
  await page.unrouteAll();
  await asBo({ op: "unlock", id: WALLS.west });
  await press(page, "Try again");
  await soon(async () => (await stored("west")).attributes.Description).toBe("Damp patch");

  await press(page, "Lock");
  await page.getByText("Locked by ana").waitFor();
  await press(page, "Unlock");
  await soon(async () => (await stored("west")).ownerHistory.state).toBe("READWRITE");
});

it("moves, changes storey, sets a property on a selection in one commit, and deletes", async () => {
  const page = await inspect("hall");
  await enter(page, "Move along X", "0.5");
  await soon(async () => JSON.stringify((await newest()).changes)).toContain("ObjectPlacement");
  await field(page, "Storey").selectOption({ label: "Upper floor" });
  await soon(async () => (await stored("hall")).container).toBe(UPPER_FLOOR);

  await treeRow(page, "middle").click({ modifiers: ["Control"] });
  await page.getByRole("heading", { name: "2 selected" }).waitFor();
  await enter(page, "Move along Y", "0.25");
  await soon(async () => (await newest()).changes.map(({ key }) => key)).toEqual(
    expect.arrayContaining([WALLS.hall, WALLS.middle]),
  );

  const { revision } = await newest();
  await field(page, "Property set").selectOption("Pset_WallCommon");
  await field(page, "Property").selectOption("FireRating");
  await enter(page, "Value", "EI 45");
  await page.getByText(`Saved in revision ${revision + 1}.`).waitFor();
  for (const wall of ["hall", "middle"] as const) {
    expect((await stored(wall)).properties.Pset_WallCommon.FireRating).toBe("EI 45");
  }

  await press(page.locator(".inspector"), "Delete");
  await press(page.getByRole("dialog"), "Delete");
  await soon(newest).toMatchObject({
    revision: revision + 2,
    changes: expect.arrayContaining(
      [WALLS.hall, WALLS.middle].map((key) => expect.objectContaining({ key, changeAction: "DELETED" })),
    ),
  });
});

it("adds a property of one's own and removes it, with undo and redo", async () => {
  const page = await inspect("east", "structural-engineer");
  const own = async () => (await stored("east")).properties.Site_Notes;
  await field(page, "Property set").selectOption({ label: "Another…" });
  await field(page, "Name of the set").fill("Site_Notes");
  await field(page, "Name of the property").fill("Ties");
  await field(page, "Kind of value").selectOption("IfcInteger");
  await enter(page, "Value", "12");
  await soon(own).toEqual({ Ties: 12 });
  const blame = row(page, "Ties").locator(".inspector-blame > span");
  expect(await blame.innerText()).toBe("structural-engineer");
  expect(await blame.evaluate((mark) => mark.scrollHeight - mark.clientHeight)).toBeLessThan(6);
  expect(await row(page, "Name").locator(".inspector-blame").count()).toBe(0);

  await missLocks(page);
  await asBo({ op: "lock", id: WALLS.east });
  await press(page, "Remove Ties");
  expect(await page.locator(".inspector").getByRole("alert").innerText()).toContain("bo has locked this");
  await asBo({ op: "unlock", id: WALLS.east });
  await press(page, "Try again");
  await soon(own).toBeUndefined();
  await press(page, "Undo");
  await soon(own).toEqual({ Ties: 12 });
  await soon(() => field(page, "Ties").inputValue()).toBe("12");
  await press(page, "Redo");
  await soon(own).toBeUndefined();
  await soon(() => row(page, "Ties").count()).toBe(0);
});

it("edits a date and a list, and shows the material, the groups and a set's Chinese name", async () => {
  const pset = "Pset_ConcreteElementGeneral";
  const group = "1GroupOfTheNorthWall00";
  const set = { op: "setProperty", id: WALLS.north, pset: "Survey" };
  await asBo({ ...set, name: "Seen", value: { type: "IfcDate", value: "2024-01-31" } });
  await asBo({ ...set, name: "Faults", value: ["Damp", "Crack"] });
  await asBo({ ...set, pset, name: "StrengthClass", value: "C30" });
  await asBo({ op: "create", type: "IfcGroup", globalId: group, attributes: { Name: "Envelope" } });
  await asBo({ op: "assign", id: WALLS.north, group });
  const page = await inspect("north");
  await soon(() => row(page, "Material").innerText()).toMatch(/Brick wall 300\s+Brick\s+0.3 m/);
  await soon(() => field(page, "Seen").getAttribute("type")).toBe("date");
  await field(page, "Seen").press("Backspace");
  await page.keyboard.press("Enter");
  expect(await row(page, "Seen").getByRole("alert").innerText()).toContain("day, month and year");
  expect((await stored("north")).properties.Survey.Seen).toBe("2024-01-31");
  await enter(page, "Seen", "2025-02-28");
  await field(page, "Faults").fill("Damp\n\nSpalling");
  await field(page, "Faults").press("Control+Enter");
  await soon(async () => (await stored("north")).properties.Survey).toEqual({
    Seen: "2025-02-28",
    Faults: ["Damp", "Spalling"],
  });
  await asBo({ op: "assign", id: WALLS.north, material: "Oak" });
  await soon(() => row(page, "Material").innerText()).toContain("Oak");
  await press(row(page, "Groups"), "Envelope");
  await soon(() => field(page, "Name").inputValue()).toBe("Envelope");

  const chinese = await editor.open({ locale: "zh-CN" });
  await chinese.getByRole("combobox", { name: /^搜索名称/ }).fill("wall");
  await treeRow(chinese, "north").click();
  await soon(() => chinese.locator(`summary[title="${pset}"]`).innerText()).toBe("混凝土构件通用属性集");
  expect(await field(chinese, "名称").inputValue()).toBe("Ground floor north wall");
});

it("shows a viewer the values and no controls", async () => {
  const page = await editor.open({ user: "cy", role: "viewer" });
  await page.getByRole("combobox", { name: /^Search name/ }).fill("wall");
  await treeRow(page, "south").click();
  await soon(() => row(page, "FireRating").innerText()).toContain("REI 90");
  expect(await page.locator(".inspector").locator("input, select, textarea, .button, .inspector-remove").count()).toBe(
    0,
  );
});

it("tells of a refusal while another tab shows, and asks before the page is closed on a typed value", async () => {
  const page = await inspect("north");
  const asks = () => page.evaluate('!dispatchEvent(new Event("beforeunload", { cancelable: true }))');
  expect(await asks()).toBe(false);
  await field(page, "Length").fill("-4");
  await soon(asks).toBe(true);
  await page.getByRole("tab", { name: "History" }).click();
  await page.getByRole("tab", { name: "Inspector 1 not saved" }).click();
  expect(await asks()).toBe(true);
  await press(row(page, "Length"), "Discard");
  await page.getByRole("tab", { name: "Inspector", exact: true }).waitFor();
  expect(await asks()).toBe(false);
});

it("gives back the words typed after a refusal too, when the selection moves on", async () => {
  const page = await inspect("south");
  await missLocks(page);
  await asBo({ op: "lock", id: WALLS.south });
  await field(page, "Description").pressSequentially("C");
  await row(page, "Description").getByRole("alert").waitFor();
  await page.keyboard.type("racked lintel");
  await treeRow(page, "east").click();
  await soon(() => page.locator(".inspector-stray").innerText()).toContain("Description: Cracked lintel");
  await asBo({ op: "unlock", id: WALLS.south });
  await press(page, "Try again");
  await soon(async () => (await stored("south")).attributes.Description).toBe("Cracked lintel");
});

it("saves the option that the arrow keys end on, and none on the way", async () => {
  const page = await inspect("west");
  const { revision } = await newest();
  const kinds = field(page, "PredefinedType");
  for (const key of ["Home", "ArrowDown", "ArrowDown", "ArrowDown"]) await kinds.press(key);
  const reached = await kinds.inputValue();
  await kinds.press("Enter");
  await soon(async () => (await stored("west")).attributes.PredefinedType).toBe(reached);
  expect((await newest()).revision).toBe(revision + 1);
});

it("finds one of many properties, and keeps to it on the next element", async () => {
  const ops = Array.from({ length: 16 }, (_, n) => ({
    op: "setProperty",
    id: WALLS.west,
    pset: "Many",
    name: `P${n}`,
    value: n,
  }));
  expect((await editor.server.commit("example", ops)).status).toBe(201);
  const page = await inspect("west");
  await field(page, "Find a property").fill("firerat");
  await row(page, "P1").waitFor({ state: "detached" });
  await treeRow(page, "south").click();
  await soon(() => field(page, "Name").inputValue()).toBe("Ground floor south wall");
  expect([await row(page, "FireRating").count(), await row(page, "IsExternal").count()]).toEqual([1, 0]);
});

it("shows the values of a resource that an attribute refers to, and follows them", async () => {
  const globalId = "1".repeat(22);
  const TaskTime = { type: "IfcTaskTime", attributes: { ScheduleStart: "2026-03-02T08:00:00" } };
  await asBo({ op: "create", type: "IfcTask", globalId, attributes: { Name: "Pour", IsMilestone: false, TaskTime } });
  const page = await editor.open();
  await page.getByRole("combobox", { name: /^Search name/ }).fill("Pour");
  await page.getByRole("treeitem", { name: "Pour" }).click();
  await soon(() => row(page, "TaskTime").innerText()).toMatch(/ScheduleStart\s+2026-03-02/);
  await asBo({ op: "set", id: globalId, attribute: ["TaskTime", "ScheduleStart"], value: "2026-04-06T08:00:00" });
  await soon(() => row(page, "TaskTime").innerText()).toContain("2026-04-06");
});

it("offers a storey to a wall, and none to a storey", async () => {
  const page = await editor.open({ path: `/models/example?select=${WALLS.south}` });
  await field(page, "Storey").waitFor();
  await page.evaluate(`location.hash = "/models/example?select=${UPPER_FLOOR}"`);
  await field(page, "Elevation").waitFor();
  expect(await field(page, "Storey").count()).toBe(0);
});

it("tells a key that never existed from one that was deleted", async () => {
  const page = await editor.open({ path: "/models/example?select=mistyped" });
  await page.getByText("This model has nothing with the key mistyped.").waitFor();
  await page.evaluate(`location.hash = "/models/example?select=${WALLS.south}"`);
  await field(page, "Storey").waitFor();
  await asBo({ op: "delete", id: WALLS.south });
  await page.getByText("This has been deleted.").waitFor();
  await page.reload();
  await page.getByText("This has been deleted.").waitFor();
});

import type { Locator, Page } from "playwright-core";
import { beforeEach, expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import { seeded } from "../support/editor.ts";

const [SOUTH, EAST] = ["01BCGp0Yocu5MSarxaIOll", "0R54sswGWYpsRaJ1kXuVTt"];
const NAME = "Ground floor south wall";

const editor = useEditor();
let model = "";
let count = 0;
beforeEach(async () => {
  model = `queue-${++count}`;
  await editor.server.importModel(model);
});

const soon = <T>(read: () => Promise<T>) => expect.poll(read, PATIENTLY);
const field = (page: Page, name: string) => page.locator(".inspector").getByLabel(name, { exact: true });
const button = (within: Page | Locator, name: string | RegExp) => within.getByRole("button", { name, exact: true });
const bar = (page: Page) => page.locator(".connection-state [role=status]");
const status = (page: Page, text: string) => soon(() => bar(page).textContent()).toBe(text);
const dialog = (page: Page) => page.getByRole("dialog").last();
const attributes = async (key = SOUTH) => (await editor.server.entity(model, key)).attributes;
const revision = async () => (await editor.server.store.model(model)).state.revision;
const set = (attribute: string, value: unknown) => ({ op: "set", id: SOUTH, attribute, value });

async function asBo(...ops: object[]) {
  const { token } = await editor.server.makeToken("bo");
  expect((await editor.server.commit(model, ops, { token })).status).toBe(201);
}

async function select(page: Page, key: string) {
  await page.getByRole("combobox", { name: /^Search name/ }).fill(key);
  await page.locator(`[role=treeitem][data-key="${key}"]`).click();
}

/** With `closing`, a new tab of the same browser takes that one's place. */
async function inspect(closing?: Page) {
  const context = closing?.context();
  await closing?.close();
  await context?.setOffline(false);
  const page = await editor.open({ path: `/models/${model}`, context });
  await select(page, SOUTH);
  await page.locator('.inspector [data-field="PredefinedType"]').waitFor();
  await status(page, "Live");
  return page;
}

async function enter(page: Page, name: string, text: string) {
  await field(page, name).fill(text);
  await field(page, name).press("Enter");
}

/** The server runs on, for the colleagues. */
async function goOffline(page: Page) {
  // The browser's offline mode does not end an open socket, and may let a new one through.
  await page.evaluate(`globalThis.unplugged = true;
    void (globalThis.WebSocket = class extends WebSocket {
      constructor(url) {
        super(url);
        if (unplugged) this.close();
      }
    })`);
  await editor.server.pause();
  await soon(() => bar(page).textContent()).toContain("Offline");
  await editor.server.resume();
  await page.context().setOffline(true);
}

async function goOnline(page: Page) {
  await page.evaluate("globalThis.unplugged = false");
  await page.context().setOffline(false);
  await status(page, "Live");
  await soon(() => waitingRows(page)).toBe(0);
}

const waitingRows = (page: Page) =>
  page.evaluate(`new Promise((resolve) => {
    indexedDB.open("ifcsync-edits").onsuccess = ({ target: { result } }) => {
      result.transaction("edits").objectStore("edits").getAll().onsuccess = ({ target }) =>
        resolve(target.result.filter((row) => !row.refusal).length);
    };
  })`);

async function openUnsaved(page: Page) {
  await page.locator(".connection-returned").click();
  return page.getByRole("dialog").first();
}

async function openRevert(page: Page, n: number) {
  await page.getByRole("tab", { name: "History" }).click();
  const row = page.locator(`[data-revision="${n}"]`);
  await row.getByRole("button").first().click();
  await button(row, "Revert").click();
}

test("offline: a rename, Undo twice and a good edit leave the good edit", async () => {
  const page = await inspect();
  await goOffline(page);
  await enter(page, "Name", "Wrong");
  await button(page, "Undo").click();
  await soon(() => field(page, "Name").inputValue()).toBe(NAME);
  await page.getByRole("tree").press("Control+z");
  await enter(page, "Tag", "Good");
  await status(page, "Offline · 1 edit waiting");
  await goOnline(page);
  expect([await attributes(), await revision()]).toMatchObject([{ Name: NAME, Tag: "Good" }, 2]);
});

test("offline: a delete that is undone does not land after the tab is closed, and the undo of a saved edit does", async () => {
  const page = await inspect();
  await enter(page, "Name", "Wrong");
  await soon(() => page.locator(".inspector-blame").count()).toBe(1);
  await goOffline(page);
  await button(page.locator(".inspector"), "Delete").click();
  await button(dialog(page), /^Delete/).click();
  await status(page, "Offline · 1 edit waiting");
  await button(page, "Undo").click();
  await status(page, "Offline");
  await button(page, "Undo").click();
  await status(page, "Offline · 1 edit waiting");
  await goOnline(await inspect(page));
  expect([(await attributes()).Name, await revision()]).toEqual([NAME, 3]);
});

test("offline: Cancel stops a revert that was confirmed, and is not offered once one is sent", async () => {
  await asBo(set("Name", "Theirs"));
  const page = await inspect();
  await openRevert(page, 2);
  await goOffline(page);
  await button(dialog(page), "Revert").click();
  await dialog(page).getByText("The revert waits to be sent").waitFor();
  await button(dialog(page), "Cancel").click();
  await status(page, "Offline");
  await goOnline(page);
  expect(await revision()).toBe(2);

  const held = new Promise<() => unknown>((resolve) =>
    page.route("**/revert", (route) => resolve(() => route.continue())),
  );
  await button(page.locator('[data-revision="2"]'), "Revert").click();
  await button(dialog(page), "Revert").click();
  await dialog(page).getByText("can no longer be cancelled").waitFor();
  expect(await button(dialog(page), "Cancel").count()).toBe(0);
  (await held)();
  await soon(async () => (await attributes()).Name).toBe(NAME);
});

test("a locked element is read-only, and typing that a lock refused merges with the holder's note", async () => {
  await asBo(set("Description", "Wall."));
  let page = await inspect();
  await goOffline(page);
  await field(page, "Description").press("End");
  await page.keyboard.type(" Damp.");
  await asBo({ op: "lock", id: SOUTH });
  await goOnline(page);
  await page.locator(".inspector").getByText("bo has locked this").waitFor();
  for (const name of ["Name", "Description", "PredefinedType", "IsExternal", "Storey", "Move along X"]) {
    await soon(() => field(page, name).isEditable()).toBe(false);
  }
  await asBo(set("Description", "Checked. Wall."), { op: "unlock", id: SOUTH });
  page = await inspect(page);
  await soon(() => field(page, "Description").inputValue()).toBe("Wall. Damp.");
  await button(page, "Try again").click();
  await soon(async () => (await attributes()).Description).toBe("Checked. Wall. Damp.");
  await soon(() => field(page, "Description").inputValue()).toBe("Checked. Wall. Damp.");
  expect(await page.locator(".connection-returned").count()).toBe(0);
});

test("a value that a colleague overtook, or that is no number, is kept as unsaved when the user clicks away", async () => {
  let page = await inspect();
  await enter(page, "Width", "wide");
  await field(page, "Tag").fill("Mine");
  await asBo(set("Tag", "Theirs"));
  await page.locator('[data-field="Tag"] .inspector-blame').waitFor();
  await select(page, EAST);
  await page.getByText("2 edits not saved").waitFor();
  page = await inspect(page);
  const list = await openUnsaved(page);
  const entry = (name: string) => list.getByRole("listitem").filter({ hasText: name });
  expect(await entry("Width").innerText()).toContain("“wide” is not a number");
  expect(await entry("Tag").innerText()).toMatch(/Ground floor south wall · Tag\s+bo changed this to “Theirs”/);
  expect((await attributes()).Tag).toBe("Theirs");
  await button(list, "Use mine").click();
  await soon(async () => (await attributes()).Tag).toBe("Mine");
});

test("offline typing on an element that was deleted is kept with its name and the cause, and can still be saved", async () => {
  let page = await inspect();
  await goOffline(page);
  await field(page, "Description").pressSequentially("Damp");
  await asBo({ op: "delete", id: SOUTH });
  const context = page.context();
  await page.close();
  await context.setOffline(false);
  page = await editor.open({ path: `/models/${model}`, context });
  await goOnline(page);
  const list = await openUnsaved(page);
  await soon(() => list.getByRole("listitem").allInnerTexts()).toEqual([
    expect.stringMatching(
      /^Ground floor south wall · Description\s+bo deleted this element in revision 2\.\s+Yours\s+Damp/,
    ),
  ]);
  expect(await button(list, "Use mine").count()).toBe(0);
  await button(list, "Revert revision 2 first…").click();
  await button(dialog(page), "Revert").click();
  await soon(() => page.getByRole("dialog").count()).toBe(1);
  await button(list, "Send again").click();
  await soon(async () => (await attributes()).Description).toBe("Damp");
});

test("Ctrl+Z straight after Enter undoes the edit, and before Enter only the typing", async () => {
  const page = await inspect();
  await enter(page, "Tag", "Stays");
  await enter(page, "Name", "Wrong");
  await page.keyboard.press("Control+z");
  await soon(revision).toBe(4);
  expect([(await attributes()).Name, await field(page, "Name").inputValue()]).toEqual([NAME, NAME]);
  await page.keyboard.type("x");
  await page.keyboard.press("Control+z");
  await page.keyboard.press("Enter");
  await enter(page, "Name", "Last");
  await soon(async () => (await attributes()).Name).toBe("Last");
  expect([(await attributes()).Tag, await revision()]).toEqual(["Stays", 5]);
});

test("an offline move, eight offline edits and a long undo each show as pending, once", async () => {
  const page = await inspect();
  await goOffline(page);
  await enter(page, "Move along X", "0.5");
  await page.locator(".inspector").getByText("Waiting to move by 0.5, 0, 0").waitFor();
  await field(page, "Description").pressSequentially("Damp by the window");
  const values = { Name: "A", Tag: "B", FireRating: "EI 30", Height: "2", Width: "0.2", Length: "9" };
  for (const [name, text] of Object.entries(values)) await enter(page, name, text);
  await status(page, "Offline · 8 edits waiting");
  await button(page.locator(".connection"), "Show").click();
  const entries = dialog(page).getByRole("listitem");
  expect(await entries.count()).toBe(8);
  await button(entries.filter({ hasText: "· Tag" }), "Cancel").click();
  await page.keyboard.press("Escape");
  await goOnline(page);
  expect(await attributes()).toMatchObject({ Name: "A", Description: "Damp by the window" });
  expect((await attributes()).Tag).not.toBe("B");

  const held = new Promise<() => unknown>((resolve) =>
    page.route("**/revert", (route) => resolve(() => route.continue())),
  );
  await button(page, "Undo").click();
  await status(page, "Saving · 1 edit waiting");
  await button(page.locator(".connection"), "Show").click();
  await soon(() => entries.allInnerTexts()).toEqual([
    expect.stringMatching(/^Undo: A · .*Length\s+Too late to cancel$/),
  ]);
  (await held)();
  await status(page, "Live");
});

test("a revert and an undo that later work stands in the way of offer to revert that work", async () => {
  const page = await inspect();
  await enter(page, "Name", "Mine");
  await soon(revision).toBe(2);
  await asBo(set("Name", "Theirs"));
  await openRevert(page, 2);
  await button(dialog(page), "Revert").click();
  await button(dialog(page), "Revert revision 3 first…").click();
  await page.getByRole("heading", { name: "Revert revision 3" }).waitFor();
  await page.keyboard.press("Escape");
  await button(dialog(page), "Cancel").click();

  await button(page, "Undo").click();
  const list = await openUnsaved(page);
  expect(await list.getByRole("listitem").allInnerTexts()).toEqual([expect.stringContaining("Undo: Theirs · Name")]);
  await button(list, "Revert revision 3 first…").click();
  await page.getByRole("heading", { name: "Revert revision 3" }).waitFor();
  await button(dialog(page), "Revert").click();
  await soon(() => page.getByRole("dialog").count()).toBe(1);
  await button(list, "Send again").click();
  await soon(async () => (await attributes()).Name).toBe(NAME);
});

test("an undo that would add an error can accept it", async () => {
  const page = await inspect();
  await enter(page, "ObjectType", "Parapet");
  await soon(revision).toBe(2);
  await asBo(set("PredefinedType", "USERDEFINED"));
  await button(page, "Undo").click();
  await button(await openUnsaved(page), "Accept the errors").click();
  await soon(async () => (await attributes()).ObjectType).toBeNull();
});

test("what the first release left in the browser is sent, and its refusals are listed", async () => {
  const page = await inspect();
  const { id: modelId } = await editor.server.store.model(model);
  const row = (sequence: number, op: object, more = {}) => ({
    kept: {
      version: 1,
      modelId,
      user: "ana",
      session: "old",
      sequence,
      edit: { id: `old-${sequence}`, base: 1, ops: [op] },
    },
    ...more,
  });
  const refusal = {
    type: "urn:ifcsync:problem:locked",
    title: "",
    status: 423,
    detail: "bo locked it",
    code: "locked",
  };
  const rows = [row(1, set("Tag", "Refused"), { refusal }), row(2, set("Name", "Waited"))];
  await page.evaluate(`new Promise((resolve) => {
    indexedDB.open("ifcsync-edits", 1).onsuccess = ({ target: { result } }) => {
      const writing = result.transaction("edits", "readwrite");
      for (const row of ${JSON.stringify(rows)}) writing.objectStore("edits").put(row);
      writing.oncomplete = resolve;
    };
  })`);
  const tab = await inspect(page);
  const other = await editor.open({ path: `/models/${model}`, context: tab.context() });
  await other.getByText("1 edit not saved").waitFor();
  await button(await openUnsaved(tab), "Send again").click();
  await soon(attributes).toMatchObject({ Name: "Waited", Tag: "Refused" });
  await other.getByText("1 edit not saved").waitFor({ state: "detached" });
});

test.each([1, 2])("edits, undo, locks, outages and closed tabs end as the page showed, seed %i", async (seed) => {
  const random = seeded(seed);
  const names = ["Name", "Tag", "Description"];
  let page = await inspect();
  const shown = () => Promise.all(names.map((name) => field(page, name).inputValue()));
  const stored = async () => {
    const all = await attributes();
    return names.map((name) => all[name] ?? "");
  };
  for (let round = 0; round < 3; round++) {
    await enter(page, "Tag", `Saved ${round}`);
    await soon(() => waitingRows(page)).toBe(0);
    await goOffline(page);
    for (let press = 0; press < 6; press++) {
      const choice = Math.floor(random() * 6);
      if (choice < 2) await enter(page, names[choice], `Value ${round}.${press}`);
      else if (choice === 2) await field(page, "Description").pressSequentially(`${round}${press}`);
      else await page.getByRole("tree").press(choice === 5 ? "Control+y" : "Control+z");
    }
    const locks = round === seed;
    if (locks) await enter(page, "Name", "Under a lock");
    const believed = await shown();
    if (locks) await asBo({ op: "lock", id: SOUTH });
    if (random() < 0.5) page = await inspect(page);
    await goOnline(page);
    if (locks) {
      await asBo({ op: "unlock", id: SOUTH });
      const list = await openUnsaved(page);
      for (let left = await list.getByRole("listitem").count(); left > 0; left--) {
        await button(list, "Send again").first().click();
        await soon(() => page.locator(".returned-edit").count()).toBe(left - 1);
      }
    }
    await soon(stored).toEqual(believed);
    await soon(shown).toEqual(believed);
    expect(await page.locator(".connection-returned").count()).toBe(0);
  }
});

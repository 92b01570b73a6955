import { expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";

const editor = useEditor();
const [SOUTH, EAST] = ["01BCGp0Yocu5MSarxaIOll", "0R54sswGWYpsRaJ1kXuVTt"];

const field = (page, name) => page.locator(`[data-field="${name}"]`).getByRole("textbox");
const status = (page, text) => page.getByRole("status").filter({ hasText: text }).waitFor();
const attributes = async (key) => (await editor.server.entity("example", key)).attributes;
const revision = async () => (await editor.server.store.model("example")).state.revision;
const set = (id, attribute, value) => editor.server.commit("example", [{ op: "set", id, attribute, value }]);

/** How many rows the browser has stored. */
const stored = (page) =>
  page.evaluate(`new Promise((resolve) => {
    indexedDB.open("ifcsync-edits").onsuccess = ({ target: { result } }) => {
      result.transaction("edits").objectStore("edits").count().onsuccess = ({ target }) => resolve(target.result);
    };
  })`);

async function inspectThenLoseServer(key: string) {
  const page = await editor.open();
  await page.getByRole("combobox", { name: /^Search name/ }).fill(key);
  await page.locator(`[role=treeitem][data-key="${key}"]`).click();
  // An attribute without a value shows only once the server has described the class.
  await field(page, "Tag").waitFor();
  await status(page, "Live");
  await editor.server.pause();
  await status(page, "Offline");
  return page;
}

test("offline edits survive the tab, merge, and land once though two tabs return", async () => {
  await set(SOUTH, "Description", "brick wall");
  const page = await inspectThenLoseServer(SOUTH);
  await field(page, "Description").press("End");
  await page.keyboard.type(", red");
  await field(page, "Name").fill("Party wall");
  await page.keyboard.press("Enter");
  await status(page, "Offline · 2 edits waiting");
  await expect.poll(() => stored(page), PATIENTLY).toBe(2);
  const context = page.context();
  await page.close();

  await editor.server.resume();
  await set(SOUTH, "Description", "Old brick wall");
  const before = await revision();
  const tabs = await Promise.all([editor.open({ context }), editor.open({ context })]);
  for (const tab of tabs) await status(tab, "Live");
  await expect.poll(() => stored(tabs[0]), PATIENTLY).toBe(0);
  expect(await attributes(SOUTH)).toMatchObject({ Name: "Party wall", Description: "Old brick wall, red" });
  expect(await revision()).toBe(before + 2);
});

test("an edit that is refused on return is shown with the typed value, until it is settled", async () => {
  const page = await inspectThenLoseServer(EAST);
  await field(page, "Name").fill("<b>Mine</b>");
  await page.keyboard.press("Enter");
  await status(page, "1 edit waiting");
  await expect.poll(() => stored(page), PATIENTLY).toBe(1);
  const context = page.context();
  await page.close();

  await editor.server.resume();
  await set(EAST, "Name", "Theirs");
  const tab = await editor.open({ context });
  const notice = tab.getByText("1 edit not saved");
  await notice.waitFor();
  await tab.reload();
  await notice.click();
  expect(await tab.getByRole("dialog").locator("dd").allTextContents()).toEqual(["<b>Mine</b>", "Theirs"]);
  expect((await attributes(EAST)).Name).toBe("Theirs");
  await tab.getByRole("button", { name: "Use mine" }).click();
  await notice.waitFor({ state: "detached" });
  expect((await attributes(EAST)).Name).toBe("<b>Mine</b>");
  await expect.poll(() => stored(tab), PATIENTLY).toBe(0);
});

test("a tab that stays open sends its edits on return, and a refusal settled at its field is settled for good", async () => {
  const page = await inspectThenLoseServer(SOUTH);
  for (const name of ["Tag", "Name"]) {
    await field(page, name).fill("Typed");
    await page.keyboard.press("Enter");
  }
  await status(page, "2 edits waiting");
  await page.context().setOffline(true);
  await editor.server.resume();
  await set(SOUTH, "Name", "Theirs");
  await page.context().setOffline(false);

  await page.getByText("1 edit not saved").waitFor();
  await page.getByRole("button", { name: "Keep theirs" }).click();
  await expect.poll(() => stored(page), PATIENTLY).toBe(0);
  expect(await attributes(SOUTH)).toMatchObject({ Tag: "Typed", Name: "Theirs" });
});

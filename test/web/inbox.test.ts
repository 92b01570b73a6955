import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { project } from "#client";
import { toasted, useEditor } from "../support/browser.ts";
import { soon } from "../support/grid.ts";
import { makeDuctSite, WALL } from "../support/sites/duct-site.ts";

const editor = useEditor();
const sdk = (name: string) => project({ server: editor.server.url, token: editor.server.token, project: name });
const TITLE = "<b>Thin</b> wall";

test("a member finds an issue in the inbox, and its mark in the inspector follows it", async () => {
  const { walls } = await makeDuctSite(editor.server, "site");
  await editor.server.call("PUT", "/v1/projects/site/members/ana", { body: { role: "viewer" } });
  const site = sdk("site");
  const { id } = await site.raiseIssue({ title: TITLE, assignee: "ana", elements: [{ model: walls, key: WALL }] });
  await site.addComment(id, { text: "@ana is it <i>300</i>?" });

  const page = await editor.open({ role: "member", path: `/models/${walls}` });
  await page.getByRole("combobox", { name: /^Search name/ }).fill("North wall");
  await page.getByRole("treeitem", { name: /North wall/ }).click();
  const marks = page.locator(".issue-marks");
  await soon(() => marks.innerText()).toMatch(/#1 <b>Thin<\/b> wall\s+Open/);
  await site.changeIssue(id, { status: "Resolved" });
  await soon(() => marks.innerText()).toContain("Resolved");
  await site.changeIssue(id, { status: "Open" });

  await page.getByRole("button", { name: "Signed in as ana" }).click();
  await page.getByRole("menuitem", { name: "Inbox" }).click();
  await soon(() => page.getByRole("region", { name: "Mentions" }).innerText()).toContain("@ana is it <i>300</i>?");
  await page.getByRole("region", { name: "Assigned to me" }).getByRole("link", { name: TITLE }).click();
  await soon(() => page.url()).toContain(`/projects/site/view?issue=${id}`);
});

test("the list's menu exports and imports BCF, and says why a file is refused", async () => {
  await makeDuctSite(editor.server, "files");
  const { id } = await sdk("files").raiseIssue({ title: TITLE });
  const page = await editor.open({ path: "/projects/files/view?issues" });
  await page.getByRole("button", { name: "BCF files" }).click();
  const saved = page.waitForEvent("download");
  await page.getByRole("menuitem", { name: "Export as BCF 3.0" }).click();
  const buffer = readFileSync(await (await saved).path());

  const choose = async (file: Buffer) => {
    await page.getByRole("button", { name: "BCF files" }).click();
    const chooser = page.waitForEvent("filechooser");
    await page.getByRole("menuitem", { name: "Import a BCF file" }).click();
    await (await chooser).setFiles({ name: "answer.bcf", mimeType: "application/zip", buffer: file });
  };
  await choose(buffer);
  await toasted(page, "0 added, 0 updated, 1 unchanged.");
  await choose(buffer.subarray(0, 100));
  await soon(() => page.getByRole("dialog").innerText()).toMatch(/answer\.bcf was not imported.*zip/is);
  expect((await sdk("files").issues()).issues).toMatchObject([{ id }]);
});

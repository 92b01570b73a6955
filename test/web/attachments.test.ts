import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";

const editor = useEditor();

test("a file is attached to the selection, replaced, downloaded by a viewer in Chinese, and removed", async () => {
  const [wall] = await editor.server.entities("example", "IfcWall");
  const list = async () => (await editor.server.call("GET", "/v1/models/example/attachments")).body.attachments;
  const name = "现场 <b>.html";
  const page = await editor.open();
  await page.getByRole("combobox", { name: /^Search name/ }).fill(wall.key);
  await page.getByRole("treeitem", { name: wall.attributes.Name }).first().click();
  await page.getByRole("tab", { name: "Attachments" }).click();
  async function choose(button: string, content: string) {
    const [chooser] = await Promise.all([
      page.waitForEvent("filechooser"),
      page.getByRole("button", { name: button }).click(),
    ]);
    await chooser.setFiles({ name, mimeType: "text/html", buffer: Buffer.from(content) });
  }
  await choose("Attach to the selection", "first");
  await expect.poll(list, PATIENTLY).toMatchObject([{ name, entities: [wall.key] }]);
  await choose("Attach files", "second");
  await page.getByRole("button", { name: "Replace", exact: true }).click();
  await page.getByRole("list", { name: "Attachments" }).getByText("Revision 3").waitFor();

  const viewer = await editor.open({ user: "vic", role: "viewer", locale: "zh-CN" });
  await viewer.getByRole("tab", { name: "附件" }).click();
  const [download] = await Promise.all([
    viewer.waitForEvent("download"),
    viewer.getByRole("button", { name: `下载 ${name}` }).click(),
  ]);
  expect(readFileSync(await download.path(), "utf8")).toBe("second");
  expect(await viewer.getByRole("button", { name: /移除|添加附件/ }).count()).toBe(0);

  await page.getByRole("button", { name: `Remove ${name}` }).click();
  await page.getByRole("button", { name: "Remove", exact: true }).click();
  await viewer.getByText("没有附件").waitFor();
  expect(await list()).toEqual([]);
});

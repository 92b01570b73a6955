import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";

const SOUTH = "01BCGp0Yocu5MSarxaIOll";
const EAST = "0R54sswGWYpsRaJ1kXuVTt";

const editor = useEditor({ limits: { attachmentBytes: 1000 } });
const button = (scope, name) => scope.getByRole("button", { name, exact: true });

function drop(target, files: Record<string, string>) {
  return target.evaluate((element, files: Record<string, string>) => {
    const { DataTransfer, DragEvent } = element.ownerDocument.defaultView;
    const dataTransfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
    for (const type of ["dragover", "drop"]) {
      element.dispatchEvent(new DragEvent(type, { dataTransfer, bubbles: true, cancelable: true }));
    }
  }, files);
}

async function open(model) {
  await editor.server.importModel(model);
  const page = await editor.open({ path: `/models/${model}` });
  const panel = page.getByRole("tabpanel");
  const results = panel.getByRole("list", { name: "What became of each file" }).getByRole("listitem");
  return {
    page,
    panel,
    tells: (lines) => expect.poll(() => results.allInnerTexts(), PATIENTLY).toEqual(lines),
    async ties() {
      const { attachments } = (await editor.server.call("GET", `/v1/models/${model}/attachments`)).body;
      return Object.fromEntries(attachments.map(({ name, entities }) => [name, entities]));
    },
    async inspect(key, name) {
      await page.getByRole("combobox", { name: /^Search name/ }).fill(key);
      await page.getByRole("treeitem", { name }).first().click();
      await panel.getByRole("list", { name: `Files of ${name}` }).waitFor({ state: "attached" });
    },
  };
}

test("each wall keeps its own detail.pdf, which the inspector lists", async () => {
  const { page, panel, tells, ties, inspect } = await open("details");
  async function attach(content) {
    const [chooser] = await Promise.all([
      page.waitForEvent("filechooser"),
      button(panel, "Attach files to it").click(),
    ]);
    await chooser.setFiles({ name: "detail.pdf", mimeType: "application/pdf", buffer: Buffer.from(content) });
  }
  async function contentOf(name) {
    const [saved] = await Promise.all([page.waitForEvent("download"), button(panel, name).click()]);
    return readFileSync(await saved.path(), "utf8");
  }
  await inspect(SOUTH, "Ground floor south wall");
  await attach("south");
  await tells(["detail.pdf: attached"]);
  await inspect(EAST, "Ground floor east wall");
  await attach("east");
  await tells(["detail.pdf: attached as detail (2).pdf, since its name was taken"]);
  expect(await ties()).toEqual({ "detail.pdf": [SOUTH], "detail (2).pdf": [EAST] });
  expect(await contentOf("detail (2).pdf")).toBe("east");

  await inspect(SOUTH, "Ground floor south wall");
  await attach("south, revised");
  await page.getByRole("dialog").getByText("Ground floor south wall").waitFor();
  await page.keyboard.press("Escape");
  await tells(["detail.pdf: skipped"]);
  expect(await contentOf("detail.pdf")).toBe("south");
  await button(panel, "Untie detail.pdf from Ground floor south wall").click();
  await button(panel, "detail.pdf").waitFor({ state: "detached" });
});

test("dropped files are attached, each with its result, and only a model opens Push", async () => {
  const { page, panel, tells, ties, inspect } = await open("dropped");
  await inspect(EAST, "Ground floor east wall");
  await drop(panel.getByRole("heading").first(), { "photo.jpg": "photo" });
  await tells(["photo.jpg → Ground floor east wall: attached"]);

  await drop(page.getByRole("tab", { name: "Attachments" }), {
    "a.pdf": "a",
    "big.pdf": "b".repeat(2000),
    "c.pdf": "c",
  });
  const failed = expect.stringMatching(/^big.pdf: not attached. ./);
  await tells(["a.pdf: attached", failed, "c.pdf: attached"]);
  await drop(button(panel, "Attach files"), { "A.PDF": "other", "survey.ifc": "survey" });
  await button(page.getByRole("dialog"), "Keep both").click();
  await tells([failed, "A.PDF: attached as A (2).PDF, since its name was taken", "survey.ifc: attached"]);
  expect(await ties()).toEqual({ "photo.jpg": [EAST], "a.pdf": [], "c.pdf": [], "A (2).PDF": [], "survey.ifc": [] });
  expect(await page.getByRole("dialog").count()).toBe(0);

  await drop(page.getByRole("main"), { "next.ifc": "model", "d.pdf": "d" });
  await page.getByRole("dialog", { name: /next.ifc/ }).waitFor();
  await expect.poll(ties, PATIENTLY).toHaveProperty(["d.pdf"]);
});

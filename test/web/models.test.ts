import { readFile } from "node:fs/promises";
import { expect, test } from "vitest";
import { unpack } from "#formats";
import { PATIENTLY, toasted, useEditor } from "../support/browser.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { rename } from "../support/nodes.ts";
import { rawZip } from "../support/zip.ts";

const SOUTH = "01BCGp0Yocu5MSarxaIOll";
const EAST = "0R54sswGWYpsRaJ1kXuVTt";
const MARKUP = "<img src=x onerror=alert(1)>";
const FILE = String(exampleBuilding());

const editor = useEditor();
const button = (scope, name) => scope.getByRole("button", { name, exact: true });
const nameOf = async (model, key) => (await editor.server.entity(model, key)).attributes.Name;
const summaryOf = async (model) => (await editor.server.call("GET", `/v1/models/${model}`)).body;

async function drop(target, name, text) {
  await target.evaluate(
    (element, [name, text]) => {
      const { DataTransfer, DragEvent } = element.ownerDocument.defaultView;
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      for (const type of ["dragover", "drop"]) {
        element.dispatchEvent(new DragEvent(type, { dataTransfer, bubbles: true, cancelable: true }));
      }
    },
    [name, text],
  );
  return target.page().getByRole("dialog");
}

test("a dropped file is imported into a project, and exports again; a cut one is refused with its cause", async () => {
  const page = await editor.open({ path: "/" });
  const hint = page.getByText("Drop an IFC file here");
  const dialog = await drop(hint, "塔楼 #2.IFC", FILE.slice(0, 5000));
  expect(await dialog.getByLabel("Model name").inputValue()).toBe("塔楼 #2");
  await button(dialog, "Import").click();
  const refusal = await editor.server.call("PUT", "/v1/models/cut", { body: FILE.slice(0, 5000) });
  expect(await dialog.getByRole("alert").textContent()).toBe(refusal.body.detail);
  await button(dialog, "Cancel").click();

  await drop(hint, "塔楼 #2.IFC", FILE);
  await dialog.getByLabel("Project").fill(MARKUP);
  const progress = dialog.getByRole("progressbar", { name: "Reading and checking the file" });
  const shown = progress.waitFor();
  await page.route("**/v1/jobs/*", (route) => shown.then(() => route.continue()));
  await button(dialog, "Import").click();
  await shown;
  const project = page.getByRole("region", { name: MARKUP });
  expect(await project.getByRole("link").textContent()).toBe("塔楼 #2");
  expect(await page.getByRole("region", { name: "No project" }).getByRole("link").textContent()).toBe("example");
  expect(await page.locator("img[src=x]").count()).toBe(0);

  const exported = await editor.server.exportModel("塔楼 #2");
  for (const ending of [".ifc", ".ifczip"]) {
    await button(project, "Export").click();
    const item = page.getByRole("menuitem", { name: `(${ending})` });
    const [saved] = await Promise.all([page.waitForEvent("download"), item.click()]);
    const bytes = await readFile(await saved.path());
    expect(saved.suggestedFilename()).toMatch(new RegExp(`#2\\${ending}$`));
    expect(bytes.toString("latin1", 0, 2)).toBe(ending === ".ifc" ? "IS" : "PK");
    expect(exported.equals(await unpack(bytes, { maxBytes: 1e6 }))).toBe(true);
  }
});

test("an exchange package is imported with its attachments, and a wrong count is told", async () => {
  const header = `<BIMHeader xmlns="http://www.cabr.com.cn/define">
    <HeadInfo><Author>Li</Author><Version>1</Version></HeadInfo>
    <ModelInfo><FileType>EXPRESS</FileType><FileCount>3</FileCount></ModelInfo></BIMHeader>`;
  const files = { "BIMHeader.xml": header, "east.ifc": FILE, "west.ifc": FILE, "note.txt": "note" };
  const buffer = rawZip(...Object.entries(files).map(([name, text]) => ({ name, content: Buffer.from(text) })));
  const page = await editor.open({ path: "/" });
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Import a file").click()]);
  await chooser.setFiles({ name: "quay.zip", mimeType: "application/zip", buffer });
  await button(page.getByRole("dialog"), "Import").click();
  await toasted(page, "The header counts 3 model files");
  const links = page.getByRole("region", { name: "quay" }).getByRole("link");
  await expect.poll(() => links.allTextContents(), PATIENTLY).toEqual(["east", "west"]);
  expect((await editor.server.call("GET", "/v1/models/east/attachments/note.txt")).bytes.toString()).toBe("note");
});

test("a push shows its changes and conflicts first, and a choice does not cover a conflict that came later", async () => {
  const { server } = editor;
  await server.importModel("clash");
  const file = String(await server.exportModel("clash"))
    .replace("Ground floor south wall", "South in the file")
    .replace("Ground floor east wall", "East in the file");
  await server.commit("clash", rename(SOUTH, MARKUP));
  const page = await editor.open({ path: "/models/clash" });
  const dialog = await drop(button(page, "Push"), "edited.ifc", file);
  const conflicts = dialog.getByRole("region", { name: "Conflicts" });
  const changes = dialog.getByRole("region", { name: "Changes" });
  await changes.getByText("Ground floor east wall → East in the file").waitFor();
  expect(await conflicts.locator("dd").allTextContents()).toEqual([
    "Ground floor south wall",
    MARKUP,
    "South in the file",
  ]);
  expect(await button(dialog, "Push").isDisabled()).toBe(true);

  await dialog.getByLabel("Take the file's values").check();
  await changes.getByText(`${MARKUP} → South in the file`).waitFor();
  await server.commit("clash", rename(EAST, "East meanwhile"));
  await button(dialog, "Push").click();
  await dialog.getByText("The model has changed since the preview").waitFor();
  expect(await conflicts.locator("dd").allTextContents()).toContain("East meanwhile");
  expect((await summaryOf("clash")).revision).toBe(3);

  await button(dialog, "Push").click();
  await toasted(page, "Pushed as revision 4");
  expect([await nameOf("clash", SOUTH), await nameOf("clash", EAST)]).toEqual([
    "South in the file",
    "East in the file",
  ]);
});

test("a push asks for its base, and for leave to add errors and to delete most of the model", async () => {
  const { server } = editor;
  await server.importModel("afresh");
  await server.commit("afresh", [{ op: "set", id: "2ToEPvwGtEWvtJ_i7NgKC_", attribute: "Name", value: "Kept" }]);
  const file = FILE.replace(/(=IFC(?:WALL|DOOR|WINDOW|SLAB|OPENINGELEMENT)\('.)..../g, "$1zzzz").replace(
    ".SOLIDWALL.",
    ".USERDEFINED.",
  );
  const page = await editor.open({ path: "/" });
  const dialog = await drop(page.getByRole("link", { name: "afresh" }), "afresh.ifc", file);
  await dialog.getByRole("radio", { name: "the imported file" }).check();
  await dialog
    .getByRole("region", { name: "New errors" })
    .getByText(/CorrectPredefinedType/)
    .first()
    .waitFor();
  for (const leave of ["Accept these errors", "Delete them all the same"]) {
    expect(await button(dialog, "Push").isDisabled()).toBe(true);
    await dialog.getByLabel(leave).check();
  }
  await button(dialog, "Push").click();
  await toasted(page, "Pushed as revision 3");
  const { body } = await server.call("GET", "/v1/models/afresh/commits/3");
  expect(body.note.push.base).toBe("1");
  expect(body.acceptedErrors.length).toBeGreaterThan(0);
  expect(await nameOf("afresh", "2ToEPvwGtEWvtJ_i7NgKC_")).toBe("Kept");
});

test("an invitation opens its model with its role, and reaches no other", async () => {
  await editor.server.importModel("other");
  const page = await editor.open({ role: "admin" });
  await button(page, "Invite").click();
  await page.getByLabel("Their name or email").fill("guest");
  await page.keyboard.press("Enter");
  const link = new URL(await page.getByLabel("Link for guest").inputValue());
  const token = new URLSearchParams(link.hash.slice(1)).get("token");
  expect((await editor.server.call("GET", "/v1/models/other", { token })).status).toBe(403);
  expect((await editor.server.commit("example", rename(SOUTH, "No"), { token })).status).toBe(403);

  const guest = await editor.open({ token: null, path: link.hash.slice(1) });
  await expect.poll(() => guest.url(), PATIENTLY).toBe(`${link.origin}/#/models/example`);
  await guest.getByRole("tab", { name: "History" }).waitFor();
  const counts = ["Export", "Push", "Invite"].map((name) => button(guest, name).count());
  expect(await Promise.all(counts)).toEqual([1, 0, 0]);
});

import { expect, test } from "vitest";
import { openArchive } from "#formats";
import { toasted, useEditor } from "../support/browser.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { rename } from "../support/nodes.ts";
import { rawZip } from "../support/zip.ts";

const SOUTH = "01BCGp0Yocu5MSarxaIOll";
const EAST = "0R54sswGWYpsRaJ1kXuVTt";
const FILE = String(exampleBuilding());
const EDITED = FILE.replace("Ground floor south wall", "South in the file");

const editor = useEditor();
const button = (scope, name) => scope.getByRole("button", { name, exact: true });
const call = (method, path, body?) => editor.server.call(method, `/v1/models/${path}`, { body });
const nameOf = async (model, key) => (await editor.server.entity(model, key)).attributes.Name;

/** A model from the source "revit" that a colleague has worked on, so that a push needs its source or a base. */
async function workedOn(model) {
  await call("PUT", `${model}?source=revit`, FILE);
  await editor.server.commit(model, rename(EAST, "A colleague's"));
}

async function pick(page, opener, name, content) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), opener.click()]);
  await chooser.setFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
  return page.getByRole("dialog");
}

async function pushing(model, content) {
  const page = await editor.open({ path: "/" });
  const row = page.getByRole("listitem").filter({ has: page.getByRole("link", { name: model, exact: true }) });
  return { page, dialog: await pick(page, button(row, "Push a file"), "edited.ifc", content) };
}

test("one click after typing a source pushes, in the editor's name", async () => {
  await workedOn("typed");
  const { page, dialog } = await pushing("typed", EDITED);
  await dialog.getByText("What did the file's author last see?").waitFor();
  await dialog.getByLabel("Source").pressSequentially("revit");
  const { x, y } = await button(dialog, "Push").boundingBox();
  await page.mouse.move(x + 8, y + 8);
  await page.mouse.down();
  await dialog.getByRole("region", { name: "Changes" }).waitFor();
  await page.mouse.up();
  await toasted(page, "Pushed as revision 3");
  expect((await call("GET", "typed/commits/3")).body).toMatchObject({
    application: "ifcsync editor",
    note: { push: { source: "revit" } },
  });
  expect(String(await editor.server.exportModel("typed"))).not.toContain("Mozilla");
});

test("a preview names the elements that change, also where the model is not open", async () => {
  await workedOn("named");
  const { dialog } = await pushing(
    "named",
    FILE.replace("'Ground floor south wall',$", "'Ground floor south wall','Damp'"),
  );
  await button(dialog, "revit").click();
  await dialog.getByText("Damp").waitFor();
  await dialog.getByRole("region", { name: "Changes" }).getByText("Ground floor south wall").waitFor();
});

test("the source that was typed for an import carries over to 'Push into it'", async () => {
  await workedOn("carried");
  const page = await editor.open({ path: "/" });
  const dialog = await pick(page, button(page, "Import a file"), "carried.ifc", EDITED);
  await dialog.getByLabel("Source").fill("revit");
  await button(dialog, "Push into it").click();
  await dialog.getByText('the imported file, of the source "revit"').waitFor();
  expect(await dialog.getByLabel("Source").inputValue()).toBe("revit");
});

test("earlier sources are offered, and what a revert took back is told before and after the push", async () => {
  await workedOn("reverted");
  await call("POST", "reverted/pushes?source=revit", EDITED);
  await call("POST", "reverted/commits/3/revert", {});
  const { dialog } = await pushing("reverted", EDITED.replace("Ground floor north wall", "North in the file"));
  await button(dialog, "revit").click();
  const differences = dialog.getByRole("region", { name: "Where the model still differs from the file" });
  const told =
    /“South in the file” in the file, “Ground floor south wall” in the model\. .* reverted an earlier push in revision 4/;
  expect(await differences.textContent()).toMatch(told);
  await button(dialog, "Push").click();
  await dialog.getByRole("heading", { name: "Pushed as revision 5" }).waitFor();
  expect(await differences.textContent()).toMatch(told);
});

test("a clash with a deletion shows the wall's name and what would be lost; a typed base takes one click", async () => {
  await call("PUT", "lost", FILE);
  await editor.server.commit("lost", [{ op: "delete", id: SOUTH }]);
  const file = await editor.server.exportModel("lost");
  await workedOn("rated");
  await editor.server.commit("rated", [
    { op: "setProperty", id: SOUTH, pset: "Pset_WallCommon", name: "FireRating", value: "EI240" },
  ]);
  const { dialog } = await pushing("rated", file);
  await dialog.getByLabel("Another revision").fill("1");
  await button(dialog, "Push").click();
  const conflicts = dialog.getByRole("region", { name: "Conflicts" });
  expect(await conflicts.textContent()).toMatch(/Ground floor south wall.*FireRating = "EI240"/);
  expect((await call("GET", "rated")).body.revision).toBe(3);
});

test("of a package with two models one is chosen, its errors are accepted, and its changed drawing lands", async () => {
  for (const model of ["east", "west"]) await call("PUT", `${model}?project=quay`, FILE);
  await call("PUT", "east/attachments/plan.pdf", "Old plan");
  const { bytes } = await editor.server.call("GET", "/v1/projects/quay/export");
  const entries = [];
  for (const { name, read } of await openArchive(bytes, { maxBytes: 1e7 })) {
    entries.push({ name, content: Buffer.from(name.endsWith("plan.pdf") ? "New plan" : await read()) });
  }
  const { page, dialog } = await pushing("east", rawZip(...entries));
  await dialog.getByRole("radio", { name: "east" }).check();
  await dialog.getByText("plan.pdf is replaced").waitFor();
  expect(await button(dialog, "Push").isDisabled()).toBe(true);
  await dialog.getByLabel("Accept these errors").check();
  await button(dialog, "Push").click();
  await toasted(page, "Pushed as revision 3");
  expect(String((await call("GET", "east/attachments/plan.pdf")).bytes)).toBe("New plan");
});

test("Cancel stops a push that the server does not have yet, and is not offered once it has", async () => {
  await workedOn("stopped");
  const { page, dialog } = await pushing("stopped", EDITED);
  await dialog.getByText("What did the file's author last see?").waitFor();
  await page.route("**/pushes?*", () => undefined, { times: 1 });
  await dialog.getByLabel("Source").fill("revit");
  await button(dialog, "Push").click();
  await Promise.all([page.waitForEvent("requestfailed"), button(dialog, "Cancel").click()]);

  const row = page.getByRole("listitem").filter({ hasText: "stopped" });
  await pick(page, button(row, "Push a file"), "other.ifc", FILE.replace("Ground floor north wall", "North"));
  await button(dialog, "revit").click();
  await dialog.getByRole("region", { name: "Changes" }).waitFor();
  let answer = () => {};
  const held = new Promise<void>((resolve) => (answer = resolve));
  await page.route("**/v1/jobs/*", (route) => held.then(() => route.continue()));
  await button(dialog, "Push").click();
  await button(dialog, "Continue in the background").waitFor();
  expect(await button(dialog, "Cancel").count()).toBe(0);
  await button(dialog, "Continue in the background").click();
  answer();
  await toasted(page, "Pushed as revision 3");
  expect(await nameOf("stopped", SOUTH)).toBe("Ground floor south wall");
});

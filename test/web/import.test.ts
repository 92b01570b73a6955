import { expect, test } from "vitest";
import { openArchive } from "#formats";
import { PATIENTLY, toasted, useEditor } from "../support/browser.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { RUSSIAN, withRawName, zipOf } from "../support/models/exporters.ts";
import { A, C, smallModel } from "../support/models/small-model.ts";

const editor = useEditor();
const MODEL = smallModel("IFC4");
const button = (scope, name) => scope.getByRole("button", { name, exact: true });
const get = (path) => editor.server.call("GET", `/v1/${path}`);

async function pick(files: Record<string, Uint8Array>, token?: string) {
  const page = await editor.open({ path: "/", token });
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Import a file").click()]);
  await chooser.setFiles(
    Object.entries(files).map(([name, bytes]) => ({ name, mimeType: "", buffer: Buffer.from(bytes) })),
  );
  return { page, dialog: page.getByRole("dialog") };
}

test("Cancel stops a file that is on its way, and the next file has its turn", async () => {
  const large = Buffer.concat([MODEL, Buffer.alloc(2_000_000, " ")]);
  const { page, dialog } = await pick({ "stopped.ifc": large, "next.ifc": MODEL });
  await dialog.getByText("Files that come after this one: 1").waitFor();
  const browser = await page.context().newCDPSession(page);
  const throttle = (uploadThroughput) =>
    browser.send("Network.emulateNetworkConditions", {
      offline: false,
      latency: 0,
      downloadThroughput: -1,
      uploadThroughput,
    });
  await browser.send("Network.enable");
  await throttle(10_000);
  await Promise.all([page.waitForRequest("**/models/stopped?*"), button(dialog, "Import").click()]);
  await Promise.all([page.waitForEvent("requestfailed"), button(dialog, "Cancel").click()]);
  await throttle(-1);
  await button(dialog, "Import").click();
  await toasted(page, "Imported next");
  expect((await get("models/stopped")).status).toBe(404);
});

test("once the server has the file Cancel is not offered, and the outcome is told after the dialog has closed", async () => {
  const { page, dialog } = await pick({ "arrived.ifc": MODEL, "cut.ifc": MODEL.subarray(0, 900) });
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  await page.route("**/v1/jobs/*", (route) => released.then(() => route.continue()));
  for (const file of ["arrived.ifc", "cut.ifc"]) {
    await button(dialog, "Import").click();
    await button(dialog, "Continue in the background").waitFor();
    expect(await button(dialog, "Cancel").count()).toBe(0);
    await button(dialog, "Continue in the background").click();
    await toasted(page, `The server has all of ${file}`);
  }
  release();
  await toasted(page, "Imported arrived");
  await toasted(page, "cut.ifc was not imported.");
  await page.getByRole("link", { name: "arrived" }).waitFor();
});

test("the page says how text was read and what was attached, and can set the encoding", async () => {
  const { dialog } = await pick({
    "dom.ifczip": zipOf({ "m.ifc": withRawName(RUSSIAN, "windows-1251"), "plan.pdf": "%PDF" }),
  });
  await dialog.getByLabel("Text encoding").selectOption("windows-1252");
  await button(dialog, "Import").click();
  await dialog.getByText("read as windows-1252, as in: Íàðóæíàÿ").waitFor();
  await dialog.getByText("now attachments: plan.pdf").waitFor();
  await button(dialog, "Import again").click();
  await dialog.getByLabel("Model name").fill("dom 2");
  await dialog.getByLabel("Text encoding").selectOption("");
  await button(dialog, "Import").click();
  await dialog.getByText(`read as windows-1251, as in: ${RUSSIAN}`).waitFor();
  await button(dialog, "Done").click();
  await dialog.waitFor({ state: "detached" });
  expect((await editor.server.entity("dom 2", A)).attributes.Name).toBe(RUSSIAN);
});

test("a refused package has its ways out in the dialog: accepting errors, and a prefix", async () => {
  for (const name of ["east", "west"])
    await editor.server.call("PUT", `/v1/models/${name}?project=quay`, { body: MODEL });
  const files = {};
  for (const { name, read } of await openArchive((await get("projects/quay/export")).bytes, { maxBytes: 1e7 })) {
    files[name] = String(await read()).replace("'Lone'", "'Moved'");
  }
  const { page, dialog } = await pick({ "quay.zip": zipOf(files) });
  await button(dialog, "Import").click();
  expect(await dialog.getByRole("alert").textContent()).toContain("accept the errors");
  await dialog.getByLabel("Accept the errors").check();
  await button(dialog, "Import").click();
  await dialog.getByLabel("Prefix").fill("new ");
  await button(dialog, "Import").click();
  await toasted(page, "Imported new east, new west");
});

test("Push into it takes along the source that was typed", async () => {
  const { dialog } = await pick({ "example.ifc": exampleBuilding() });
  await dialog.getByLabel("Source").fill("Revit A");
  await button(dialog, "Push into it").click();
  await dialog.getByText("Push example.ifc into example").waitFor();
  expect(await dialog.getByLabel("Source").first().inputValue()).toBe("Revit A");
});

test("an integer of 19 digits is shown and edited with every digit", async () => {
  const file = String(MODEL).replace("'FireRating',$,IFCLABEL('EI30')", "'Handle',$,IFCINTEGER(8070450532247928833)");
  await editor.server.importModel("civil", file.replace("'C'", "'Culvert'"));
  const page = await editor.open({ path: "/models/civil" });
  await page.getByRole("combobox", { name: /^Search name/ }).fill("Culvert");
  await page.getByRole("treeitem", { name: "Culvert" }).click();
  const field = page.locator(".inspector").getByLabel("Handle", { exact: true });
  expect(await field.inputValue()).toBe("8070450532247928833");
  await field.fill("8070450532247928834");
  await field.press("Enter");
  await expect
    .poll(async () => JSON.stringify(await editor.server.entity("civil", C)), PATIENTLY)
    .toContain('"8070450532247928834"');
  expect(String(await editor.server.exportModel("civil"))).toContain("IFCINTEGER(8070450532247928834)");
});

test("several files go into one project at one click, past a refusal, and its page leads on", async () => {
  const files = { "first.ifc": MODEL, "cut.ifc": MODEL.slice(0, 300), "third.ifc": MODEL };
  const { page, dialog } = await pick(files, editor.server.token);
  expect(await dialog.getByLabel("Project").inputValue()).toBe("My project");
  await dialog.getByLabel("Project").fill("harbour");
  await button(dialog, "Import").click();
  await dialog.getByRole("alert").waitFor();
  await button(dialog, "Cancel").click();

  const steps = page.locator(".next-steps").getByRole("link");
  await expect
    .poll(() => steps.allTextContents(), PATIENTLY)
    .toEqual(["See the whole building", "Add a clash test", "Add an IDS file", "Bring in your team"]);
  expect((await get("projects/harbour")).body.models).toEqual(["first", "third"]);
  await steps.nth(1).click();
  await button(page, "Find clashes").waitFor();
});

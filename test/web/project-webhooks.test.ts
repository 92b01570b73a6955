import { expect, test } from "vitest";
import { addressPolicy } from "#addresses";
import { useEditor } from "../support/browser.ts";
import { soon } from "../support/grid.ts";
import { startReceiver } from "../support/receiver.ts";
import { makeDuctSite } from "../support/sites/duct-site.ts";

const editor = useEditor({ webhookAddresses: addressPolicy(false, ["127.0.0.1"]) });

test("a project's webhook is made with events of clashes and issues, and an edit keeps them", async () => {
  await makeDuctSite(editor.server, "site");
  const receiver = await startReceiver();
  const webhooks = async () => (await editor.server.call("GET", "/v1/projects/site/webhooks")).body.webhooks;
  const page = await editor.open({ role: "admin", path: "/admin?tab=webhooks" });
  const dialog = page.getByRole("dialog");
  await page.getByRole("button", { name: "New webhook" }).click();
  await dialog.getByLabel("URL").fill(receiver.url);
  expect(await dialog.getByLabel("Issue raised").count()).toBe(0);
  await dialog.getByLabel("Model", { exact: true }).selectOption({ label: "The project site" });
  for (const event of ["Clash found", "Issue raised", "Milestone approved"]) await dialog.getByLabel(event).check();
  await dialog.getByRole("button", { name: "Create" }).click();
  const events = ["clash.found", "issue.raised", "milestone.approved"];
  await soon(webhooks).toMatchObject([{ project: "site", model: null, filter: { events } }]);
  await page.getByRole("heading", { name: "Signing secret" }).waitFor();
  await page.reload();

  await page
    .getByRole("row", { name: /The project site/ })
    .getByRole("button", { name: "Details" })
    .click();
  await page.getByRole("button", { name: "Edit" }).click();
  await dialog.getByLabel("Clash found").uncheck();
  await dialog.getByRole("button", { name: "Save" }).click();
  await soon(webhooks).toMatchObject([{ filter: { events: events.slice(1) } }]);
});

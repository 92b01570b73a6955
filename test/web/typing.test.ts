import { expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";

const SOUTH = "01BCGp0Yocu5MSarxaIOll";

const editor = useEditor();
const soon = (read) => expect.poll(read, PATIENTLY);
const description = (page) => page.locator(".inspector").getByLabel("Description", { exact: true });
const saved = async () => (await editor.server.entity("example", SOUTH)).attributes.Description;

test("typing shows to a colleague as unsaved, is one row and one revert, and outlasts its tab", async () => {
  const [ana, bo] = await Promise.all([editor.open({ user: "ana" }), editor.open({ user: "bo" })]);
  for (const page of [ana, bo]) {
    await page.getByRole("combobox", { name: /^Search name/ }).fill(SOUTH);
    await page.locator(`[role=treeitem][data-key="${SOUTH}"]`).click();
  }
  await description(ana).pressSequentially("Damp near");
  await soon(() => description(bo).inputValue()).toBe("Damp near");
  const typing = description(ana).pressSequentially(" the <b>sill</b>", { delay: 100 });
  await bo.locator(".colleague-typing ins", { hasText: "the <b>" }).waitFor();
  await bo.getByText("ana is typing · not saved yet").waitFor();
  await typing;
  await description(ana).blur();
  await soon(() => description(bo).inputValue()).toBe("Damp near the <b>sill</b>");
  await bo.locator(".colleague-typing").waitFor({ state: "detached" });

  await bo.getByRole("tab", { name: "History" }).click();
  const rows = bo.locator("[data-revision]");
  await soon(() => rows.count()).toBe(2);
  await rows.first().getByRole("button").click();
  await rows
    .first()
    .getByRole("button", { name: /^Show its \d+ revisions/ })
    .waitFor();
  await rows
    .first()
    .getByRole("button", { name: /^Revert/ })
    .click();
  await bo
    .getByRole("dialog")
    .getByRole("button", { name: /^Revert/ })
    .click();
  await soon(() => description(ana).inputValue()).toBe("");
  expect(await saved()).toBe(null);

  await description(ana).pressSequentially("Dry");
  await ana.reload();
  await soon(saved).toBe("Dry");
});

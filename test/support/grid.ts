import type { Page } from "playwright-core";
import { expect } from "vitest";
import { PATIENTLY } from "./browser.ts";

export const soon = <T>(read: () => Promise<T>) => expect.poll(read, PATIENTLY);

/** The key of `crowdedModel`'s wall with this number. */
export const wall = (n: number) => String(n + 9).padStart(22, "0");

/** Lines and columns count from 0, after the header and the row's number. */
export const cell = (page: Page, line: number, column: number) =>
  page.locator(`[data-line="${line}"] > [data-column="${column}"]`);

export const columnTexts = (page: Page, column: number) =>
  page.locator(`.grid-lines [data-column="${column}"]`).allTextContents();

export const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();

export async function enter(page: Page, field: string, text: string): Promise<void> {
  await page.getByRole("combobox", { name: field }).fill(text);
  await page.keyboard.press("Enter");
}

export async function columnMenu(page: Page, column: string, item: string): Promise<void> {
  await press(page, `Column ${column}`);
  await page.getByRole("menuitem", { name: item, exact: true }).click();
}

/** Shows the table as one that this browser showed last. */
export async function showTable(page: Page, model: string, definition: object): Promise<void> {
  const stored = [`ifcsync.table-1.${model}`, JSON.stringify(definition)];
  await page.evaluate(`localStorage.setItem(...${JSON.stringify(stored)})`);
  await press(page, "Table");
  await cell(page, 0, 0).waitFor();
}

/** Through the browser's own clipboard and keys. */
export async function paste(page: Page, text: string): Promise<void> {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate(`navigator.clipboard.writeText(${JSON.stringify(text)})`);
  await page.keyboard.press("Control+v");
}

import axe from "axe-core";
import type { Locator, Page } from "playwright-core";
import { beforeAll, expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import { closeOverlay, furnish, LAPTOP, PHONE, SOUTH_WALL, TOUR, visit } from "../support/screens.ts";

const editor = useEditor();
beforeAll(() => furnish(editor.server));

/** The themes differ only in their colours, so the second needs only that rule. */
const GRAVE_FAULTS = `(async () => {
  const faults = [];
  for (const [theme, runOnly] of [["dark", ["color-contrast"]], ["light", undefined]]) {
    document.documentElement.dataset.theme = theme;
    for (const each of document.getAnimations()) if (each instanceof CSSTransition) each.finish();
    const { violations } = await axe.run({ runOnly, resultTypes: ["violations"], selectors: false });
    for (const { id, impact, nodes } of violations)
      if (impact === "serious" || impact === "critical")
        faults.push(...nodes.map(({ html }) => [theme, id, html.slice(0, 120)].join(" ")));
  }
  return faults;
})()`;

const SECTION_IS_OUT_OF_SIGHT = `[...document.querySelectorAll(".project-sections [aria-current]")]
  .map((link) => link.getBoundingClientRect())
  .some(({ left, right }) => left < 0 || right > innerWidth)`;

const hasFocus = (control: Locator) => control.evaluate((element) => element.matches(":focus"));

async function faultsOnTour(device: typeof LAPTOP): Promise<string[]> {
  const page = await editor.open({ ...device, role: "admin", path: "/" });
  await page.getByRole("button", { name: "Signed in as" }).waitFor();
  await page.evaluate(axe.source);
  const faults: string[] = [];
  for (const [name, ...steps] of TOUR) {
    const opener = await visit(page, steps);
    const found = await page.evaluate<string[]>(GRAVE_FAULTS);
    if (await page.evaluate(`document.documentElement.scrollWidth > ${device.viewport.width}`))
      found.push("is too wide");
    if (await page.evaluate(SECTION_IS_OUT_OF_SIGHT)) found.push("does not show which section is open");
    if ((await closeOverlay(page)) && opener && !(await hasFocus(opener))) found.push("does not return the focus");
    faults.push(...found.map((fault) => `${name}, ${device.viewport.width} px: ${fault}`));
  }
  return faults;
}

async function tabTo(page: Page, control: Locator): Promise<void> {
  await control.waitFor();
  for (let presses = 0; presses < 100 && !(await hasFocus(control)); presses++) await page.keyboard.press("Tab");
  expect(await hasFocus(control), `Tab reaches ${control}`).toBe(true);
}

test("axe finds nothing serious on the page to sign in, and would find a button without a name", async () => {
  const page = await editor.open({ token: null, path: "/" });
  await page.getByLabel("Token").waitFor();
  await page.evaluate(axe.source);
  expect(await page.evaluate(GRAVE_FAULTS)).toEqual([]);
  await page.evaluate(`document.querySelector("main").append(document.createElement("button"))`);
  expect(await page.evaluate(GRAVE_FAULTS)).toContainEqual(expect.stringContaining("button-name"));
});

test("a wall is found and changed, and the change reverted, by keyboard alone", async () => {
  const page = await editor.open({ ...LAPTOP, path: "/models/example" });
  const { keyboard } = page;
  const tag = async () => (await editor.server.entity("example", SOUTH_WALL)).attributes.Tag ?? null;
  const before = await tag();
  const search = page.getByRole("combobox", { name: /^Search name/ });
  await search.waitFor();
  await keyboard.press("Tab");
  expect(await hasFocus(page.getByRole("button", { name: "Skip to the content" }))).toBe(true);
  await keyboard.press("Enter");
  await keyboard.press("Tab");
  expect(await hasFocus(search)).toBe(true);

  await keyboard.insertText("Ground floor south wall");
  await page.getByText("1 found").waitFor();
  await tabTo(page, page.getByRole("tree"));
  await keyboard.press("Home");
  await keyboard.press("Enter");
  await tabTo(page, page.locator(".inspector").getByLabel("Tag", { exact: true }));
  await keyboard.insertText("W7");
  await keyboard.press("Enter");
  await expect.poll(tag, PATIENTLY).toBe("W7");

  await tabTo(page, page.getByRole("tab", { name: "Inspector" }));
  await keyboard.press("End");
  await keyboard.press("ArrowLeft");
  await tabTo(page, page.locator(".commit-head").first());
  await keyboard.press("Enter");
  await tabTo(page, page.getByRole("button", { name: "Revert", exact: true }));
  await keyboard.press("Enter");
  await tabTo(page, page.getByRole("dialog").getByRole("button", { name: "Revert", exact: true, disabled: false }));
  await keyboard.press("Enter");
  await expect.poll(tag, PATIENTLY).toBe(before);
});

test("axe finds nothing serious on any screen, light or dark, on a laptop or a phone", async () => {
  expect((await Promise.all([LAPTOP, PHONE].map(faultsOnTour))).flat()).toEqual([]);
});

// Last, since it merges the proposal that the tour looks at.
test("a clash is opened, its issue answered and the proposal merged, by keyboard alone", async () => {
  const page = await editor.open({ ...LAPTOP, role: "admin", path: "/projects/site" });
  const { keyboard } = page;
  const use = async (control: Locator) => {
    await tabTo(page, control);
    expect(await control.evaluate((it) => getComputedStyle(it).outlineStyle), `${control} shows the focus`).not.toBe(
      "none",
    );
    await keyboard.press("Enter");
  };
  const read = async (path: string) => (await editor.server.call("GET", `/v1/${path}`)).body;
  await use(page.getByRole("link", { name: "Look at 1 clash" }));
  await use(page.locator(".clash-head"));
  await use(page.locator(".clash-detail").getByRole("link", { name: "#1 Check the wall" }));
  await tabTo(page, page.getByPlaceholder("Write a comment"));
  await keyboard.insertText("REI 90 will do.");
  await use(page.getByRole("button", { name: "Comment", exact: true }));
  await expect
    .poll(async () => (await read("projects/site/issues/1")).comments.at(-1).text, PATIENTLY)
    .toBe("REI 90 will do.");

  await use(page.getByRole("link", { name: "Reviews" }));
  await use(page.getByRole("link", { name: "week-2" }));
  await use(page.getByRole("button", { name: "Merge", disabled: false }));
  await use(page.getByRole("dialog").getByRole("button", { name: "Merge" }));
  await expect.poll(async () => (await read("models/house")).revision, PATIENTLY).toBe(4);
});

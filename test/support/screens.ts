import { readFileSync } from "node:fs";
import type { Locator, Page } from "playwright-core";
import { expect } from "vitest";
import type { TestServer } from "./server.ts";

export const LAPTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true };
export const SOUTH_WALL = "01BCGp0Yocu5MSarxaIOll";

const examplePath = (name: string) => new URL(`../../examples/${name}`, import.meta.url).pathname;

/** The names and texts that `furnish` gives. */
export const TYPED = [
  ...["site", "empty", "house", "frame", "ducts", "example", "week-2", "admin", "ana", "ben", "Tender"],
  ...["Check the wall", "It needs a rating."],
];

/** The project "site", with something on every screen. */
export async function furnish(server: TestServer): Promise<void> {
  const send = async (method: string, path: string, given?: unknown) => {
    const body = typeof given === "string" ? readFileSync(examplePath(given)) : given;
    const answer = await server.call(method, `/v1/${path}`, { body });
    expect(answer.status, `${path}: ${answer.body?.detail}`).toBeLessThan(300);
    return answer.body;
  };
  await send("PUT", "models/house?project=site", "building.ifc");
  await send("PUT", "projects/empty", {});
  await send("PUT", "models/frame?project=site", "structure.ifc");
  await send("PUT", "models/ducts?project=site", "services.ifc");
  await send("PUT", "models/house/rules/ids/handover.ids", "handover.ids");
  await send("POST", "models/house/commits", { ops: [{ op: "set", id: SOUTH_WALL, attribute: "Tag", value: "W1" }] });
  await send("POST", "models/house/pushes?propose=week-2&base=1", "building-week-2.ifc");
  await send("PUT", "projects/site/members/ben", { role: "editor" });
  await send("POST", "projects/site/milestones", { name: "Tender", state: "shared" });
  const sides = { a: { models: ["ducts"], where: "IfcElement" }, b: { models: ["frame"], where: "IfcElement" } };
  await send("PUT", "projects/site/clash-tests/ducts", sides);
  const { clashes } = await send("GET", "projects/site/clash-tests/ducts/clashes?wait=true");
  const elements = [{ model: "house", key: SOUTH_WALL }];
  const { id } = await send("POST", "projects/site/issues", {
    title: "Check the wall",
    assignee: "ana",
    priority: "High",
    elements,
    clashes: [clashes[0].id],
  });
  await send("POST", `projects/site/issues/${id}/comments`, { text: "It needs a rating." });
}

/** A control's name, after `phone ` or `laptop ` if only that one has it. `css ` gives a selector, and `file ` chooses one. */
type Step = string;

/** A tour: each stop starts where the one before it ended, with any dialog closed. One that starts with `/` is an address. */
export const TOUR: readonly (readonly [name: string, ...steps: Step[]])[] = [
  ["models", "/"],
  ["import", "file Import a file"],
  ["projects", "/projects"],
  ["new project", "New project"],
  ["inbox", "/inbox"],
  ["tokens", "/admin"],
  ["new token", "New token"],
  ["rules", "Rules"],
  ["webhooks", "Webhooks"],
  ["new webhook", "New webhook"],
  ["project", "/projects/site"],
  ["empty project", "/projects/empty"],
  ["reviews", "/projects/site?tab=reviews"],
  ["schedules", "Schedules"],
  ["members", "/projects/site?tab=members"],
  ["invitation", "Invite"],
  ["milestones", "/projects/site?tab=milestones"],
  ["new milestone", "New milestone"],
  ["activity", "/projects/site?tab=activity"],
  ["rules of a project", "Rules"],
  ["building", "/projects/site/view"],
  ["clashes", "Clashes"],
  ["clash", "css .clash-head"],
  ["acceptance", "css .clash-detail button:has-text('Accept')"],
  ["clash test", "New test"],
  ["issues", "Issues"],
  ["issue", "css .issue-row"],
  ["tree", "/models/house"],
  ["inspector", `/models/house?select=${SOUTH_WALL}`, "phone Details"],
  ["deletion", "Delete"],
  ["findings", "Findings", "css .rule-head"],
  ["waiver", "Waive all"],
  ["new issue", "Raise issues"],
  ["history", "History", "css .commit-title"],
  ["revert", "Revert"],
  ["attachments", "Attachments"],
  ["push", "file Push"],
  ["account menu", "Signed in as"],
  ["view", "phone css .pane-switch :text('3D view')"],
  ["table", "Table"],
  ["saving a schedule", "css button:has-text('Schedules')"],
  ["branches", "/models/house?view=branches"],
  ["policy", "Change the policy"],
  ["review", "/models/house?review=week-2"],
  ...["Conflicts", "Lost data", "Matches", "Findings", "Clashes", "Approvals"].map(
    (tab) => [`review: ${tab}`, `css [role=tab]:has-text('${tab}')`] as const,
  ),
  ["merge", "Merge"],
];

const ROLES = ["button", "tab", "link", "treeitem"] as const;

function controlOf(page: Page, name: string): Locator {
  const found = name.startsWith("css ")
    ? page.locator(name.slice(4))
    : ROLES.map((role) => page.getByRole(role, { name: new RegExp(`^${name}\\b`) })).reduce((all, one) => all.or(one));
  return found.filter({ visible: true }).first();
}

/** Takes the steps of one stop, and waits until its screen has loaded. Gives the control that was used last. */
export async function visit(page: Page, steps: readonly Step[]): Promise<Locator | undefined> {
  const device = page.viewportSize()?.width === PHONE.viewport.width ? "phone" : "laptop";
  let control: Locator | undefined;
  for (const step of steps) {
    const [, only = device, isFile, name] = /^(?:(phone|laptop) )?(file )?(.*)$/.exec(step) ?? [];
    if (only !== device) continue;
    if (name.startsWith("/")) await page.evaluate(`location.hash = ${JSON.stringify(name)}`);
    else {
      control = controlOf(page, name);
      const chooser = isFile ? page.waitForEvent("filechooser") : undefined;
      await control.click();
      await (await chooser)?.setFiles(examplePath("building-week-2.ifc"));
      if (chooser) await page.getByRole("dialog").waitFor();
    }
    await page.evaluate(UNTIL_LOADED);
  }
  return control;
}

const UNTIL_LOADED = `(async () => {
  const isLoading = () =>
    [...document.querySelectorAll(".spinner, dialog progress, [aria-busy=true]")].some((each) => each.checkVisibility());
  for (let calm = 0; calm < 2; calm = isLoading() ? 0 : calm + 1) await new Promise(requestAnimationFrame);
})()`;

/** Tells whether a dialog or a menu was open. */
export async function closeOverlay(page: Page): Promise<boolean> {
  const overlay = page.locator("dialog[open], [role=menu]");
  if ((await overlay.count()) === 0) return false;
  await page.keyboard.press("Escape");
  await overlay.waitFor({ state: "detached" });
  return true;
}

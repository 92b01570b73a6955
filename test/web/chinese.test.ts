import { readdirSync, readFileSync } from "node:fs";
import type { Locator, Page } from "playwright-core";
import { beforeAll, expect, test } from "vitest";
import { PATIENTLY, useEditor } from "../support/browser.ts";
import { closeOverlay, furnish, LAPTOP, SOUTH_WALL, TOUR, TYPED, visit } from "../support/screens.ts";

const editor = useEditor();
/** A user's own words, which happen to be a message of the server's too. */
const OWN_WORDS = "There is no model named nowhere.";

const reads = (place: Locator, text: string | RegExp) => expect.poll(() => place.innerText(), PATIENTLY).toMatch(text);

beforeAll(async () => {
  const body = readFileSync(new URL("../../examples/handover.ids", import.meta.url));
  await editor.server.call("PUT", "/v1/models/example/rules/ids/handover.ids", { body });
  const ops = [{ op: "set", id: SOUTH_WALL, attribute: "Tag", value: "W1" }];
  await editor.server.commit("example", ops, { message: OWN_WORDS });
  await furnish(editor.server);
});

test("a finding and a commit's title are in Chinese, and follow a switch of language", async () => {
  const page = await editor.open({ locale: "zh-CN" });
  expect(await page.locator("html").getAttribute("lang")).toBe("zh-Hans");
  await page.getByRole("tab", { name: "检查" }).click();
  const finding = page.locator(".rule-example").first();
  await reads(finding, /Door 2.*\p{sc=Han}.*FireRating/u);
  expect(await finding.innerText()).not.toMatch(/has no|requires/);

  await page.getByRole("tab", { name: "历史" }).click();
  const title = (revision: number) => page.locator(`.commit[data-revision="${revision}"] .commit-title`);
  await reads(title(2), "添加 IDS 文件 handover.ids");
  await reads(title(3), OWN_WORDS);

  await page.getByRole("button", { name: "Switch to English" }).click();
  await reads(title(2), "Attach the IDS file handover.ids");
  await page.getByRole("tab", { name: "Findings" }).click();
  await reads(finding, "has no property 'FireRating'");
  expect(await page.locator("html").getAttribute("lang")).toBe("en");
});

test("a refusal over the socket is in Chinese, also when it comes back from the browser's storage", async () => {
  const page = await editor.open({ locale: "zh-CN", path: `/models/example?select=${SOUTH_WALL}` });
  await page.locator(".inspector").getByLabel("标记", { exact: true }).fill("x".repeat(300));
  await page.keyboard.press("Enter");
  await reads(page.locator(".inspector-note"), /未保存.*south wall.*\p{sc=Han}.*255/u);

  await page.reload();
  await page.locator(".connection-returned").click();
  await reads(page.locator(".returned-reason"), /south wall.*\p{sc=Han}.*255/u);
});

test("a refusal over HTTP is held in English, although the browser asks for Chinese", async () => {
  const page = await editor.open({ locale: "zh-CN", role: "admin", path: "/projects/nowhere" });
  const refusal = page.getByRole("alert").first();
  await reads(refusal, '没有名为 "nowhere" 的项目');
  await page.getByRole("button", { name: "Switch to English" }).click();
  await reads(refusal, /^There is no project.*nowhere/);
});

/** Switches to Chinese, reads all that is shown or told to a screen reader, and switches back, behind any dialog. */
const TEXTS_IN_CHINESE = `(async () => {
  const switchLanguage = async () => {
    document.querySelector(".top-bar button:has(.lucide-languages)").click();
    await new Promise((resolve) => setTimeout(() => setTimeout(resolve)));
  };
  await switchLanguage();
  const texts = [document.title];
  for (const element of document.body.querySelectorAll(":not(code, code *, pre, pre *, script, noscript)")) {
    // A long name is drawn in parts, which are read as one.
    const nodes = [...element.childNodes].filter((node) => node.nodeName !== "WBR");
    const own = nodes.map((node) => (node instanceof Text ? node.data : " ")).join("");
    texts.push(element.closest(".tree-name")?.textContent.replace(/\\s/g, " ") ?? own);
    // A field's tooltip is its name in IFC.
    if (element.matches(".inspector-label")) continue;
    for (const name of ["aria-label", "title", "placeholder", "alt"]) texts.push(element.getAttribute(name) ?? "");
  }
  await switchLanguage();
  return [...new Set(texts)];
})()`;

/** What the example files name, and what this file and `furnish` typed. */
function usersTexts(): string[] {
  const folder = new URL("../../examples/", import.meta.url);
  const named = readdirSync(folder)
    .filter((name) => /\.(ifc|ids)$/.test(name))
    .flatMap((name) => {
      const quoted = name.endsWith(".ifc")
        ? /(?<=[(,]')[^']+(?='[,)])/g
        : /(?<=(?:name|instructions)=")[^"]+|(?<=>)[^<\n]+/g;
      return [name, ...(readFileSync(new URL(name, folder), "utf8").match(quoted) ?? [])];
    });
  // A sentence that ends a message gets the language's own full stop.
  const texts = [...named, ...TYPED, OWN_WORDS].map((text) => text.replace(/\.$/, ""));
  return [...new Set(texts)].filter((text) => /\w\w/.test(text)).sort((a, b) => b.length - a.length);
}

/** Names that are the same in Chinese, and the way back for someone who cannot read it. */
const UNTRANSLATED = /Switch to English|https:|\b(ifcsync|Excel|Webhook|Revit|Ctrl|gbk)\b/g;
/** What is typed as it stands: the first branch, the rule sets, and a table's columns. */
const IDENTIFIERS = /\bmain\b|^(where|psets|structure)$|^(列 )?(class|(container\.|type\.)?Name)$/g;
/** IFC's names have a capital inside them, and are no such words. */
const ENGLISH_WORD = /(?<![\w$./@-])[A-Z]?[a-z]{2,}(?![\w$/@-])/;

async function englishOn(page: Page, own: readonly string[]): Promise<string[]> {
  const ours = (text: string) =>
    own.reduce((rest, each) => rest.replaceAll(each, " "), text.replace(UNTRANSLATED, " ").replace(IDENTIFIERS, " "));
  return (await page.evaluate<string[]>(TEXTS_IN_CHINESE)).filter((text) => ENGLISH_WORD.test(ours(text)));
}

test("no English is left on any screen, and a word of it would be found", async () => {
  const page = await editor.open({ ...LAPTOP, role: "admin", path: "/projects/nowhere" });
  const own = usersTexts();
  await page.getByRole("alert").first().waitFor();
  // The server's messages and the standard's names are fetched on the first switch.
  await page.getByRole("button", { name: "切换到中文" }).click();
  await reads(page.getByRole("alert").first(), "没有名为");
  await visit(page, [`/models/house?select=${SOUTH_WALL}`]);
  await page.getByRole("treeitem", { name: "楼梯" }).waitFor();
  await page.getByRole("button", { name: "Switch to English" }).click();
  const left = new Map<string, string>();
  for (const [name, ...steps] of TOUR) {
    await visit(page, steps);
    for (const text of await englishOn(page, own)) if (!left.has(text)) left.set(text, name);
    await closeOverlay(page);
  }
  expect(Object.fromEntries(left)).toEqual({});
  await page.evaluate(`document.querySelector("main").title = "Cancel"`);
  expect(await englishOn(page, own)).toEqual(["Cancel"]);
});

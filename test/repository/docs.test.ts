import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { commandsPage } from "../../scripts/reference-commands.ts";
import { routesPage } from "../../scripts/reference-routes.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const read = (path: string): string => readFileSync(join(ROOT, path), "utf8");
const withoutExamples = (path: string): string => read(path).replace(/^```[\s\S]*?^```/gm, "");

const MANUAL = readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".md"))
  .map((name) => join("docs", name));

/** As GitHub makes them, but for the number that it adds to a repeated heading. */
function anchorsOf(page: string): string[] {
  return [...withoutExamples(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

function linksOf(page: string): { page: string; target: string; anchor?: string }[] {
  return [...withoutExamples(page).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    page,
    target: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

test("the reference of commands is what the code gives", () => {
  expect(read("docs/reference/commands.md"), "run `npm run reference`").toBe(commandsPage());
});

test("the reference of routes is what the code gives", async () => {
  expect(read("docs/reference/routes.md"), "run `npm run reference`").toBe(await routesPage());
});

test("every relative link leads to a file, and every anchor to a heading", () => {
  const links = ["README.md", ...MANUAL].flatMap(linksOf);
  const broken = links.filter(
    ({ target, anchor }) => !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(links.filter(({ anchor }) => anchor).length).toBeGreaterThan(0);
  expect(broken).toEqual([]);
});

test("no page repeats a heading, which would make its anchor ambiguous", () => {
  const repeated = MANUAL.flatMap((page) =>
    anchorsOf(page)
      .filter((anchor, at, all) => all.indexOf(anchor) < at)
      .map((anchor) => `${page}#${anchor}`),
  );
  expect(repeated).toEqual([]);
});

test("the README links to every page", () => {
  expect(linksOf("README.md").map(({ target }) => target)).toEqual(expect.arrayContaining(MANUAL));
});

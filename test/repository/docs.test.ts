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

const SOURCES = ["packages", "services", "scripts", "examples"]
  .flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
  )
  .filter((file) => /(?<!\.test)\.(tsx?|mjs)$/.test(file));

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

/** What follows `ifcsync` in the page's shell blocks and code spans. */
function commandsIn(page: string): string[] {
  const blocks = read(page).match(/^```sh\n[^`]*/gm) ?? [];
  const spans = withoutExamples(page).match(/`[^`]*`/g) ?? [];
  return [
    ...blocks.flatMap((block) => block.replaceAll("\\\n", "").split("\n")),
    ...spans.map((span) => span.slice(1, -1).replaceAll("\n", " ")),
  ].flatMap((line) => line.match(/(?<=^ifcsync |npx ifcsync )[a-z-]+(?= |$)[^#)]*/) ?? []);
}

test("the reference of commands is what the code gives", () => {
  expect(read("docs/reference/commands.md"), "run `npm run reference`").toBe(commandsPage());
});

test("the reference of routes is what the code gives", async () => {
  expect(read("docs/reference/routes.md"), "run `npm run reference`").toBe(await routesPage());
});

test("every relative link leads to a file, and every anchor to a heading", () => {
  const links = ["README.md", "clients/python/README.md", ...MANUAL].flatMap(linksOf);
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

test("the manual has at most 24 pages", () => {
  expect(MANUAL.length, "merge two pages").toBeLessThanOrEqual(24);
});

test("every page that a source file names is there", () => {
  const named = SOURCES.flatMap((file) => read(file).match(/\bdocs\/[\w/-]+\.md/g) ?? []);
  expect(named).toContain("docs/internals/storage.md");
  expect(named.filter((page) => !existsSync(join(ROOT, page)))).toEqual([]);
});

test("every message that the page of troubles quotes is in a catalogue", () => {
  const texts = SOURCES.filter((file) => /\/catalogues\/|\/texts\/|texts\.ts$/.test(file))
    .map(read)
    .join("\n");
  const quoted = [...read("docs/troubleshooting.md").matchAll(/^\| “(.+?)” \|/gm)];
  const parts = quoted.flatMap(([, message]) => message.split("…").map((part) => part.trim()));
  expect(quoted.length).toBeGreaterThan(20);
  expect(parts.filter((part) => !texts.includes(part))).toEqual([]);
});

test("every command that the manual shows exists, with its flags", () => {
  const [common, ...sections] = commandsPage().split(/^## /m);
  const shared = common + sections.filter((section) => /^[A-Z]/.test(section)).join("");
  const commands = sections.map((section) => ({ name: section.split("\n")[0], section }));
  const shown = ["README.md", ...MANUAL].flatMap(commandsIn);
  const wrong = shown.filter((line) => {
    const words = `${line.replace(/^clashes (?!show|accept|reopen)/, "clashes list ")} `;
    const command = commands.findLast(({ name }) => words.startsWith(`${name} `));
    const known = `${command?.section}${shared}`.match(/--[a-z-]+/g);
    return !command || !(line.match(/(?<= )--[a-z-]+/g) ?? []).every((flag) => known.includes(flag));
  });
  expect(shown.length).toBeGreaterThan(150);
  expect(wrong).toEqual([]);
});

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";

const SOURCE = fileURLToPath(new URL("../../packages/web/src", import.meta.url));

/** A folder imports only from the rows above its own. The files beside the folders import any of them. */
const LAYERS = [
  ["preferences", "styles"],
  ["i18n"],
  ["activity"],
  ["ui"],
  ["provider"],
  ["app"],
  ["admin", "workspace"],
  ["query", "raising"],
  ["offline", "tree", "view"],
  ["history"],
  ["findings"],
  ["attachments", "inbox"],
  ["inspector", "models"],
  ["connection", "table", "project"],
  ["branches", "clashes"],
  ["review", "issues", "project-page"],
  ["workspace-page"],
  ["federated"],
];

const folderOf = (file: string): string => file.split(sep)[0];

function layerOf(file: string): number {
  const layer = LAYERS.findIndex((folders) => folders.includes(folderOf(file)));
  return layer < 0 ? LAYERS.length : layer;
}

test("every folder of the editor has a layer", () => {
  const folders = readdirSync(SOURCE, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(folders.map(({ name }) => name).sort()).toEqual(LAYERS.flat().sort());
});

test("imports between the editor's folders point one way, those of types too", () => {
  const files = readdirSync(SOURCE, { recursive: true, encoding: "utf8" }).filter((file) => /\.tsx?$/.test(file));
  const crossings = files
    .filter((file) => file.includes(sep))
    .flatMap((from) =>
      ts
        .preProcessFile(readFileSync(join(SOURCE, from), "utf8"))
        .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
        .map(({ fileName }) => ({ from, to: join(dirname(from), fileName) })),
    )
    .filter(({ from, to }) => folderOf(from) !== folderOf(to));

  expect(crossings.length).toBeGreaterThan(0);
  expect(crossings.filter(({ from, to }) => layerOf(to) >= layerOf(from))).toEqual([]);
});

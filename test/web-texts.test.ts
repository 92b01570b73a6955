import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { parse, TYPE } from "@formatjs/icu-messageformat-parser";
import { transform } from "esbuild";
import { expect, test } from "vitest";

const root = fileURLToPath(new URL("../packages/web/src/", import.meta.url));
const files = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith("texts.ts"));

const namesIn = (elements) =>
  elements.flatMap(({ type, value, options = {} }) => [
    ...(type === TYPE.literal || type === TYPE.pound ? [] : [value]),
    ...Object.values<{ value: unknown[] }>(options).flatMap((option) => namesIn(option.value)),
  ]);
const placeholders = (text: string) => [...new Set(namesIn(parse(text, { ignoreTag: true })))].sort().join(" ");
/** Names of formats, products and keys, which are the same in both languages. */
const UNTRANSLATED = /\{\w+\}|\b(Webhook|GlobalId|ifc\w*|English|Ctrl|Shift|Enter|Esc)\b/gi;

function faultOf([english, chinese, ...more]: string[]) {
  if (!english?.trim() || !chinese?.trim() || more.length > 0) return "needs one text in each language";
  if (placeholders(english) !== placeholders(chinese)) return "has different placeholders";
  // The switch of language is written in the other one.
  if (!/\p{sc=Han}/u.test(english + chinese) && /[a-z]{3}/.test(chinese.replace(UNTRANSLATED, "")))
    return "is not translated";
}

/** What a file hands to `defineTexts`. */
async function tablesOf(file: string) {
  const tables = [];
  const { code } = await transform(readFileSync(root + file, "utf8"), { loader: "ts", format: "cjs" });
  runInNewContext(code, { module: {}, require: () => ({ defineTexts: (texts) => tables.push(texts) }) });
  return tables;
}

test("a missing language, a lost placeholder and an untranslated text are each noticed", () => {
  expect(files.length).toBeGreaterThan(3);
  expect(faultOf(["Save", ""])).toMatch("each language");
  expect(faultOf(["{n} walls", "{count} 面墙"])).toMatch("placeholders");
  expect(faultOf(["Save", "Save"])).toMatch("not translated");
});

test.each(files)("%s has both languages, with the same placeholders", async (file) => {
  const tables = await tablesOf(file);
  const entries = tables.flatMap((table) => Object.entries<string[]>(table));
  expect(entries.length).toBeGreaterThan(0);
  expect(entries.filter(([, pair]) => faultOf(pair)).map(([key, pair]) => `${key} ${faultOf(pair)}`)).toEqual([]);
});

import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parse, TYPE } from "@formatjs/icu-messageformat-parser";
import { expect, test } from "vitest";
import { format, LANGUAGES } from "#catalogue";
import { inLanguage, MESSAGES, recognise } from "#messages";
import { t as acts } from "../../packages/cli/src/texts/acts.ts";
import { patternsOf } from "../../packages/messages/src/patterns.ts";
import { CONTROL_KINDS } from "../../packages/store/src/catalog/control-record.ts";

const packages = fileURLToPath(new URL("../../packages/", import.meta.url));
const filesIn = (folder: string) => readdirSync(packages + folder, { recursive: true, encoding: "utf8" });

/** Every catalogue of the server, the command line, the editor and the reports, by its file. */
const files = [
  ...filesIn("messages/src/catalogues").map((file) => `messages/src/catalogues/${file}`),
  ...filesIn("cli/src/texts").map((file) => `cli/src/texts/${file}`),
  ...filesIn("web/src").flatMap((file) => (file.endsWith("texts.ts") ? `web/src/${file}` : [])),
  "formats/src/report/texts.ts",
  "../services/sync/src/bcf-api/oauth/sign-in-texts.ts",
].filter((file) => !/(index|language|\.test)\.ts$/.test(file));

async function entriesOf(file: string) {
  const exported = Object.entries(await import(packages + file));
  // The sign-in page and the reports make their texts for a language.
  const made = exported.map(([name, each]) => (/^(signIn|report)Texts$/.test(name) ? each("en") : each));
  return made.flatMap((each) => Object.entries(each.catalogue ?? {}));
}

function partsOf(elements) {
  return elements.flatMap((element) => [
    element,
    ...Object.values(element.options ?? {}).flatMap(({ value }) => partsOf(value)),
  ]);
}

function read(text: string) {
  const parts = partsOf(parse(text, { ignoreTag: true }));
  const named = (...types) => new Set(parts.filter(({ type }) => types.includes(type)).map(({ value }) => value));
  return {
    words: [...named(TYPE.literal)].join(" "),
    shown: named(TYPE.argument, TYPE.number),
    all: named(TYPE.argument, TYPE.number, TYPE.plural, TYPE.select),
  };
}

/** Names of formats, products, keys and the parts of a request, which are the same in both languages. */
const UNTRANSLATED = /\b(Webhook|GlobalId|ifc\w*|main|body|query|path|headers|English|Ctrl|Shift|Enter|Esc)\b/gi;

function faultOf([english, chinese, ...more]: readonly string[]) {
  if (!english?.trim() || !chinese?.trim() || more.length > 0) return "needs one text in each language";
  const [en, zh] = [read(english), read(chinese)];
  if ([...en.shown].some((name) => !zh.all.has(name)) || [...zh.all].some((name) => !en.all.has(name)))
    return "has different parameters";
  // The switch of language is written in the other one.
  if (!/\p{sc=Han}/u.test(english + chinese) && /[a-z]{3}/.test(zh.words.replace(UNTRANSLATED, "")))
    return "is not translated";
}

test("a missing language, a lost parameter and an untranslated text are each noticed", () => {
  expect(faultOf(["Save", ""])).toMatch("each language");
  expect(faultOf(["{n} walls", "{count} 面墙"])).toMatch("parameters");
  expect(faultOf(["Save", "Save"])).toMatch("not translated");
  expect(faultOf(["{n} {n, plural, one {wall} other {walls}}", "{n} 面墙"])).toBeUndefined();
});

test.each(files)("%s has both languages, with the same parameters", async (file) => {
  const entries = await entriesOf(file);
  expect(entries.length).toBeGreaterThan(0);
  expect(entries.filter(([, pair]) => faultOf(pair)).map(([key, pair]) => `${key} ${faultOf(pair)}`)).toEqual([]);
});

const manual = readFileSync(`${packages}../docs/internals/extending.md`, "utf8");
const GLOSSARY = [...manual.matchAll(/^\| ([a-z, ]+) \| \p{sc=Han}.*? \| (.+) \|$/gmu)].map(([, words, rejected]) => ({
  english: new RegExp(`\\b(${words.replaceAll(", ", "|").replace(/y\b/g, "(y|ie)")})(s|es|d|ed|n)?\\b`, "i"),
  rejected: rejected.split(", "),
}));

function rejectedIn([english, chinese]: readonly string[]) {
  const terms = GLOSSARY.filter((term) => term.english.test(read(english).words));
  return terms.flatMap(({ rejected }) => rejected.filter((word) => chinese.includes(word)));
}

test("the texts keep to the glossary", async () => {
  expect(rejectedIn(["Your owner histories", "你的所有者历史"])).toEqual(["所有者历史", "你"]);
  expect(rejectedIn(["Dark theme", "深色主题"])).toEqual([]);
  const entries = (await Promise.all(files.map(entriesOf))).flat();
  expect(entries.flatMap(([key, pair]) => rejectedIn(pair).map((word) => `${key}: ${word} in ${pair[1]}`))).toEqual([]);
});

test("every act of the audit record has a name", () => {
  const routes = readFileSync(`${packages}../services/sync/src/http/auditing.ts`, "utf8");
  const ofRoutes = [...routes.matchAll(/\/, "([\w-]+)"\],/g)].map(([, act]) => act);
  expect(ofRoutes).toContain("push");
  expect([...ofRoutes, ...CONTROL_KINDS].filter((act) => !(act in acts.catalogue))).toEqual([]);
});

test("every catalogue of messages is listed", () => {
  const listed = new Set([...MESSAGES.keys()].map((code) => code.split(".")[0].toLowerCase()));
  const names = filesIn("messages/src/catalogues").map((file) => file.replace(/\.ts$|-/g, ""));
  // The lines of a difference have a recogniser of their own.
  expect(names.filter((name) => !["index", "differences"].includes(name) && !listed.has(name))).toEqual([]);
});

const CLAUSE = recognise("The request is malformed");
const SUFFIX = recognise("; 2 more like it");
/** A fragment of a few letters is no message by itself, so it is read inside this one. */
const HOST = MESSAGES.get("reading.xmlUnreadable");

/** A message that touches what precedes it is a suffix. Only one of several in a row can be told apart. */
function sampleFor({ literals, slots }, at: number, language) {
  const { name, holds } = slots[at];
  if (holds !== "message") return `«${name}»`;
  if (/^\w/.test(literals[at + 1])) return "";
  if (at === 0 ? !/[\w.?]$/.test(literals[0]) : /[ (\n"']$/.test(literals[at])) return inLanguage(CLAUSE, language);
  return literals[at + 1] === "" && at + 1 < slots.length ? "" : inLanguage(SUFFIX, language);
}

test("each English message, in each of its forms, is recognised and comes out in its own Chinese", () => {
  const wrong = [];
  for (const [code, entry] of MESSAGES) {
    for (const pattern of patternsOf(code, entry)) {
      if (pattern.letters === 0) continue;
      const [english, wanted] = LANGUAGES.map((language) => {
        const samples = pattern.slots.map(({ name }, at) => [name, sampleFor(pattern, at, language)]);
        const text = format(entry, language, { ...Object.fromEntries(samples), ...pattern.chosen });
        return pattern.letters < 5 ? format(HOST, language, { line: 1, Cause: text }) : text;
      });
      const found = recognise(english);
      const got = found && inLanguage(found, "zh");
      if (got !== wanted) wrong.push(`${code}: "${english}" gave ${found?.code} "${got}", not "${wanted}"`);
    }
  }
  expect(MESSAGES.size).toBeGreaterThan(1000);
  expect(wrong).toEqual([]);
});

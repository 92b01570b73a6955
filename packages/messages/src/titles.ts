import type { Language } from "./catalogue.ts";
import { type Message, Recogniser } from "./recogniser.ts";
import { inLanguage, MESSAGES } from "./translate.ts";

/** The titles, and the sentences that `projectRule` holds. */
const IN_TITLES = /^titles\.|^activity\.(turnedRuleSet|setRule|setIds|detachedIds)$/;

const NUMBER = /^\d+$/;
const WORD = /^\S+$/;
const FILE = /\.\w+$/;
const WORD_OR_FILE = /^\S+$|\.\w+$/;
const QUOTED = /^".*"$/;
/** The rules of an IDS file are named after the file. */
const RULE = /^\S+$|\.(ids|xml)\//i;

/** What the server writes for each parameter. "Remove the name plate" is a user's title, since ours quotes the name. */
const SHAPES: Readonly<Record<string, RegExp>> = {
  revision: NUMBER,
  n: NUMBER,
  level: /^(off|warn|refuse|default)$/,
  rule: RULE,
  attribute: /^[A-Z]\S*$/,
  entity: WORD,
  Subject: WORD,
  Rule: /^$/,
  name: WORD_OR_FILE,
  "attach.name": FILE,
  "saved.name": FILE,
  "untie.name": FILE,
  "setRule.name": RULE,
  "mergeBranch.name": QUOTED,
  "nameRevision.name": QUOTED,
  "removeName.name": QUOTED,
};

let recogniser: Recogniser | undefined;

/** A commit's message is its author's own words, unless it reads exactly as one that ifcsync writes. */
export function translateTitle(title: string, language: Language): string {
  if (language === "en") return title;
  recogniser ??= new Recogniser([...MESSAGES].filter(([code]) => IN_TITLES.test(code)));
  const message = recogniser.recognise(title);
  if (!message?.code.startsWith("titles.") || message.code === "titles.entities") return title;
  return hasOurShapes(message) && inLanguage(message, "en") === title ? inLanguage(message, language) : title;
}

function hasOurShapes({ code, parameters }: Message): boolean {
  return Object.entries(parameters).every(([name, value]) => {
    if (typeof value === "object") return hasOurShapes(value);
    return (SHAPES[`${code.split(".")[1]}.${name}`] ?? SHAPES[name])?.test(String(value)) ?? true;
  });
}

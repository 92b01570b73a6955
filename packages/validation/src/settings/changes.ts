import { fromBase64, toBase64, toHexString } from "lib0/buffer";
import { digest } from "lib0/hash/sha256";
import { say } from "#messages/findings";
import type { ModelState, Settings, SettingWrites } from "#model";
import { didYouMean, problemError, type RuleLevel } from "#protocol";
import { findSchema, SCHEMA_NAMES, type Schema } from "#schema";
import { listSome } from "../wording.ts";
import { RULE_SETS } from "./rule-sets.ts";
import { checkOfIds } from "./rulebook.ts";
import { contentOf, IDS, IDS_CONTENT, LEVELS, SETS, type StoredContent, type StoredIds } from "./stored-rules.ts";

export const MAX_IDS_FILES = 64;
const MAX_CHOICES = 12;

export function switchSet(name: string, enabled: boolean): SettingWrites {
  const names = RULE_SETS.map((set) => set.name);
  if (names.includes(name)) return SETS.write(name, enabled);
  throw problemError("not-found", say("noSuchSet", { name: JSON.stringify(name), names: names.join(", ") }));
}

export function switchProfileOn(name: string): SettingWrites {
  const names = RULE_SETS.filter((set) => set.profile).map((set) => set.name);
  if (names.includes(name)) return switchSet(name, true);
  throw problemError("bad-request", say("noSuchProfile", { name: JSON.stringify(name), names: names.join(", ") }));
}

export function setRuleLevel(state: ModelState, rule: string, level: RuleLevel | "default"): SettingWrites {
  const { schema, settings } = state;
  const known = rulesOf([schema]);
  if (known.includes(rule)) return LEVELS.write(rule, level === "default" ? null : level);
  const file = rule.split("/")[0];
  if (IDS.list(settings).has(file)) {
    const detail = say("oneIdsLevel", { file: JSON.stringify(file) });
    throw problemError("not-found", detail);
  }
  const detail =
    say("noLevelInSchema", { schema: schema.name, rule: JSON.stringify(rule) }) +
    (didYouMean(rule, known) || rulesOfClass(known, rule) || say("nameAsFindings"));
  throw problemError("not-found", detail);
}

/** For a project, whose models may have any schema. */
export function checkRuleName(rule: string): void {
  const known = rulesOf(SCHEMA_NAMES.flatMap((name) => findSchema(name) ?? []));
  if (known.includes(rule)) return;
  const hint = didYouMean(rule, known) || rulesOfClass(known, rule) || say("nameAsFindings");
  throw problemError("not-found", say("noLevel", { rule: JSON.stringify(rule), Hint: hint }));
}

function rulesOf(schemas: readonly Schema[]): string[] {
  return [...new Set(schemas.flatMap((schema) => RULE_SETS.flatMap((set) => set.ruleIds(schema))))].sort();
}

function rulesOfClass(known: readonly string[], wanted: string): string {
  const start = `${wanted.split(".")[0].toLowerCase()}.`;
  const alike = known.filter((id) => id.toLowerCase().startsWith(start));
  return alike.length > 0 ? say("nearestRules", { Rules: listSome(alike, MAX_CHOICES) }) : "";
}

/** Throws if the file is broken. */
export function readIds(name: string, bytes: Uint8Array): { content: StoredContent; size: number; hash: string } {
  const content = { base64: toBase64(bytes) };
  checkOfIds(content, name);
  return { content, size: bytes.length, hash: toHexString(digest(bytes)) };
}

/** Throws at once if the file is broken. A file that takes another's name keeps its level, unless one is given. */
export function attachIds(name: string, bytes: Uint8Array, level?: RuleLevel): (state: ModelState) => SettingWrites {
  const { content, ...facts } = readIds(name, bytes);
  return ({ settings }) => {
    const attached = IDS.list(settings);
    const old = attached.get(name);
    if (!old && attached.size >= MAX_IDS_FILES) {
      throw problemError("too-large", say("tooManyIdsFiles", { max: MAX_IDS_FILES }));
    }
    const stored = { level: level ?? old?.level ?? "warn", ...facts };
    return { ...IDS.write(name, stored), ...IDS_CONTENT.write(name, content) };
  };
}

export function setIdsLevel({ settings }: ModelState, name: string, level: RuleLevel): SettingWrites {
  return IDS.write(name, { ...requireIds(settings, name), level });
}

export function detachIds({ settings }: ModelState, name: string): SettingWrites {
  requireIds(settings, name);
  return { ...IDS.write(name, null), ...IDS_CONTENT.write(name, null) };
}

export function attachedIds({ settings }: ModelState, name: string): Uint8Array {
  requireIds(settings, name);
  return fromBase64(contentOf(settings, name).base64);
}

function requireIds(settings: Settings, name: string): StoredIds {
  const attached = IDS.list(settings);
  const stored = attached.get(name);
  if (stored) return stored;
  const choices = [...attached.keys()].join(", ") || say("none");
  throw problemError("not-found", say("idsNotAttached", { name: JSON.stringify(name), Choices: choices }));
}

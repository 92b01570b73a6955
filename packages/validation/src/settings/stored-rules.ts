import { CONTENT_PREFIX, SettingKind, type Settings } from "#model";
import type { RuleLevel, RuleSettings } from "#protocol";
import { RULE_SETS } from "./rule-sets.ts";

export type StoredIds = Omit<RuleSettings["ids"][number], "name">;
export type StoredContent = { readonly base64: string };

/** The keys of rule settings and their values are a stored format: see docs/internals/storage.md. */
const PREFIX = "rules/";
export const RULES = new SettingKind<boolean | RuleLevel | StoredIds>(PREFIX);
export const SETS = new SettingKind<boolean>(`${PREFIX}sets/`);
export const LEVELS = new SettingKind<RuleLevel>(`${PREFIX}levels/`);
export const IDS = new SettingKind<StoredIds>(`${PREFIX}ids/`);
export const IDS_CONTENT = new SettingKind<StoredContent>(`${CONTENT_PREFIX}ids/`);

export function ruleSettings(settings: Settings): RuleSettings {
  return {
    sets: RULE_SETS.map(({ name, description, profile }) => ({
      name,
      description,
      enabled: SETS.get(settings, name) ?? !profile,
    })),
    rules: [...LEVELS.list(settings)].map(([rule, level]) => ({ rule, level })),
    ids: [...IDS.list(settings)].map(([name, stored]) => ({ name, ...stored })),
  };
}

/** Of a file that is attached. */
export function contentOf(settings: Settings, name: string): StoredContent {
  const content = IDS_CONTENT.get(settings, name);
  if (!content) throw new Error(`The IDS file ${JSON.stringify(name)} is attached without its content`);
  return content;
}

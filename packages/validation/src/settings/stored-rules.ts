import { CONTENT_PREFIX, type Settings } from "#model";
import type { RuleLevel, RuleSettings } from "#protocol";
import { RULE_SETS } from "./rule-sets.ts";

/** The keys of rule settings. They and their values are a stored format: see docs/storage.md. */
export const RULES = "rules/";
export const SETS = `${RULES}sets/`;
export const LEVELS = `${RULES}levels/`;
export const IDS = `${RULES}ids/`;
export const IDS_CONTENT = `${CONTENT_PREFIX}ids/`;

export type StoredIds = Omit<RuleSettings["ids"][number], "name">;
export type StoredContent = { readonly base64: string };

export function ruleSettings(settings: Settings): RuleSettings {
  return {
    sets: RULE_SETS.map(({ name, description, profile }) => ({
      name,
      description,
      enabled: (settings.get(SETS + name) ?? !profile) === true,
    })),
    rules: [...settings.list(LEVELS)].map(([rule, level]) => ({ rule, level: level as RuleLevel })),
    ids: [...settings.list(IDS)].map(([name, stored]) => ({ name, ...(stored as StoredIds) })),
  };
}

/** Of a file that is attached. */
export const contentOf = (settings: Settings, name: string): StoredContent =>
  settings.get(IDS_CONTENT + name) as StoredContent;

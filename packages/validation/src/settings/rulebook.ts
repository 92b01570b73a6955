import { fromBase64 } from "lib0/buffer";
import { type ModelState, Settings } from "#model";
import type { Finding, RuleLevel } from "#protocol";
import type { Schema } from "#schema";
import type { Check, Fault } from "../check.ts";
import { CHECKS } from "../checks/index.ts";
import { type IdsCheck, idsCheck, parseIds } from "../ids/index.ts";
import { RULE_SETS } from "./rule-sets.ts";
import { contentOf, RULES, ruleSettings, type StoredContent } from "./stored-rules.ts";

/** The levels that settings give to one check's rules: to all of them, or to some by id. */
export type Levels = RuleLevel | Readonly<Record<string, RuleLevel>>;

/** What a model is checked against. */
export interface Rulebook {
  readonly levels: ReadonlyMap<Check, Levels>;
  /** With their levels applied. */
  readonly checks: readonly Check[];
}

const rulebooks = new WeakMap<object, Rulebook>();
const idsChecks = new WeakMap<StoredContent, IdsCheck>();
const DEFAULTS = new Map<Schema, Settings>();

export function rulebookOf({ schema, settings }: Pick<ModelState, "schema" | "settings">): Rulebook {
  const key = RULES.list(settings);
  const rulebook = rulebooks.get(key) ?? compile(schema, settings);
  rulebooks.set(key, rulebook);
  return rulebook;
}

/** Those of a model whose settings were never changed. */
export function defaultChecks(schema: Schema): readonly Check[] {
  const settings = DEFAULTS.get(schema) ?? new Settings();
  DEFAULTS.set(schema, settings);
  return rulebookOf({ schema, settings }).checks;
}

function compile(schema: Schema, settings: Settings): Rulebook {
  const { sets, rules, ids } = ruleSettings(settings);
  const levels = new Map<Check, Levels>(CHECKS.map((check) => [check, {}]));
  for (const set of RULE_SETS.filter((_, at) => sets[at].enabled)) {
    const known = rules.length > 0 ? set.ruleIds(schema) : [];
    const own = rules.filter(({ rule }) => known.includes(rule)).map(({ rule, level }) => [rule, level]);
    for (const check of set.checks) levels.set(check, Object.fromEntries(own));
  }
  for (const { name, level } of ids)
    if (level !== "off") levels.set(checkOfIds(contentOf(settings, name), name), level);
  return { levels, checks: [...levels].map(([check, own]) => graded(check, own)) };
}

/** Throws the problem with a broken file. */
export function checkOfIds(content: StoredContent, name: string): IdsCheck {
  const check = idsChecks.get(content) ?? idsCheck(parseIds(fromBase64(content.base64), name));
  idsChecks.set(content, check);
  return check;
}

/** Without those that are off, and with the severity that their level gives them. */
export function grade<T extends Pick<Finding, "rule" | "severity">>(found: readonly T[], levels: Levels): T[] {
  return found.flatMap((one) => {
    const level = typeof levels === "string" ? levels : Object.hasOwn(levels, one.rule) && levels[one.rule];
    if (!level) return [one];
    // An IDS file's level is about what fails it, and a note is about the file itself.
    if (typeof levels === "string" && level !== "off" && one.severity === "note") return [one];
    return level === "off" ? [] : [{ ...one, severity: level === "refuse" ? "error" : "warning" }];
  });
}

function graded(check: Check, levels: Levels): Check {
  if (typeof levels !== "string" && Object.keys(levels).length === 0) return check;
  const apply = (faults: readonly Fault[]): Fault[] => grade(faults, levels);
  return {
    everywhere: (graph) => apply(check.everywhere(graph)),
    around(trial) {
      const { before, after } = check.around(trial);
      return { before: apply(before), after: apply(after) };
    },
    at: (graph, id, rule) => apply(check.at(graph, id, rule)),
  };
}

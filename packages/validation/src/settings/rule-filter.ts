import { say } from "#messages/findings";
import type { ModelState } from "#model";
import { didYouMean, type Finding, problemError, shorten } from "#protocol";
import { findSchema, type Schema } from "#schema";
import { nameOf } from "../checks/uniques.ts";
import { ruleOf } from "../class-plan.ts";
import { RULE_SETS } from "./rule-sets.ts";
import { checkOfIds } from "./rulebook.ts";
import { contentOf, ruleSettings } from "./stored-rules.ts";

export interface RuleFilter {
  matches(rule: string): boolean;
  /** Why an empty answer would not mean that the model passes. */
  readonly warning?: string;
}

const SCHEMA_NAMES = ["IFC2X3", "IFC4", "IFC4X3"];
/** The readers of files and packages name these rules as they meet the faults, so there is no list of them. */
const ABOUT_THE_FILE = /^(Step|Package|BIMHeader|FILE_DESCRIPTION|FILE_NAME|FILE_SCHEMA)\./;
const builtIn = new WeakMap<Schema, ReadonlySet<string>>();

/** `name` is a rule's id, an attached IDS file or a rule set. Any other is refused, with its near matches. */
export function ruleFilter(state: ModelState, name: string, findings: readonly Finding[]): RuleFilter {
  const { schema, settings } = state;
  const { sets, rules, ids } = ruleSettings(settings);
  const quoted = JSON.stringify(shorten(name, 200));
  const exactly = (rule: string): boolean => rule === name;
  const offWarning = (isOff: boolean, what: string): string | undefined =>
    isOff ? say("turnedOff", { What: what }) : undefined;
  const specificationsOf = (file: string): readonly string[] => checkOfIds(contentOf(settings, file), file).ruleIds;

  const file = ids.find((each) => each.name === name.split("/")[0]);
  if (file && (file.name === name || specificationsOf(file.name).includes(name))) {
    const matches = (rule: string): boolean => exactly(rule) || (file.name === name && rule.startsWith(`${name}/`));
    return { matches, warning: offWarning(file.level === "off", say("idsFile", { name: JSON.stringify(file.name) })) };
  }
  for (const [at, set] of RULE_SETS.entries()) {
    const members = new Set(set.ruleIds(schema));
    const warning = offWarning(!sets[at].enabled, say("ruleSet", { name: set.name }));
    if (set.name === name) return { matches: (rule) => members.has(rule), warning };
    if (!members.has(name)) continue;
    const isOff = rules.some(({ rule, level }) => rule === name && level === "off");
    return { matches: exactly, warning: warning ?? offWarning(isOff, say("rule", { name })) };
  }
  const broken = new Set(findings.map(({ rule }) => rule));
  if (broken.has(name) || builtInRules(schema).has(name)) return { matches: exactly };

  const known = [
    ...broken,
    ...ids.flatMap((each) => [each.name, ...specificationsOf(each.name)]),
    ...sets.map((set) => set.name),
    ...builtInRules(schema),
  ];
  const hint = inheritedRule(schema, name) ?? didYouMean(name, known);
  if (ABOUT_THE_FILE.test(name)) return { matches: exactly, warning: say("noFindingOfRule", { quoted, Hint: hint }) };
  // One script may ask the same of models in several schemas.
  const other = SCHEMA_NAMES.flatMap((each) => findSchema(each) ?? []).find((each) => builtInRules(each).has(name));
  if (other) {
    return {
      matches: exactly,
      warning: say("ruleOfOtherSchema", { name, Schemas: other.name, schema: schema.name, Hint: hint }),
    };
  }
  const files = ids.map((each) => each.name).join(", ") || "none";
  const advice = hint || say("setsAndFiles", { sets: sets.map((set) => set.name).join(", "), Files: files });
  throw problemError("bad-request", say("unknownRule", { quoted, Advice: advice }));
}

/** A rule is named after the class that declares it, which is often not the class that a user has in mind. */
function inheritedRule(schema: Schema, name: string): string | undefined {
  const [className, label] = name.split(".");
  for (let above = schema.findClass(className)?.parent; above; above = above.parent) {
    if (builtInRules(schema).has(`${above.name}.${label}`)) return say("didYouMeanRule", { name: above.name, label });
  }
  return undefined;
}

function builtInRules(schema: Schema): ReadonlySet<string> {
  const rules =
    builtIn.get(schema) ??
    new Set([
      ...RULE_SETS.flatMap((set) => set.ruleIds(schema)),
      ...schema.classes.flatMap(({ name, abstract, attributes, inverses, uniques }) => [
        ...[...attributes, ...inverses].map(ruleOf),
        ...uniques.map(nameOf),
        `${name}.AttributeCount`,
        ...(abstract ? [`${name}.Abstract`] : []),
      ]),
      "Schema.UnknownClass",
      "Schema.Reference",
      "IfcObjectDefinition.NoCycle",
      "IfcObjectPlacement.NoCycle",
    ]);
  builtIn.set(schema, rules);
  return rules;
}

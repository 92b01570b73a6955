import { say } from "#messages/models";
import { say as sayTitle } from "#messages/titles";
import type { ModelState, SettingWrites } from "#model";
import { ProblemError, problemError } from "#protocol";
import { attachIds, detachIds, ruleSettings, setRuleLevel, switchSet } from "#validation";
import type { ProjectRule } from "../projects/rule-record.ts";
import { ruleInWords } from "../projects/rules.ts";
import type { Target } from "./target.ts";

/** Commits nothing if the model has the setting already, or its schema has no such rule. So it may be repeated. */
export async function applyProjectRule({ model }: Target, rule: ProjectRule, user: string): Promise<void> {
  const writes = writesOf(rule);
  const settings = (state: ModelState): SettingWrites => {
    if (holds(state, rule)) throw problemError("not-found", say("nothingToChange"));
    return writes(state);
  };
  const message = sayTitle("projectRule", { Rule: ruleInWords(rule) });
  await model.changeSettings({ message, settings }, { user, application: "ifcsync" }).catch((error: unknown) => {
    if (!(error instanceof ProblemError && error.problem.code === "not-found")) throw error;
  });
}

function writesOf(rule: ProjectRule): (state: ModelState) => SettingWrites {
  if (rule.part === "set") return () => switchSet(rule.name, rule.enabled);
  if (rule.part === "level") return (state) => setRuleLevel(state, rule.name, rule.level);
  if (!rule.file) return (state) => detachIds(state, rule.name);
  return attachIds(rule.name, Buffer.from(rule.file.base64, "base64"), rule.file.level);
}

function holds({ settings }: ModelState, rule: ProjectRule): boolean {
  const { sets, rules, ids } = ruleSettings(settings);
  if (rule.part === "set") return sets.find(({ name }) => name === rule.name)?.enabled === rule.enabled;
  if (rule.part === "level") return (rules.find((each) => each.rule === rule.name)?.level ?? "default") === rule.level;
  const file = ids.find(({ name }) => name === rule.name);
  return file?.hash === rule.file?.hash && file?.level === rule.file?.level;
}

import { z } from "zod";
import { say } from "#messages/activity";
import type { Projection, RecordOf } from "../chain/projection.ts";
import type { ProjectRecord } from "./project-record.ts";
import { application, type idsFile, type ProjectRule, projectRule, type RulesApplication } from "./rule-record.ts";

const KINDS = ["rule-set", "rules-applied"] as const;
type RuleAct = RecordOf<ProjectRecord, typeof KINDS>;

const numbered = z.object({ number: z.int(), rule: projectRule, by: z.string(), time: z.string() });
export type NumberedRule = z.infer<typeof numbered>;

const state = z.object({ rules: z.array(numbered), applications: z.array(application) });
type State = z.infer<typeof state>;

const keyOf = ({ part, name }: Pick<ProjectRule, "part" | "name">): string => `${part}/${name}`;

export const isRemoval = (rule: ProjectRule): boolean =>
  rule.part === "ids" ? rule.file === null : rule.part === "level" && rule.level === "default";

export function ruleInWords(rule: ProjectRule): string {
  if (rule.part === "set") return say("turnedRuleSet", { name: rule.name, enabled: rule.enabled });
  if (rule.part === "level") return say("setRule", { name: rule.name, level: rule.level });
  return rule.file
    ? say("setIds", { name: rule.name, level: rule.file.level })
    : say("detachedIds", { name: rule.name });
}

/** The last word on each rule, set and IDS file, numbered in the order of setting, and how far each model has come. */
export class Rules implements Projection<RuleAct, State> {
  readonly kinds = KINDS;
  readonly version = 1;
  readonly schema = state;
  /** The number of the rule that was set last. */
  newest = 0;
  private readonly rules = new Map<string, NumberedRule>();
  private readonly applications = new Map<string, RulesApplication>();

  /** Oldest first, with the removals. */
  list(): NumberedRule[] {
    return [...this.rules.values()];
  }

  idsFile(name: string): z.infer<typeof idsFile> | undefined {
    const rule = this.rules.get(keyOf({ part: "ids", name }))?.rule;
    return (rule?.part === "ids" && rule.file) || undefined;
  }

  /** A model that left and came back starts again. A refusal counts until its rule is set again. */
  applicationTo(model: string, joined: string): RulesApplication {
    const last = this.applications.get(model);
    if (last?.joined !== joined) return { model, joined, upTo: 0, refused: [] };
    return {
      ...last,
      refused: last.refused.filter(({ number }) => this.list().some((each) => each.number === number)),
    };
  }

  apply(record: RuleAct): void {
    if (record.kind === "rules-applied") this.applications.set(record.application.model, record.application);
    else this.add({ number: this.newest + 1, rule: record.rule, by: record.by, time: record.time });
  }

  snapshot(): State {
    return { rules: this.list(), applications: [...this.applications.values()] };
  }

  restore({ rules, applications }: State): void {
    for (const rule of rules) this.add(rule);
    for (const each of applications) this.applications.set(each.model, each);
  }

  private add(entry: NumberedRule): void {
    this.rules.delete(keyOf(entry.rule));
    this.rules.set(keyOf(entry.rule), entry);
    this.newest = entry.number;
  }
}

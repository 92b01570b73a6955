import type { Schema, SchemaName } from "#schema";
import type { Rule, Test } from "../engine/rule.ts";

/** One meaning, under each `Class.Label` that the schemas give it. */
export type WhereRule = Test & {
  readonly labels: readonly string[];
  /** Only where a label means something else in another schema. */
  readonly schemas?: readonly SchemaName[];
  /** The relationship to check instead of the label's class. Its breaches name their `owner`. */
  readonly through?: string;
};

/** A subject's rules. Those that follow a pattern find their labels in the schema. */
export type WhereRules = readonly WhereRule[] | ((schema: Schema) => readonly WhereRule[]);

/** A rule for each label that this schema has. */
export function rulesIn(schema: Schema, subject: WhereRules): Rule[] {
  const meanings = typeof subject === "function" ? subject(schema) : subject;
  return meanings.flatMap(({ labels, schemas, through, ...test }) =>
    labels.flatMap((id): Rule[] => {
      const [className, label] = id.split(".");
      const declared = schema.findClass(className)?.rules.includes(label) && (schemas?.includes(schema.name) ?? true);
      return declared ? [{ ...test, id, on: [through ?? className], kind: "rule", severity: "error" }] : [];
    }),
  );
}

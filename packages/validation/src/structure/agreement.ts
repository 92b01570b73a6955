import type { SchemaName } from "#schema";
import type { Fault } from "../check.ts";
import type { Test } from "../engine/rule.ts";

/** One of buildingSMART's agreements, or a part of one, under its code. */
export type Agreement = Test & {
  readonly id: string;
  readonly on: readonly string[];
  /** All, unless it names some. */
  readonly schemas?: readonly SchemaName[];
};

export function warning(rule: string, instance: number, message: string, flaw = ""): Fault {
  return { severity: "warning", kind: "structure", rule, instance, flaw, culprits: [], message };
}

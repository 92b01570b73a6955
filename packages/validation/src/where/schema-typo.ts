import { say } from "#messages/entity-rules";
import type { Breach } from "../engine/rule.ts";

/** For what a rule means to allow, and forbids only by a slip in its text. Other validators may call it an error. */
export function schemaTypo(what: string, typo: string): Breach[] {
  const message = say("schemaTypo", { What: what, Typo: typo });
  return [{ flaw: "typo", severity: "warning", message }];
}

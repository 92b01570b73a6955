import { format, type Values } from "#catalogue";
import { say } from "#messages/storage-standard";
import type { Node } from "../../engine/node.ts";
import type { Breach, Read, Rule } from "../../engine/rule.ts";

/** 应 is `shall`, 宜 `should` and 可 `may`. */
export type Force = "shall" | "should" | "may";

/** What is wrong and what to do, in English and in Chinese. */
export interface Advice {
  readonly flaw: string;
  readonly en: string;
  readonly zh: string;
}

/** `chinese` has the values that differ in Chinese. */
export function inBoth(key: keyof typeof say.catalogue, values?: Values, chinese?: Values): Omit<Advice, "flaw"> {
  const entry = say.catalogue[key];
  return { en: format(entry, "en", values), zh: format(entry, "zh", { ...values, ...chinese }) };
}

type Outcome = Advice | readonly Advice[] | undefined;

export type Demand = { readonly reads?: readonly Read[] } & (
  | { readonly each?: undefined; readonly check: (self: Node) => Outcome }
  | { readonly each: string; readonly check: (self: Node, member: Node) => Outcome }
);

/**
 * `place` is the clause, then its item and sub-item: `6.4.18.4.1`. A word after a hyphen tells apart the halves of an
 * item that differ in force. A table that a model may follow demands nothing, so a rule with `may` speaks only where
 * the model contradicts the table.
 */
export function clause(place: string, force: Force, on: string | readonly string[], demand: Demand): Rule {
  const cited = cite(place);
  const word = (outcome: Outcome): Breach[] | undefined =>
    outcome &&
    [outcome].flat().map(({ flaw, en, zh }) => ({
      flaw,
      message: say("clause", { English: en, clause: cited.en, chinese: `${zh}（${cited.zh}）` }),
    }));
  const facts = {
    id: `CN-${place}`,
    kind: "profile",
    severity: force === "shall" ? "error" : "warning",
    on: [on].flat(),
    reads: demand.reads,
  } as const;
  return demand.each === undefined
    ? { ...facts, check: (self: Node) => word(demand.check(self)) }
    : { ...facts, each: demand.each, check: (self: Node, member: Node) => word(demand.check(self, member)) };
}

function cite(place: string): { en: string; zh: string } {
  const parts = place.split("-")[0].split(".");
  const number = parts.slice(0, 3).join(".");
  const [item, sub] = parts.slice(3);
  return {
    en: `${number}${item ? `, item ${item}` : ""}${sub ? `.${sub}` : ""}`,
    zh: `存储标准第 ${number} 条${item ? `第 ${item} 款` : ""}${sub ? `第 ${sub} 项` : ""}`,
  };
}

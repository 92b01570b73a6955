import { say } from "#messages/edits";
import { type Finding, type ProblemError, problemError } from "#protocol";
import type { Graph } from "../graph.ts";
import { globalIdOf } from "../graphs/keyed-graph.ts";

/** An op that cannot be carried out. The commit reports it as a finding of the rule `Op.<rule>`. */
export class OpRefusal extends Error {
  constructor(
    readonly rule: string,
    message: string,
    readonly instance?: number,
    readonly choices?: string[],
  ) {
    super(message);
  }
}

export class UnknownKey extends OpRefusal {
  constructor(readonly key: string) {
    super("UnknownEntity", say("unknownKey", { key }));
  }
}

export function refusal(graph: Graph, { rule, message, instance, choices }: OpRefusal, place: string): ProblemError {
  const finding: Finding = {
    severity: "error",
    kind: "schema",
    rule: `Op.${rule}`,
    instance: instance ?? null,
    globalId: instance === undefined ? null : globalIdOf(graph, instance),
    message: place + message,
    ...(choices && { choices }),
  };
  return problemError("invalid", finding.message, { findings: [finding] });
}

import { atOnce, type Steps } from "#formats";
import type { Graph } from "#model";
import type { Finding } from "#protocol";
import { type Check, faultsEverywhere } from "./check.ts";
import { toFindings } from "./findings.ts";
import { defaultChecks } from "./settings/rulebook.ts";

export function checkModel(graph: Graph, checks: readonly Check[] = defaultChecks(graph.schema)): Finding[] {
  return atOnce(checkModelInSteps(graph, checks));
}

export function* checkModelInSteps(
  graph: Graph,
  checks: readonly Check[] = defaultChecks(graph.schema),
): Steps<Finding[]> {
  return toFindings(graph, (yield* faultsEverywhere(graph, checks)).flat());
}

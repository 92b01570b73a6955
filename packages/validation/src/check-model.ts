import { atOnce } from "#formats";
import type { Graph } from "#model";
import type { Finding } from "#protocol";
import { type Check, faultsEverywhere } from "./check.ts";
import { toFindings } from "./findings.ts";
import { defaultChecks } from "./settings/rulebook.ts";

export function checkModel(graph: Graph, checks: readonly Check[] = defaultChecks(graph.schema)): Finding[] {
  return toFindings(graph, atOnce(faultsEverywhere(graph, checks)).flat());
}

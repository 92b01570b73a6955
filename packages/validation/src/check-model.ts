import type { Graph } from "#model";
import type { Finding } from "#protocol";
import { CHECKS } from "./checks/index.ts";
import { toFindings } from "./findings.ts";

export function checkModel(graph: Graph): Finding[] {
  const faults = CHECKS.flatMap((check) => check.everywhere(graph));
  return toFindings(graph, faults);
}

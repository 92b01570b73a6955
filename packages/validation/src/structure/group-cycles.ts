import { refsIn } from "#formats";
import { say } from "#messages/findings";
import type { Graph } from "#model";
import type { Check } from "../check.ts";
import { acyclic } from "../checks/cycles.ts";

const ASSIGNMENT = "IfcRelAssignsToGroup";
/** The same in every schema. */
const RELATED_OBJECTS = 4;
const RELATING_GROUP = 6;

const isAssignment = (graph: Graph, id: number): boolean => graph.classOf(id)?.isA(ASSIGNMENT) ?? false;

const groupOf = (graph: Graph, id: number): number[] =>
  isAssignment(graph, id) ? refsIn(graph.attribute(id, RELATING_GROUP)) : [];

export const groupCycles: Check = acyclic({
  rule: "GRP001",
  severity: "warning",
  links: [ASSIGNMENT],
  namedBy: groupOf,
  parentsOf(graph, id) {
    const memberships = [...graph.referrers(id)].filter(({ attribute }) => attribute === RELATED_OBJECTS);
    return [...new Set(memberships.flatMap(({ source }) => groupOf(graph, source)))];
  },
  isLink: (graph, { source, attribute }) =>
    (attribute === RELATED_OBJECTS || attribute === RELATING_GROUP) && isAssignment(graph, source),
  message: (groups) => say("memberOfItself", { Groups: groups }),
});

import { fromBase64 } from "lib0/buffer";
import { say } from "#messages/findings";
import type { Graph, Settings } from "#model";
import { problemError } from "#protocol";
import { parseIds } from "../ids/index.ts";
import { Inspection } from "../ids/inspection.ts";
import type { Specification } from "../ids/specification.ts";
import { show } from "../wording.ts";
import { contentOf, IDS } from "./stored-rules.ts";

/** A model holds all its findings in memory. One IDS file may give this many, or more in a model with many objects. */
const MAX_FINDINGS = 100_000;
const MAX_FINDINGS_PER_OBJECT = 50;

/** Refuses a change of settings that puts an IDS file with too many findings in force. One in force stays so. */
export function limitIdsFindings(graph: Graph, before: Settings, after: Settings): void {
  for (const [name, { level, hash }] of IDS.list(after)) {
    const old = IDS.get(before, name);
    if (level === "off" || (old?.hash === hash && old.level !== "off")) continue;
    const objects = graph.schema.findClass("IfcObjectDefinition");
    const limit = Math.max(MAX_FINDINGS, MAX_FINDINGS_PER_OBJECT * (objects ? count(graph.idsOf(objects)) : 0));
    const { specifications } = parseIds(fromBase64(contentOf(after, name).base64), name);
    const at = firstBeyond(graph, specifications, limit);
    if (at === undefined) continue;
    const detail = say("idsFindingLimit", {
      name: JSON.stringify(name),
      limit,
      at: at + 1,
      n: specifications.length,
      specification: show(specifications[at].name),
    });
    throw problemError("too-large", detail);
  }
}

/** The specification whose findings take the total past the limit. No finding is kept. */
function firstBeyond(graph: Graph, specifications: readonly Specification[], limit: number): number | undefined {
  const { schema } = graph;
  const classes = new Map<Specification, ReturnType<typeof admittedBy>>();
  const admittedBy = ({ applicability }: Specification) =>
    new Set(schema.classes.filter((ifcClass) => applicability.every((facet) => facet.admits(ifcClass, schema))));
  const inspection = new Inspection(graph, (each) => {
    const admitted = classes.get(each) ?? admittedBy(each);
    classes.set(each, admitted);
    return admitted;
  });

  // Most files stay within the limit even if everything fails them, which is known without testing a facet.
  let most = 0;
  for (const each of specifications) {
    if (most <= limit) most += count(inspection.candidates(each)) * Math.max(1, each.requirements.length);
  }
  if (most <= limit) return undefined;

  let found = 0;
  for (const [at, each] of specifications.entries()) {
    for (const node of inspection.subjects(each, inspection.candidates(each))) {
      found += inspection.faultsOf(each, node).length;
      if (found > limit) return at;
    }
  }
  return undefined;
}

function count(ids: Iterable<number>): number {
  let total = 0;
  for (const _ of ids) total++;
  return total;
}

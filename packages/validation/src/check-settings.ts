import { eachInSteps, filterInSteps, type Steps } from "#formats";
import type { Graph, Settings } from "#model";
import type { FindingsDelta } from "#protocol";
import { type Check, type Fault, faultsEverywhere } from "./check.ts";
import { toFindings } from "./findings.ts";
import { limitIdsFindings } from "./settings/ids-limit.ts";
import { grade, type Rulebook, rulebookOf } from "./settings/rulebook.ts";

/** Turning on a set can add a finding to every element, and the commit goes to every client. */
const MAX_LISTED = 1000;

/** The findings that a change of settings adds and fixes. One whose severity changes is in both. */
export function* checkSettings(graph: Graph, before: Settings, after: Settings): Steps<FindingsDelta> {
  limitIdsFindings(graph, before, after);
  const [old, now] = [before, after].map((settings) => rulebookOf({ schema: graph.schema, settings }).levels);
  const changed = [...new Set([...old.keys(), ...now.keys()])].filter(
    (check) => JSON.stringify(old.get(check)) !== JSON.stringify(now.get(check)),
  );
  const found = yield* faultsEverywhere(graph, changed);
  const was = yield* gradedBy(old, changed, found);
  const is = yield* gradedBy(now, changed, found);
  const added = yield* without(is, was);
  const fixed = yield* without(was, is);
  const omitted = { added: Math.max(0, added.length - MAX_LISTED), fixed: Math.max(0, fixed.length - MAX_LISTED) };
  return {
    added: toFindings(graph, added.slice(0, MAX_LISTED)),
    fixed: toFindings(graph, fixed.slice(0, MAX_LISTED)),
    ...(omitted.added + omitted.fixed > 0 && { omitted }),
  };
}

function* gradedBy(levels: Rulebook["levels"], checks: readonly Check[], found: readonly Fault[][]): Steps<Fault[]> {
  const graded: Fault[] = [];
  for (const [at, check] of checks.entries()) {
    yield* eachInSteps(found[at], (fault) => graded.push(...grade([fault], levels.get(check) ?? "off")));
  }
  return graded;
}

function* without(faults: readonly Fault[], others: readonly Fault[]): Steps<Fault[]> {
  const spell = ({ severity, rule, instance, message }: Fault): string => `${severity} ${instance} ${rule} ${message}`;
  const known = new Set<string>();
  yield* eachInSteps(others, (fault) => known.add(spell(fault)));
  return yield* filterInSteps(faults, (fault) => !known.has(spell(fault)));
}

import type { Graph, Settings } from "#model";
import type { FindingsDelta } from "#protocol";
import type { Fault } from "./check.ts";
import { toFindings } from "./findings.ts";
import { grade, rulebookOf } from "./settings/rulebook.ts";

/** Turning on a set can add a finding to every element, and the commit goes to every client. */
const MAX_LISTED = 1000;

/** The findings that a change of settings adds and fixes. One whose severity changes is in both. */
export function checkSettings(graph: Graph, before: Settings, after: Settings): FindingsDelta {
  const [old, now] = [before, after].map((settings) => rulebookOf({ schema: graph.schema, settings }).levels);
  const changed = [...new Set([...old.keys(), ...now.keys()])]
    .filter((check) => JSON.stringify(old.get(check)) !== JSON.stringify(now.get(check)))
    .map((check) => ({ check, faults: check.everywhere(graph) }));
  const [was, is] = [old, now].map((levels) =>
    changed.flatMap(({ check, faults }) => grade(faults, levels.get(check) ?? "off")),
  );
  const [added, fixed] = [without(is, was), without(was, is)];
  const omitted = { added: Math.max(0, added.length - MAX_LISTED), fixed: Math.max(0, fixed.length - MAX_LISTED) };
  return {
    added: toFindings(graph, added.slice(0, MAX_LISTED)),
    fixed: toFindings(graph, fixed.slice(0, MAX_LISTED)),
    ...(omitted.added + omitted.fixed > 0 && { omitted }),
  };
}

function without(faults: readonly Fault[], others: readonly Fault[]): Fault[] {
  const spell = ({ severity, rule, instance, message }: Fault): string => `${severity} ${instance} ${rule} ${message}`;
  const known = new Set(others.map(spell));
  return faults.filter((fault) => !known.has(spell(fault)));
}

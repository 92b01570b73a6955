import { mapRefs, type Value } from "#formats";
import type { Transition } from "#model";
import type { FindingsDelta } from "#protocol";
import type { Check, Fault, Trial } from "./check.ts";
import { toFindings } from "./findings.ts";
import { defaultChecks } from "./settings/rulebook.ts";
import { trialsOf } from "./trials.ts";
import { spell } from "./wording.ts";

type Renumber = (id: number) => number;
const unchanged: Renumber = (id) => id;

/** The findings that a commit adds and those that it fixes, at the cost of what it touches. */
export function checkCommit(
  transition: Transition,
  checks: readonly Check[] = defaultChecks(transition.after.schema),
): FindingsDelta {
  const { before, after } = transition;
  const trialFor = trialsOf(transition, checks);
  const deltas = checks.map((check) => compare(check, trialFor(check)));
  // What a commit writes is held to the current release.
  const added = deltas.flatMap((delta) => delta.added).map((fault) => ({ ...fault, onceValid: false }));
  const fixed = deltas.flatMap((delta) => delta.fixed);
  return { added: toFindings(after, added), fixed: toFindings(before, fixed) };
}

function compare(check: Check, trial: Trial): { added: Fault[]; fixed: Fault[] } {
  const { before, after } = check.around(trial);
  if (after.length === 0) return { added: [], fixed: [...before] };
  const toOrigin: Renumber = (id) => trial.origins.get(id) ?? id;
  const known = new Map<string, Fault>();
  const remember = (faults: readonly Fault[]): void => {
    for (const fault of faults) known.set(identify(fault, unchanged), fault);
  };
  remember(before);

  const asked = new Set<string>();
  const standing = new Set<string>();
  const added: Fault[] = [];
  for (const fault of after) {
    const origin = toOrigin(fault.instance);
    const identity = identify(fault, toOrigin);
    // The old fault of a copy, or of a reference to one, can be in a place that the commit left alone.
    const involvesCopy = identity !== identify(fault, unchanged);
    if (involvesCopy && !known.has(identity) && !asked.has(`${origin} ${fault.rule}`) && trial.before.has(origin)) {
      asked.add(`${origin} ${fault.rule}`);
      remember(check.at(trial.before, origin, fault.rule));
    }
    const old = known.get(identity);
    if (old && hasNoNewCulprit(fault.culprits, old.culprits, toOrigin)) standing.add(identity);
    else added.push(fault);
  }
  return { added, fixed: before.filter((fault) => !standing.has(identify(fault, unchanged))) };
}

function identify({ instance, rule, flaw, target }: Fault, renumber: Renumber): string {
  return `${renumber(instance)} ${rule} ${flaw} ${target === undefined ? "" : renumber(target)}`;
}

function hasNoNewCulprit(culprits: readonly Value[], old: readonly Value[], toOrigin: Renumber): boolean {
  const allowance = new Map<string, number>();
  for (const spelled of old.map(spell)) allowance.set(spelled, (allowance.get(spelled) ?? 0) + 1);
  return culprits.every((culprit) => {
    const spelled = spell(mapRefs(culprit, toOrigin));
    const left = allowance.get(spelled) ?? 0;
    allowance.set(spelled, left - 1);
    return left > 0;
  });
}

import { Ref, refsIn, Typed, type Value } from "#formats";
import type { Graph, Touch, Transition } from "#model";
import { type ChangedEdge, changedEdges } from "./changed-edges.ts";
import type { Check, Clearance, Trial } from "./check.ts";
import { Flags } from "./flags.ts";

/** Below this many touched instances, sorting them out costs more than it saves. */
const MANY_TOUCHED = 2048;

/**
 * The trial for each check. Most of a large commit is geometry that came or went whole, and is faultless. One pass in the
 * order of the file finds that out, and the checks that can tell so get a trial without it.
 */
export function trialsOf(transition: Transition, checks: readonly Check[]): (check: Check) => Trial {
  const { before, after, touched, origins } = transition;
  let whole: Trial | undefined;
  const wholeTrial = (): Trial => {
    whole ??= { before, after, touched, origins, edges: changedEdges(transition) };
    return whole;
  };
  if (touched.size < MANY_TOUCHED) return wholeTrial;

  const cleared = new Flags();
  const outward = [...clear(transition, "deleted", checks, cleared), ...clear(transition, "created", checks, cleared)];
  const isCleared = (id: number): boolean => cleared.get(id) === true;
  const rest = new Map<number, Touch>();
  touched.forEach((touch, id) => {
    if (!isCleared(id)) rest.set(id, touch);
  });
  const narrowed = { before, after, touched: rest, origins };
  const narrow: Trial = { ...narrowed, edges: changedEdges(narrowed).concat(outward), isCleared };
  return (check) => (check.clears ? narrow : wholeTrial());
}

/** Returns the references from those that it cleared to instances that did not come or go with them. */
function clear(
  transition: Transition,
  kind: "created" | "deleted",
  checks: readonly Check[],
  cleared: Flags,
): ChangedEdge[] {
  const { before, after, touched } = transition;
  const [graph, other]: Graph[] = kind === "deleted" ? [before, after] : [after, before];
  const candidates: number[] = [];
  const isCandidate = new Flags();
  touched.forEach((touch, id) => {
    if (touch.kind !== kind || graph.classOf(id)?.rooted !== false || other.referrerCount(id) > 0) return;
    candidates.push(id);
    isCandidate.set(id, true);
  });
  if (candidates.length === 0) return [];

  const staysAmong = (value: Value): boolean => {
    if (typeof value !== "object" || value === null) return true;
    if (value instanceof Ref) return isCandidate.get(value.id) === true;
    if (Array.isArray(value)) return value.every(staysAmong);
    return !(value instanceof Typed) || staysAmong(value.value);
  };
  const clearances = checks.flatMap((check): Clearance | [] => check.clears?.(graph) ?? []);
  const outward: ChangedEdge[] = [];
  const went = kind === "deleted";
  for (const source of new Uint32Array(candidates).sort()) {
    const ifcClass = graph.classOf(source);
    if (!ifcClass) continue;
    let at = 0;
    while (at < clearances.length && clearances[at](source, ifcClass)) at++;
    if (at < clearances.length) continue;
    cleared.set(source, true);
    const args = graph.args(source);
    for (let attribute = 0; attribute < args.length; attribute++) {
      if (staysAmong(args[attribute])) continue;
      for (const target of new Set(refsIn(args[attribute]))) {
        if (!isCandidate.get(target)) outward.push({ source, attribute, target, before: went, after: !went });
      }
    }
  }
  return outward;
}

import { lengthUnit } from "#model";
import { changesUnits, type LogContext, revertTarget } from "#protocol";
import type { LiveModel } from "../models/live-model.ts";
import { commitsAfter } from "./commit-range.ts";
import { stateAt } from "./past.ts";
import { classTerm, userTerm } from "./terms.ts";

/** The reverts among the revisions that follow `after`, up to `last`. */
interface Scanned {
  readonly after: number;
  readonly last: number;
  readonly reverts: LogContext["reverts"];
}

/** The index does not list reverts, so each part of the log is read for them once while its model is in memory. */
const scanned = new WeakMap<LiveModel, Scanned>();

export async function readLogContext(model: LiveModel, after = model.state.revision): Promise<LogContext> {
  return {
    users: authorsOf(model),
    lengthUnits: await lengthUnitsOf(model),
    reverts: await revertsAfter(model, after),
  };
}

export function authorsOf({ index }: LiveModel): string[] {
  const prefix = userTerm("").slice(0, -1);
  return index.postings.termsStartingWith(prefix).map((term) => JSON.parse(term.slice(prefix.length - 1)));
}

async function lengthUnitsOf(model: LiveModel): Promise<LogContext["lengthUnits"]> {
  let metres = lengthUnit(model.state.graph)?.metres ?? null;
  const units: LogContext["lengthUnits"] = [];
  const edits = await model.commitsAt(model.index.postings.of(classTerm("MODIFIED", "IfcProject")));
  for (const { revision } of edits.filter(changesUnits).toReversed()) {
    const earlier = lengthUnit((await stateAt(model, revision - 1)).graph)?.metres ?? null;
    if (earlier !== metres) units.unshift({ from: revision, metres });
    metres = earlier;
  }
  return [{ from: 1, metres }, ...units];
}

async function revertsAfter(model: LiveModel, wanted: number): Promise<LogContext["reverts"]> {
  const last = model.state.revision;
  if (wanted >= last) return [];
  const known = scanned.get(model) ?? { after: last, last, reverts: [] };
  const after = Math.min(wanted, known.after);
  const reverts = [
    ...(await scan(model, after, known.after)),
    ...known.reverts,
    ...(await scan(model, known.last, last)),
  ];
  scanned.set(model, { after, last, reverts });
  return reverts.filter(({ revision }) => revision > wanted);
}

async function scan(model: LiveModel, after: number, last: number): Promise<LogContext["reverts"]> {
  const found: LogContext["reverts"] = [];
  for await (const { commit } of commitsAfter(model, after, last)) {
    const reverts = revertTarget(commit);
    if (reverts !== undefined) found.push({ revision: commit.revision, reverts });
  }
  return found;
}

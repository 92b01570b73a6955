import { type Context, type Decision, decide, type ModelState } from "#model";
import { type CellFault, type EditedCell, type Op, ProblemError } from "#protocol";

/** Into how many parts the rows are cut, when they are refused together. */
const PARTS = 8;

export interface CellWrite extends EditedCell {
  readonly op: Op;
}

export interface Trial {
  /** Of `written`, unless that is empty. */
  readonly decision: Decision | undefined;
  readonly written: readonly CellWrite[];
  readonly faults: readonly CellFault[];
}

/**
 * Decides the cells as one commit, without those that a lock, a rule or an op refuses. A refusal may name any entity,
 * such as the storey that is locked, so the cells that cause it are found by trying ever fewer.
 */
export function decideCells(state: ModelState, writes: readonly CellWrite[], context: Context): Trial {
  if (writes.length === 0) return { decision: undefined, written: [], faults: [] };
  const whole = attempt(state, writes, context);
  if (!(whole instanceof ProblemError)) return { decision: whole, written: writes, faults: [] };
  const refused = findRefused(state.fork(), writes, context);
  const written = writes.filter((write) => !refused.has(write));
  return {
    decision: written.length > 0 ? decide(state, { ops: written.map(({ op }) => op) }, context) : undefined,
    written,
    faults: [...refused].map(([write, error]) => faultOf(write, error)),
  };
}

function attempt(state: ModelState, writes: readonly CellWrite[], context: Context): Decision | ProblemError {
  try {
    return decide(state, { ops: writes.map(({ op }) => op) }, context);
  } catch (error) {
    if (error instanceof ProblemError) return error;
    throw error;
  }
}

/** What passes is applied to `trial`, so that two rows which break a rule only together are found too. */
function findRefused(trial: ModelState, writes: readonly CellWrite[], context: Context): Map<CellWrite, ProblemError> {
  const refused = new Map<CellWrite, ProblemError>();
  const refusalOf = (some: readonly CellWrite[]): ProblemError | undefined => {
    const outcome = attempt(trial, some, context);
    if (outcome instanceof ProblemError) return outcome;
    trial.apply(outcome.result);
    return undefined;
  };
  // One cell may need another of its row, as USERDEFINED needs an ObjectType, so the refused get a second try.
  const searchRow = (row: readonly CellWrite[]): void => {
    for (const write of row.length > 1 ? row.filter((each) => refusalOf([each])) : row) {
      const error = refusalOf([write]);
      if (error) refused.set(write, error);
    }
  };
  const search = (rows: readonly CellWrite[][]): void => {
    const size = Math.ceil(rows.length / PARTS);
    for (let at = 0; at < rows.length; at += size) {
      const part = rows.slice(at, at + size);
      if (!refusalOf(part.flat())) continue;
      if (part.length === 1) searchRow(part[0]);
      else search(part);
    }
  };
  const rows = new Map<string, CellWrite[]>();
  for (const write of writes) rows.set(write.key, [...(rows.get(write.key) ?? []), write]);
  search([...rows.values()]);
  return refused;
}

function faultOf({ cell, key }: CellWrite, { problem }: ProblemError): CellFault {
  if (problem.code === "forbidden") return { cell, key, kind: "forbidden", reason: problem.detail };
  const breaksRule = problem.findings?.some(({ rule }) => !rule.startsWith("Op."));
  const kind = problem.code === "locked" ? "locked" : breaksRule ? "rule" : "bad-value";
  return { cell, key, kind, reason: breaksRule ? `${problem.findings?.[0].rule}: ${problem.detail}` : problem.detail };
}

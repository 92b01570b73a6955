import { inSlices } from "#formats";
import { resolveKey } from "#model";
import { ProblemError, problemError } from "#protocol";
import { parseQuery } from "#query";
import { queryable } from "./queryable.ts";
import type { Target } from "./target.ts";
import { NO_FINDINGS } from "./webhook-filter.ts";

export interface QueryMatch {
  readonly selected: boolean;
  /** The query takes entities of its class, whatever its filters say of this one. */
  readonly candidate: boolean;
}

const isMistake = (error: unknown): error is ProblemError =>
  error instanceof ProblemError && error.problem.mistake !== undefined;

export async function checkWhere(target: Target, where: string): Promise<void> {
  try {
    const query = parseQuery(where);
    // It would take a check of the whole model for each revision that is delivered.
    if (query.needs.findings) {
      throw problemError("bad-request", `body.filter.where: ${NO_FINDINGS}`);
    }
    const { index, facts } = await queryable(target, undefined, query);
    await inSlices(index.selectInSteps(query, facts));
  } catch (error) {
    if (!isMistake(error)) throw error;
    throw problemError("bad-request", `body.filter.where: ${error.message}`, { mistake: error.problem.mistake });
  }
}

/** One for each key. Nothing is selected where the query names a property or a revision that is not known then. */
export async function matchWhere(
  target: Target,
  revision: number,
  keys: string[],
  where: string,
): Promise<QueryMatch[]> {
  const query = parseQuery(where);
  const { host, model } = target;
  let found = await queryable(target, model.state.revision === revision ? undefined : String(revision), query);
  if (found.state.revision !== revision) found = await queryable(target, String(revision), query);
  const { state, index, facts } = found;
  const ids = keys.map((key) => resolveKey(state.graph, key) ?? -1);
  try {
    const candidates = new Set(index.candidates(query, ids, facts));
    const selected = new Set(index.filter(query, candidates, facts));
    return ids.map((id) => ({ selected: selected.has(id), candidate: candidates.has(id) }));
  } catch (err) {
    if (!isMistake(err)) throw err;
    host.environment.logger?.warn({ err, model: model.id, revision }, "a webhook's query does not fit the revision");
    return keys.map(() => ({ selected: false, candidate: true }));
  }
}

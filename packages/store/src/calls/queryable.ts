import { inSlices } from "#formats";
import type { ModelState } from "#model";
import { type Finding, ProblemError, STARTS_WITH_DATE } from "#protocol";
import {
  type Affected,
  type Query,
  type QueryFacts,
  type QueryHistory,
  QueryIndex,
  sinceTexts,
  type Uses,
} from "#query";
import { CurrentFindings } from "#validation";
import { authorsOf } from "../history/log-context.ts";
import { stateAt } from "../history/past.ts";
import { resolveRevision } from "../history/revision-names.ts";
import { entityTerm, userTerm } from "../history/terms.ts";
import type { LiveModel } from "../models/live-model.ts";
import { stateOf, type Target } from "./target.ts";

export interface Queryable {
  /** Without `at`, it is the live one, which commits change at each await. */
  readonly state: ModelState;
  readonly index: QueryIndex;
  readonly facts: QueryFacts;
}

const pastIndexes = new WeakMap<ModelState, QueryIndex>();
const pastFindings = new WeakMap<ModelState, Promise<Finding[]>>();

/** What a call needs to run `query`. Select with `inSlices(index.selectInSteps(query, facts))`. */
export async function queryable({ model }: Target, at?: string, query?: Query): Promise<Queryable> {
  const state = await stateOf(model, at);
  const index = state === model.state ? model.queries : (pastIndexes.get(state) ?? new QueryIndex(state));
  if (state !== model.state) pastIndexes.set(state, index);
  await inSlices(state.indexClasses());
  const history = query?.needs.history ? await historyOf(model, state, query) : undefined;
  const findings = query?.needs.findings ? await findingsOf(model, state) : undefined;
  return { state, index, facts: { history, findings } };
}

/** As `QueryIndex.affectedSince`, for any revision of the model. */
export async function affectedSince(
  { model }: Target,
  index: QueryIndex,
  revision: number,
  uses: Uses,
): Promise<Affected> {
  return index.affectedSince(revision, uses) ?? index.affectedBetween(await stateAt(model, revision), uses);
}

export function findingsOf(model: LiveModel, state: ModelState): Promise<Finding[]> {
  if (state === model.state) return model.findings();
  const check = async (): Promise<Finding[]> => {
    const current = new CurrentFindings(state);
    await inSlices(current.prepare());
    return inSlices(current.listInSteps());
  };
  const findings = pastFindings.get(state) ?? check();
  pastFindings.set(state, findings);
  return findings;
}

async function historyOf(model: LiveModel, state: ModelState, query: Query): Promise<QueryHistory> {
  const { postings } = model.index;
  const since = new Map<string, number>();
  for (const text of sinceTexts(query)) {
    const revision = await revisionSince(model, text);
    if (revision !== undefined) since.set(text, revision);
  }
  return {
    since,
    users: authorsOf(model),
    revisionsBy: (user) => postings.of(userTerm(user)),
    revisionsOf: (key) =>
      model.state.fields
        .keysOf(key)
        .flatMap((each) => postings.of(entityTerm("ADDED", each)).concat(postings.of(entityTerm("MODIFIED", each))))
        .filter((revision) => revision <= state.revision),
  };
}

/** "Since a day" takes that day in, where "at a day" means its end. */
async function revisionSince(model: LiveModel, text: string): Promise<number | undefined> {
  try {
    return await resolveRevision(model, /^\d{4}-\d\d-\d\d$/.test(text) ? `${text}T00:00Z` : text);
  } catch (error) {
    if (!(error instanceof ProblemError) || error.problem.status >= 500) throw error;
    const isBeforeImport = STARTS_WITH_DATE.test(text) && error.problem.code === "not-found";
    return isBeforeImport ? 1 : undefined;
  }
}

import { say } from "#messages/queries";
import { type Finding, nearMatches } from "#protocol";
import { Scalar } from "../paths/found.ts";
import type { Lookups } from "../paths/lookups.ts";
import { mistakeAt } from "../syntax/mistake.ts";
import type { Comparison, Facet, Fact, Query } from "../syntax/parse-query.ts";
import { plainTest } from "./compare.ts";

export interface QueryHistory {
  /** The revisions that changed an entity, up to the one that is queried. The import is none of them. */
  revisionsOf(key: string): readonly number[];
  readonly users: readonly string[];
  revisionsBy(user: string): readonly number[];
  /** The revision of each text of `sinceTexts`. One that names none is left out. */
  readonly since: ReadonlyMap<string, number>;
}

/** What a model's state does not hold. `Query.needs` tells which of them a query uses. */
export interface QueryFacts {
  readonly history?: QueryHistory;
  readonly findings?: readonly Finding[];
}

const SEVERITIES = ["error", "warning", "note"];

const sinceComparisons = (facets: readonly Facet[]): Comparison[] =>
  facets.flatMap((facet) => (facet.kind === "fact" && facet.fact === "changedSince" ? [facet.comparison] : []));

/** The revisions and times that a query names. */
export const sinceTexts = ({ groups }: Query): string[] =>
  sinceComparisons(groups.flat()).flatMap(({ value }) => (typeof value === "string" ? [value] : []));

/** Without the comparison's `!`. */
export function factTest(
  lookups: Lookups,
  fact: Fact,
  comparison: Comparison,
  group: readonly Facet[],
  { history, findings }: QueryFacts,
): (id: number) => boolean {
  const { place, value } = comparison;
  const plain = plainTest(lookups, comparison);
  const matches = (text: string): boolean => value === null || plain(new Scalar(text));
  if (fact === "finding") {
    if (!findings) throw mistakeAt(place, say("noFindings"));
    const having = new Set<number | null>();
    for (const { severity, kind, rule, instance, globalId } of findings) {
      if (![severity, kind, rule].some(matches)) continue;
      having.add(instance);
      if (globalId !== null) for (const id of lookups.graph.withGlobalId(globalId)) having.add(id);
    }
    if (having.size === 0 && typeof value === "string" && comparison.operator === "=") checkSeverity(comparison, value);
    return (id) => having.has(id) !== (value === null);
  }
  if (!history) throw mistakeAt(place, say("noHistory"));
  const revisionsOf = (id: number): readonly number[] => history.revisionsOf(lookups.graph.keyOf(id));
  if (fact === "changedSince") {
    const since = revisionNamed(history, comparison);
    return (id) => revisionsOf(id).some((revision) => revision > since);
  }
  // Beside `changedSince`, it asks what that user changed in that time.
  const bounds = sinceComparisons(group).filter(({ negated }) => !negated);
  const since = Math.max(0, ...bounds.map((each) => revisionNamed(history, each)));
  const theirs = new Set(history.users.filter(matches).flatMap((user) => history.revisionsBy(user)));
  return (id) => revisionsOf(id).some((revision) => revision > since && theirs.has(revision)) !== (value === null);
}

/** A rule without findings is no mistake, but `finding=errors` is. */
function checkSeverity({ place }: Comparison, value: string): void {
  const near = SEVERITIES.includes(value) || value.length < 4 ? [] : nearMatches(value, SEVERITIES);
  if (near.length > 0 && value !== "rule") throw mistakeAt(place, say("noSuchSeverity", { value }), near);
}

function revisionNamed({ since }: QueryHistory, { operator, value, place }: Comparison): number {
  if (operator !== "=") throw mistakeAt(place, say("changedSinceOperator"));
  const revision = typeof value === "string" ? since.get(value) : undefined;
  if (revision !== undefined) return revision;
  throw mistakeAt(place, say("revisionExpected"));
}

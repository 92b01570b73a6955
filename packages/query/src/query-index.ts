import { atOnce, type Steps } from "#formats";
import { type CommitResult, type ModelState, resolveKey } from "#model";
import { dependentsOf, readsFar, type Uses } from "./changes/affected.ts";
import { type CommitEffect, effectBetween, effectOf } from "./changes/commit-effect.ts";
import { checkPath, checkQuery } from "./check-names.ts";
import { Lookups } from "./paths/lookups.ts";
import { type Reading, read } from "./paths/reading.ts";
import type { QueryFacts } from "./selection/facts.ts";
import { Plan, union } from "./selection/plan.ts";
import type { ColumnPath } from "./syntax/parse-path.ts";
import type { Filter, Query } from "./syntax/parse-query.ts";

export interface Affected {
  /** Ascending: the instances whose selection or values may differ. */
  readonly ids: number[];
  /** Keys that named something then, and name nothing now. */
  readonly deleted: string[];
}

/** How many instance numbers the effects of past commits may hold together. */
const MAX_REMEMBERED = 100_000;
/** What the empty sets of one effect take, in the same measure. */
const EFFECT_OVERHEAD = 40;
const BYTES_PER_REMEMBERED = 32;

const sizeOf = ({ touched, retied, targets, sets, deleted }: CommitEffect): number =>
  EFFECT_OVERHEAD + touched.size + retied.size + targets.size + sets.size + deleted.length;

/** Answers queries and reads paths on one model. It decodes what they need when they first need it. */
export class QueryIndex {
  private known: Lookups;
  private revision: number;
  /** Of the latest commits, oldest first. */
  private effects: CommitEffect[] = [];
  private remembered = 0;
  private readonly checked = new WeakMap<Query, Set<Filter>>();

  constructor(readonly state: ModelState) {
    this.known = new Lookups(state);
    this.revision = state.revision;
  }

  /** About how much memory it takes. */
  get bytes(): number {
    return this.known.bytes + this.remembered * BYTES_PER_REMEMBERED;
  }

  /** For this package. An index that missed a commit starts again. */
  get lookups(): Lookups {
    if (this.revision !== this.state.revision) {
      this.known = new Lookups(this.state);
      this.revision = this.state.revision;
      this.effects = [];
      this.remembered = 0;
    }
    return this.known;
  }

  /** Call it just before the state applies the commit. */
  advance(result: CommitResult): void {
    const { lookups, state } = this;
    const { after, touched } = state.transitionOf(result);
    const effect = effectOf(state.graph, after, touched);
    lookups.forget(effect);
    this.revision = result.revision;
    this.effects.push(effect);
    this.remembered += sizeOf(effect);
    while (this.remembered > MAX_REMEMBERED) this.remembered -= sizeOf(this.effects.shift() as CommitEffect);
  }

  /** Instance numbers, ascending. */
  select(query: Query, facts: QueryFacts = {}): number[] {
    return atOnce(this.selectInSteps(query, facts));
  }

  /** Commits may land between the steps. The result is that of the revision at the last one. */
  *selectInSteps(query: Query, facts: QueryFacts = {}): Steps<number[]> {
    yield* this.state.indexClasses();
    if (!this.checked.has(query)) this.checked.set(query, yield* checkQuery(this.lookups, query));
    const { revision } = this.state;
    const ids = yield* this.plan(query, facts).select();
    if (revision === this.state.revision) return [...ids];
    const affected = this.affectedSince(revision, { query });
    if (!affected) return this.select(query, facts);
    const stale = new Set(affected.ids);
    const kept = ids.filter((id) => !stale.has(id) && this.state.graph.has(id));
    return [...union(kept, this.filter(query, affected.ids, facts))];
  }

  /** Those of `ids` that the query selects, in their order. */
  filter(query: Query, ids: Iterable<number>, facts: QueryFacts = {}): number[] {
    const plan = this.plan(query, facts);
    return [...ids].filter((id) => plan.selects(id));
  }

  /** Those of `ids` that the query names by class or GlobalId, whatever its filters say of them. */
  candidates(query: Query, ids: Iterable<number>, facts: QueryFacts = {}): number[] {
    const plan = this.plan(query, facts);
    return [...ids].filter((id) => plan.considers(id));
  }

  /** Throws if the path is mistaken. The function reads the state as it is at each call. */
  reader(path: ColumnPath): (id: number) => Reading {
    atOnce(checkPath(this.lookups, path));
    return (id) => read(this.lookups, id, path);
  }

  /** Undefined if the index has not followed every commit since then: use `affectedBetween`. */
  affectedSince(revision: number, uses: Uses = {}): Affected | undefined {
    const count = this.state.revision - revision;
    if (this.revision !== this.state.revision && count !== 0) return undefined;
    if (count < 0 || count > this.effects.length) return undefined;
    return this.affectedBy(this.effects.slice(this.effects.length - count), uses);
  }

  /** Since another state of the same model. It costs what the two have edited. */
  affectedBetween(earlier: ModelState, uses: Uses = {}): Affected {
    return this.affectedBy([effectBetween(earlier, this.state)], uses);
  }

  private affectedBy(effects: readonly CommitEffect[], uses: Uses): Affected {
    const { lookups } = this;
    const { graph } = lookups;
    // A former key still finds its entity, but no row goes by it any more.
    const isGone = (key: string): boolean => {
      const id = resolveKey(graph, key);
      return id === undefined || graph.formerKeys(id).includes(key);
    };
    const deleted = [...new Set(effects.flatMap((effect) => effect.deleted))].filter(isGone);
    if (effects.length === 0) return { ids: [], deleted };
    const reached = readsFar(graph.schema, uses) ? undefined : dependentsOf(graph, effects);
    if (reached) return { ids: [...reached].filter((id) => graph.has(id)).sort((a, b) => a - b), deleted };
    const classes = (uses.query?.groups.flat() ?? []).flatMap((facet) =>
      facet.kind === "class" ? facet.name.text : [],
    );
    return { ids: [...["IfcRoot", ...classes].map((name) => lookups.idsOf(name)).reduce(union)], deleted };
  }

  private plan(query: Query, facts: QueryFacts): Plan {
    const properties = this.checked.get(query) ?? atOnce(checkQuery(this.lookups, query));
    this.checked.set(query, properties);
    return new Plan(this.lookups, query, facts, properties);
  }
}

import type { Steps } from "#formats";
import { resolveKey } from "#model";
import type { Lookups } from "../paths/lookups.ts";
import { type Facet, type Filter, isSource, type Query, type Source } from "../syntax/parse-query.ts";
import { DEFAULT_CLASSES } from "../syntax/schema-names.ts";
import type { QueryFacts } from "./facts.ts";
import { type Predicate, predicateOf } from "./filters.ts";

type Stage =
  | { readonly kind: "add"; readonly ids: () => readonly number[]; readonly test: Predicate }
  | { readonly kind: "keep"; readonly test: Predicate };

const ENTITIES_PER_STEP = 128;

/** Of two ascending lists. */
export function union(a: readonly number[], b: readonly number[]): readonly number[] {
  if (a.length === 0 || b.length === 0) return a.length === 0 ? b : a;
  const all: number[] = [];
  let j = 0;
  for (const id of a) {
    for (; j < b.length && b[j] <= id; j++) if (b[j] < id) all.push(b[j]);
    all.push(id);
  }
  return all.concat(b.slice(j));
}

/** A query made ready for a model. It holds until the next commit. */
export class Plan {
  private readonly groups: Stage[][];

  constructor(
    private readonly lookups: Lookups,
    query: Query,
    facts: QueryFacts,
    properties: ReadonlySet<Filter>,
  ) {
    this.groups = query.groups.map((group) => {
      const stageOf = (facet: Facet): Stage =>
        isSource(facet)
          ? this.sourceStage(facet)
          : { kind: "keep", test: predicateOf(lookups, facet, group, facts, properties.has(facet)) };
      const defaults = isSource(group[0]) ? [] : DEFAULT_CLASSES.map((name) => this.classStage(name));
      return [...defaults, ...group.map(stageOf)];
    });
  }

  *select(): Steps<readonly number[]> {
    let selected: readonly number[] = [];
    for (const stages of this.groups) {
      let ids: readonly number[] = [];
      for (const stage of stages) {
        if (stage.kind === "add") ids = union(ids, stage.ids());
        else {
          const kept: number[] = [];
          for (let from = 0; from < ids.length; from += ENTITIES_PER_STEP) {
            keep(ids, from, stage.test, kept);
            yield;
          }
          ids = kept;
        }
        yield;
      }
      selected = union(selected, ids);
    }
    return selected;
  }

  selects(id: number): boolean {
    return this.groups.some((stages) =>
      stages.reduce((isIn, { kind, test }) => (kind === "add" ? isIn || test(id) : isIn && test(id)), false),
    );
  }

  /** Whether a group starts from the instance, whatever its filters then say. */
  considers(id: number): boolean {
    return this.groups.some((stages) => stages.some(({ kind, test }) => kind === "add" && test(id)));
  }

  private sourceStage({ kind, name, negated }: Source): Stage {
    const stage = kind === "class" ? this.classStage(name.text) : this.instanceStage(name.text);
    return negated ? { kind: "keep", test: (id) => !stage.test(id) } : stage;
  }

  private classStage(written: string): Stage {
    const { lookups } = this;
    const name = lookups.graph.schema.findClass(written)?.name ?? written;
    return { kind: "add", ids: () => lookups.idsOf(name), test: (id) => lookups.isA(id, name) };
  }

  private instanceStage(globalId: string): Stage {
    const { graph } = this.lookups;
    const holders = graph.withGlobalId(globalId);
    const ids = holders.length > 0 ? holders.toSorted((a, b) => a - b) : [resolveKey(graph, globalId) ?? []].flat();
    return { kind: "add", ids: () => ids, test: (id) => ids.includes(id) };
  }
}

function keep(ids: readonly number[], from: number, test: Predicate, kept: number[]): void {
  const end = Math.min(from + ENTITIES_PER_STEP, ids.length);
  for (let at = from; at < end; at++) if (test(ids[at])) kept.push(ids[at]);
}

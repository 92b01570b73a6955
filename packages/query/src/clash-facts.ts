import { eachInSteps, type Steps } from "#formats";
import { globalIdOf, isA, jointsOf, nearestOfClass, shapedProducts, textOf, withParts, withWholes } from "#model";
import { ProblemError } from "#protocol";
import type { QueryIndex } from "./query-index.ts";
import type { QueryFacts } from "./selection/facts.ts";
import type { Query } from "./syntax/parse-query.ts";

/** What a clash test needs to know of an element, apart from its body. */
export interface ElementFacts {
  readonly key: string;
  readonly instance: number;
  readonly type: string;
  readonly name: string | null;
  /** Its name. */
  readonly storey: string | null;
  /** The positions of the queries that select it, or a whole that it is a part of. */
  readonly selectedBy: number[];
  /** For `meantToTouch`. */
  readonly joints: number[];
}

export interface ClashFacts {
  /** Never an opening. */
  readonly elements: ElementFacts[];
  /** For each query, why it does not fit this model, in which it then selects nothing. */
  readonly mistakes: (string | null)[];
}

/**
 * Of the products with a body that any query selects. With `among`, of those instances and their parts, selected or not.
 * The index's state must not change between the steps.
 */
export function* clashFacts(
  index: QueryIndex,
  queries: readonly { readonly query: Query; readonly facts?: QueryFacts }[],
  among?: Iterable<number>,
): Steps<ClashFacts> {
  const { graph } = index.state;
  const asked = among && withParts(graph, among);
  const products = asked && shapedProducts(graph, asked);
  const wholes = products && new Set(products.flatMap(({ instance }) => withWholes(graph, instance)));
  const mistakes: ClashFacts["mistakes"] = queries.map(() => null);
  const selections: Set<number>[] = [];
  for (const [at, { query, facts }] of queries.entries()) {
    try {
      selections.push(new Set(wholes ? index.filter(query, wholes, facts) : yield* index.selectInSteps(query, facts)));
    } catch (error) {
      if (!(error instanceof ProblemError) || error.problem.mistake === undefined) throw error;
      mistakes[at] = error.message;
      selections.push(new Set());
    }
  }
  const takesPart = queries.map(({ query, facts }) => partTest(index, query, facts));
  const elements: ElementFacts[] = [];
  const ids =
    products?.map(({ instance }) => instance) ??
    withParts(
      graph,
      selections.flatMap((each) => [...each]),
    );
  yield* eachInSteps(ids, (id) => {
    const product = shapedProducts(graph, [id]).at(0);
    if (!product || product.kind === "opening") return;
    const standsFor = withWholes(graph, id);
    const selectedBy = selections.flatMap((selected, at) =>
      selected.has(id) || (standsFor.some((each) => selected.has(each)) && takesPart[at](id, standsFor)) ? [at] : [],
    );
    if (!asked && selectedBy.length === 0) return;
    const storey = nearestOfClass(graph, id, "IfcBuildingStorey");
    elements.push({
      key: product.key,
      instance: id,
      type: product.type,
      name: textOf(graph, id, "Name") ?? null,
      storey: storey === undefined ? null : (textOf(graph, storey, "Name") ?? null),
      selectedBy,
      joints: jointsOf(graph, id),
    });
  });
  return { elements, mistakes };
}

/** Whether a part goes with its selected whole. It does not in a group that takes it away, as `IfcElement, ! IfcMember` does. */
function partTest(index: QueryIndex, query: Query, facts?: QueryFacts): (part: number, wholes: number[]) => boolean {
  const { graph } = index.state;
  const groups = query.groups.map((group) => ({ ...query, groups: [group] }));
  const takesAway = (group: Query, part: number): boolean =>
    group.groups[0].some((facet) => {
      if (facet.kind === "instance") return facet.negated && facet.name.text === globalIdOf(graph, part);
      return (
        facet.kind === "class" && facet.negated && isA(graph, part, graph.schema.findClass(facet.name.text)?.name ?? "")
      );
    });
  return (part, wholes) => {
    const keeping = groups.filter((group) => !takesAway(group, part));
    return keeping.length === groups.length || keeping.some((group) => index.filter(group, wholes, facts).length > 0);
  };
}

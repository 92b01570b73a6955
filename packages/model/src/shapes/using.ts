import type { Steps } from "#formats";
import { type KeyedGraph, resolveKey } from "../graphs/keyed-graph.ts";
import { productsUsing } from "../reading/users.ts";

/** The keys of the products that stand for an instance in a tree or a view: itself, or those that use it. */
export function* keysUsing(graph: KeyedGraph, key: string, limit: number): Steps<string[]> {
  const id = resolveKey(graph, key);
  const products = yield* productsUsing(graph, id === undefined ? [] : [id]);
  return products.slice(0, limit).map((product) => graph.keyOf(product));
}

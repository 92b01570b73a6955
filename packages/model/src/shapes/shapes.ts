import type { Shapes, ShapesRequest } from "#protocol";
import { resolveKey } from "../graphs/keyed-graph.ts";
import type { ModelState } from "../state.ts";
import { withDependents } from "./dependents.ts";
import { excerpt } from "./excerpt.ts";
import { storeyLevels } from "./levels.ts";
import { shapedProducts } from "./products.ts";

/** Past this an export is cheaper, since it copies bytes where an excerpt decodes and writes them. */
const MAX_EXCERPT_INSTANCES = 100_000;

/** What a viewer needs to draw a model, or to draw some of it again. */
export function readShapes({ graph, revision }: ModelState, { keys, dependents }: ShapesRequest): Shapes {
  const storeys = storeyLevels(graph);
  if (!keys) return { revision, storeys, products: shapedProducts(graph) };
  const named = new Set(keys.flatMap((key) => resolveKey(graph, key) ?? []));
  const products = shapedProducts(graph, dependents ? withDependents(graph, named) : named);
  const instances = products.map(({ instance }) => instance);
  return { revision, storeys, products, file: excerpt(graph, instances, MAX_EXCERPT_INSTANCES) };
}

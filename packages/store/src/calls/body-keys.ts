import { atOnce } from "#formats";
import { productsUsing, resolveKey, withParts } from "#model";
import { stateOf, type Target } from "./target.ts";

/**
 * For each list of keys or GlobalIds, the keys of the products that show them: a stair is shown by its flights, and a
 * type by its occurrences. Those that the model lacks are passed over.
 */
export async function bodyKeys(
  { model }: Target,
  lists: readonly (readonly string[])[],
  at?: string,
): Promise<string[][]> {
  const { graph } = await stateOf(model, at);
  return lists.map((keys) => {
    const ids = keys.flatMap((key) => resolveKey(graph, key) ?? []);
    return [...withParts(graph, atOnce(productsUsing(graph, ids)))].map((id) => graph.keyOf(id));
  });
}

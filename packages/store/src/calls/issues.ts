import { eachInSteps, inSlices } from "#formats";
import { resolveKey } from "#model";
import type { Target } from "./target.ts";

/** For each name of an instance: the key that it has now, or null if the model has no such instance. */
export async function presentKeys({ model }: Target, names: readonly string[]): Promise<(string | null)[]> {
  const keys: (string | null)[] = [];
  const look = (name: string): void => {
    const { graph } = model.state;
    const id = resolveKey(graph, name);
    keys.push(id === undefined ? null : graph.keyOf(id));
  };
  await inSlices(eachInSteps(names, look));
  return keys;
}

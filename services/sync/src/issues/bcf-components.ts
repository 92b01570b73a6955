import { isGlobalId } from "#model";
import type { IssueElement } from "#protocol";
import type { ServiceStore } from "#store";

/** The project's elements that have these GlobalIds, or had them before. Several models may hold the same one. */
export async function elementsByGlobalId(
  store: ServiceStore,
  project: string,
  globalIds: readonly string[],
): Promise<Map<string, IssueElement[]>> {
  // Any other text could be taken for an instance's number.
  const asked = [...new Set(globalIds)].filter(isGlobalId);
  const found = new Map<string, IssueElement[]>();
  for (const { id, archived } of asked.length > 0 ? store.catalog.modelsOf(project) : []) {
    if (archived) continue;
    for (const [place, key] of (await store.models.handle(id).call("presentKeys", asked)).entries()) {
      if (key !== null) found.set(asked[place], [...(found.get(asked[place]) ?? []), { model: id, key }]);
    }
  }
  return found;
}

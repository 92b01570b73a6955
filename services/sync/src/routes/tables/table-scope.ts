import { type ModelEntry, modelsAtMilestone, type ServiceStore } from "#store";
import type { Principal } from "../../access.ts";

/** The models that a table is over, and what to call its file. */
export interface TableScope {
  readonly models: readonly ModelEntry[];
  readonly title: string;
  readonly isProject: boolean;
  /** The id of the branch that is read, of the only model. */
  readonly branch?: string;
}

/**
 * What `choose` picks among the project's models, or among a milestone's if `at` names one. Without it, that is all of
 * the milestone's, or all that are not archived.
 */
export async function tableModels(
  store: ServiceStore,
  role: Principal["role"],
  project: string,
  at: string | undefined,
  choose?: (models: readonly ModelEntry[]) => readonly ModelEntry[],
): Promise<readonly ModelEntry[]> {
  const pinned = await modelsAtMilestone(store, project, at, role);
  if (!choose) return pinned ?? store.catalog.activeModelsOf(project);
  return [...new Set(choose(pinned ?? store.catalog.modelsOf(project)))];
}

import { say } from "#messages/webhooks";
import { ProblemError, type WebhookFilter } from "#protocol";
import type { ServiceStore } from "#store";
import { checkProjectFilter, checkServerFilter, type Subscription } from "#store";

export async function checkFilter(
  store: ServiceStore,
  { model, project }: Pick<Subscription, "model" | "project">,
  filter: WebhookFilter,
): Promise<{ filter: WebhookFilter; warning?: string }> {
  if (project) return { filter: checkProjectFilter(filter), warning: await misfitOf(store, project, filter) };
  if (model === null) return { filter: checkServerFilter(filter) };
  return store.models.handle(model).call("checkWebhookFilter", filter);
}

/** Only a warning, since a model that the query fits may join later. */
async function misfitOf(store: ServiceStore, project: string, { where }: WebhookFilter): Promise<string | undefined> {
  let warning: string | undefined;
  for (const { id } of where === undefined ? [] : store.catalog.modelsOf(project)) {
    try {
      await store.models.handle(id).call("checkWebhookFilter", { where });
      return undefined;
    } catch (error) {
      if (!(error instanceof ProblemError && error.problem.mistake)) throw error;
      warning ??= say("fitsNoModel", { Cause: error.message });
    }
  }
  return warning;
}

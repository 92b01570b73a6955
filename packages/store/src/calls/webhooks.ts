import { inSlices } from "#formats";
import { type Whereabouts, whereabouts as whereaboutsIn } from "#model";
import type { WebhookFilter } from "#protocol";
import { stateAt } from "../history/past.ts";
import type { Target } from "./target.ts";
import { checkModelFilter } from "./webhook-filter.ts";
import { filterWarningOf } from "./webhook-warning.ts";

export async function checkWebhookFilter(
  { model }: Target,
  given: WebhookFilter,
): Promise<{ filter: WebhookFilter; warning?: string }> {
  const filter = checkModelFilter(given, model.state);
  return { filter, warning: await inSlices(filterWarningOf(filter, model.state)) };
}

/** For each key, where its entity was at a revision. */
export async function whereabouts(
  { model }: Target,
  revision: number,
  keys: string[],
): Promise<(Whereabouts | undefined)[]> {
  const { graph } = model.state.revision === revision ? model.state : await stateAt(model, revision);
  return keys.map((key) => whereaboutsIn(graph, key));
}

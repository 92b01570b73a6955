import { inSlices } from "#formats";
import { type Whereabouts, whereabouts as whereaboutsIn } from "#model";
import type { WebhookFilter } from "#protocol";
import { stateAt } from "../history/past.ts";
import type { Target } from "./target.ts";
import { checkModelFilter } from "./webhook-filter.ts";
import { filterWarningOf } from "./webhook-warning.ts";
import { checkWhere, matchWhere, type QueryMatch } from "./webhook-where.ts";

export async function checkWebhookFilter(
  target: Target,
  given: WebhookFilter,
): Promise<{ filter: WebhookFilter; warning?: string }> {
  const { model } = target;
  const filter = checkModelFilter(given, model.state);
  if (filter.where !== undefined) await checkWhere(target, filter.where);
  return { filter, warning: await inSlices(filterWarningOf(filter, model.state)) };
}

/** For each key, where its entity was at a revision. */
export async function whereabouts(
  target: Target,
  revision: number,
  keys: string[],
  where?: string,
): Promise<((Whereabouts & Partial<QueryMatch>) | undefined)[]> {
  const { model } = target;
  const matches = where === undefined ? [] : await matchWhere(target, revision, keys, where);
  const { graph } = model.state.revision === revision ? model.state : await stateAt(model, revision);
  return keys.map((key, at) => {
    const place = whereaboutsIn(graph, key);
    return place && { ...place, ...matches[at] };
  });
}

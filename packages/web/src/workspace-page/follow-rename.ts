import type { Client } from "#client";
import { misses } from "../app/api.ts";
import { go, modelRoute, route, shown } from "../app/route.ts";
import { listModels } from "../models/use-models.ts";

/**
 * The socket stays with a model that is renamed, but the tree, the view and the panels ask for it by name. When they
 * miss it, it is opened again under its new name. Returns the function that stops this.
 */
export function followRename(client: Client, model: string): () => void {
  const before = misses.peek();
  let asking = false;
  return misses.subscribe(async (count) => {
    if (count === before || asking) return;
    asking = true;
    const now = (await listModels().catch(() => [])).find(({ id }) => id === client.modelId);
    asking = false;
    const here = route.peek();
    if (!now || now.model === model || client.state === "closed" || here.page !== "model") return;
    go(modelRoute(now.model, here, shown.peek()), { replace: true });
  });
}

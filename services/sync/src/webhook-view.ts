import type { Webhook, WebhookAttempt } from "#protocol";
import { type Catalog, type DeliveryState, progressAt, type Subscription } from "#store";

/** A subscription and how far its delivery has come. It holds no secret. */
export function webhookView(catalog: Catalog, deliveries: DeliveryState, subscription: Subscription): Webhook {
  const { id, model, url, description, filter, created, paused, halted = null, after } = subscription;
  const { revision, failures, nextAttempt, attempts } = deliveries.progress[id] ?? progressAt(after);
  const stopped = halted === "gone" ? "disabled" : "paused";
  const running = failures > 0 ? "retrying" : "active";
  return {
    id,
    model: model === null ? null : (catalog.findModelById(model)?.name ?? null),
    url: withoutPassword(url),
    description,
    filter,
    created,
    paused,
    halted,
    state: paused ? stopped : running,
    delivered: revision,
    failures,
    nextAttempt: paused ? null : nextAttempt,
    lastAttempt: attempts[0] ?? null,
    overlapUntil: catalog.webhooks.overlapOf(id),
  };
}

export function withoutPassword(text: string): string {
  const url = new URL(text);
  return url.password ? Object.assign(url, { password: "***" }).href : text;
}

/** A key to page by. Tries that began in the same millisecond are told apart by what they were for. */
export function newestFirst({ time, revision, attempt, eventId, requestId = "" }: WebhookAttempt): string {
  const falling = [Date.parse(time), revision ?? 0, attempt].map((number) => Number.MAX_SAFE_INTEGER - number);
  return [...falling.map((number) => number.toString(36)), eventId, requestId].join("_");
}

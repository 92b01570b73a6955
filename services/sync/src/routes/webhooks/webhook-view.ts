import type { Webhook, WebhookAttempt } from "#protocol";
import { type Catalog, type DeliveryState, laneOf, progressAt, type Subscription } from "#store";

/** A subscription and how far its delivery has come. It holds no secret. */
export function webhookView(catalog: Catalog, deliveries: DeliveryState, subscription: Subscription): Webhook {
  const { id, model, url, description, filter, created, paused, halted = null, after, project, manager } = subscription;
  const main = deliveries.progress[id] ?? progressAt(after);
  const lanes =
    project || subscription.branchStart
      ? Object.entries(deliveries.progress).filter(([key]) => laneOf(key).subscription === id)
      : [];
  const { failures, nextAttempt } = lanes.reduce(
    (worst, [, each]) => (each.failures > worst.failures ? each : worst),
    main,
  );
  const revisionOf = (model: string): number =>
    lanes.findLast(([key]) => laneOf(key).lane === model)?.[1].revision ?? subscription.starts?.[model] ?? 0;
  const stopped = halted === "gone" ? "disabled" : "paused";
  const running = failures > 0 ? "retrying" : "active";
  return {
    id,
    model: model === null ? null : (catalog.findModelById(model)?.name ?? null),
    project,
    manager: manager?.user,
    url: withoutPassword(url),
    description,
    filter,
    created,
    paused,
    halted,
    state: paused ? stopped : running,
    delivered: project ? 0 : main.revision,
    revisions: project
      ? Object.fromEntries(catalog.modelsOf(project).map(({ id, name }) => [name, revisionOf(id)]))
      : undefined,
    failures,
    nextAttempt: paused ? null : nextAttempt,
    lastAttempt: main.attempts[0] ?? null,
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

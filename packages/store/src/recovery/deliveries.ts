import { say } from "#messages/recovery";
import type { Catalog } from "../catalog/catalog.ts";
import { DELIVERY_STREAM, Deliveries } from "../deliveries/deliveries.ts";
import {
  applyDeliveryRecord,
  checkpointOf,
  type DeliveryRecord,
  type DeliveryState,
  decodeDelivery,
  encodeDelivery,
  laneOf,
} from "../deliveries/delivery-state.ts";
import type { Environment } from "../environment.ts";
import { ignoreDamage, repairOf } from "./remains.ts";
import type { RecoveryStep } from "./step.ts";

/** A lost position costs nothing but events that are sent again. */
export async function recoverDeliveries({ log }: Environment): Promise<RecoveryStep[]> {
  if (await new Deliveries(log).read().catch(ignoreDamage)) return [];
  const known = await new Deliveries(log).saved();
  const saved = known.position;
  for await (const { position, data } of repairOf(log).survivors(DELIVERY_STREAM)) {
    try {
      if (position > saved) applyDeliveryRecord(known, decodeDelivery<DeliveryRecord>(data));
    } catch (error) {
      ignoreDamage(error);
    }
  }
  await startAnew(log, known);
  return [{ outcome: "mended", detail: say("webhooksResume") }];
}

/** A webhook that is ahead of a model or a branch that was cut would pass over the next commits. */
export async function rewindWebhooks({ log }: Environment, catalog: Catalog, id: string, to: number): Promise<void> {
  const state = await new Deliveries(log).read();
  const webhooks = catalog.webhooks.list().filter(({ model }) => model === id);
  const ahead = Object.entries(state.progress)
    .filter(([key]) => laneOf(key).lane === id || webhooks.some((webhook) => webhook.id === key))
    .flatMap(([, progress]) => (progress.revision > to ? progress : []));
  for (const progress of ahead) progress.revision = to;
  if (ahead.length > 0) await startAnew(log, state);
  for (const webhook of webhooks.filter(({ after }) => after > to)) {
    await catalog.record(undefined, () => ({ kind: "webhook-updated", webhook: { ...webhook, after: to } }));
  }
  for (const webhook of catalog.webhooks.list()) {
    const { branchStart: old } = webhook;
    if (!old || (old.revisions[id] ?? 0) <= to) continue;
    const branchStart = { ...old, revisions: { ...old.revisions, [id]: to } };
    await catalog.record(undefined, () => ({ kind: "webhook-updated", webhook: { ...webhook, branchStart } }));
  }
  for (const webhook of catalog.webhooks.list().filter(({ starts }) => (starts?.[id] ?? 0) > to)) {
    const starts = { ...webhook.starts, [id]: to };
    await catalog.record(undefined, () => ({ kind: "webhook-updated", webhook: { ...webhook, starts } }));
  }
}

async function startAnew(log: Environment["log"], state: DeliveryState): Promise<void> {
  const requests = state.requests.map((request): DeliveryRecord => ({ kind: "request", request }));
  await repairOf(log).dropSnapshot(DELIVERY_STREAM);
  await repairOf(log).rewrite(DELIVERY_STREAM, 0, [...requests, checkpointOf(state)].map(encodeDelivery));
}

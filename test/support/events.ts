import { readFileSync } from "node:fs";
import { jetstream, jetstreamManager } from "@nats-io/jetstream";
import { Ajv2020 } from "ajv/dist/2020.js";
import { vi } from "vitest";
import type { Nats } from "#log";

export const EVENT_SCHEMA = JSON.parse(
  readFileSync(new URL("../../docs/schemas/event-v1.json", import.meta.url), "utf8"),
);
export const isEvent = new Ajv2020({ allowUnionTypes: true }).compile(EVENT_SCHEMA);

export async function eventCount(nats: Nats): Promise<number> {
  const manager = await jetstreamManager(nats.connection);
  return manager.streams.info("IFCSYNC_EVENTS").then(
    ({ state }) => state.messages,
    () => 0,
  );
}

/** All of the public stream once it holds `least` messages, each checked against the published schema. */
export async function readEvents(nats: Nats, least: number) {
  await vi.waitUntil(async () => (await eventCount(nats)) >= least, { timeout: 90_000, interval: 50 });
  const consumer = await jetstream(nats.connection).consumers.get("IFCSYNC_EVENTS");
  const events = [];
  for await (const message of await consumer.consume({ max_messages: 1000 })) {
    const event = JSON.parse(message.string());
    if (!isEvent(event)) throw new Error(`${message.string()} breaks the schema: ${JSON.stringify(isEvent.errors)}`);
    events.push({ ...JSON.parse(message.string()), subject: message.subject, bytes: message.data.length });
    if (message.info.pending === 0) break;
  }
  return events;
}

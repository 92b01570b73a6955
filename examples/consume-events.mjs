// Prints ifcsync's public events as JSON lines, from the first on, and then as they come. See docs/webhooks.md.
//   node examples/consume-events.mjs [--model ID] [--class IfcWall] [--action MODIFIED] [--durable NAME]
import { parseArgs } from "node:util";
import { jetstream, jetstreamManager } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";

const STREAM = "IFCSYNC_EVENTS";
const any = { type: "string", default: "*" };
const { values } = parseArgs({ options: { model: any, class: any, action: any, durable: { type: "string" } } });
for (const [name, value] of Object.entries(values)) {
  if (/^(\*|[\w-]+)$/.test(value)) continue;
  console.error(`--${name} takes letters, digits, _ and -, and ${JSON.stringify(value)} has others.`);
  process.exit(2);
}
const subject = `ifcsync.events.v1.${values.model}.${values.class}.${values.action}`;

const connection = await connect({
  servers: process.env.NATS_URL ?? "127.0.0.1:4222",
  user: process.env.NATS_USER,
  pass: process.env.NATS_PASSWORD,
  // The only replies that the `events` user of infra/nats.conf may hear.
  inboxPrefix: "_INBOX_events",
  maxReconnectAttempts: -1,
});

// The server remembers a durable consumer's place. One message at a time keeps the order through redeliveries.
if (values.durable) {
  const manager = await jetstreamManager(connection, { checkAPI: false });
  const settings = {
    durable_name: values.durable,
    filter_subject: subject,
    ack_policy: "explicit",
    max_ack_pending: 1,
  };
  await manager.consumers.add(STREAM, settings);
}
const consumer = await jetstream(connection).consumers.get(STREAM, values.durable ?? { filter_subjects: subject });

for await (const message of await consumer.consume()) {
  console.log(JSON.stringify(message.json()));
  if (values.durable) message.ack();
}

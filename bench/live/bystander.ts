// Edits at a steady rate without waiting for answers, so that a stall counts once for every edit that it delays.
import { on } from "node:events";
import { connect } from "#client";

const INTERVAL_MS = 10;

const [server, token] = process.argv.slice(2);
const client = await connect({ server, model: "bench", token });
const { entities } = await client.search({ type: "IfcElement", limit: 100 });
if (entities.length === 0) throw new Error("The smallest model has no element to edit.");
for (const { key } of entities) await client.load(key);

let count = 0;
let edits: Promise<number>[] = [];
setInterval(() => {
  const start = performance.now();
  const { key } = entities[count++ % entities.length];
  edits.push(client.set(key, "Name", `Edit ${count}`).then(() => performance.now() - start));
}, INTERVAL_MS);

// Each question is answered with the delays of the edits made since the one before.
process.send?.([]);
for await (const _ of on(process, "message")) {
  const made = edits;
  edits = [];
  process.send?.(await Promise.all(made));
}

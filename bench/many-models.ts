import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { openLevelLog } from "#log";
import { Store } from "#store";
import { heldBytes } from "./held-bytes.ts";
import { ownPeakMemory } from "./peak-memory.ts";

// Copies of the file on stdin, in a process of its own. Takes their number and a budget in bytes, and prints MB.
const [count, memoryBudget] = process.argv.slice(2).map(Number);
const author = { user: "editor-a", application: "ifcsync-bench" };

const file = await buffer(process.stdin);
const folder = await mkdtemp(join(tmpdir(), "ifcsync-bench-"));
const log = await openLevelLog(folder);
const store = await Store.open(log, { memoryBudget });
try {
  const before = await heldBytes();
  const names = Array.from({ length: count }, (_, at) => `model-${at}`);
  for (const name of names) await store.importModel({ name, bytes: Buffer.from(file), author });
  for (const name of names) {
    const model = await store.model(name);
    const [{ key }] = model.state.entities({ type: "IfcProject", limit: 1 }).entities;
    await model.commit({ ops: [{ op: "set", id: key, attribute: "Name", value: name }] }, author);
  }
  const growth = ((await heldBytes()) - before) / 1e6;
  console.log(JSON.stringify({ growth, peak: ownPeakMemory() }));
} finally {
  await store.close();
  await log.close();
  await rm(folder, { recursive: true });
}

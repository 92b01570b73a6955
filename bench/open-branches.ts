import { randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { Node } from "../packages/cli/src/serving/node.ts";
import { EDITS, editsOf, elementsToEdit } from "./branch-edits.ts";
import { heldBytes } from "./held-bytes.ts";

// Branches of the file on stdin, in a server without workers, so that one heap holds all. Takes their number, and prints MB.
const names = Array.from({ length: Number(process.argv[2]) }, (_, at) => `branch-${at}`);
const data = await mkdtemp(join(tmpdir(), "ifcsync-bench-"));
const node = await Node.open({ data, workers: 0 });
try {
  const adminToken = randomUUID();
  const url = await node.listen({ host: "127.0.0.1", port: 0, adminToken });
  const ask = async <Answer>(method: string, path: string, json?: object): Promise<Answer> => {
    const headers = { authorization: `Bearer ${adminToken}` };
    const response = await fetch(`${url}/v1/models/bench${path}`, { method, headers, body: JSON.stringify(json) });
    if (!response.ok) throw new Error(`${method} ${path} answered ${response.status}: ${await response.text()}`);
    return (await response.json()) as Answer;
  };

  const empty = await heldBytes();
  const author = { user: "editor-a", application: "ifcsync-bench" };
  await node.store.importModel({ name: "bench", bytes: await buffer(process.stdin), author });
  const keys = await elementsToEdit((path) => ask("GET", path), EDITS);
  await ask("POST", "/commits", { ops: editsOf(keys, "main") });
  await ask("GET", "/findings?limit=1");
  const alone = await heldBytes();

  for (const name of names) {
    await ask("POST", "/branches", { name });
    await ask("POST", `/commits?branch=${name}`, { ops: editsOf(keys.slice(0, 1), `${name} first`) });
  }
  const opened = await heldBytes();
  for (const name of names) await ask("POST", `/commits?branch=${name}`, { ops: editsOf(keys, name) });
  const edited = await heldBytes();
  console.log(
    JSON.stringify({ model: (alone - empty) / 1e6, opened: (opened - alone) / 1e6, edited: (edited - alone) / 1e6 }),
  );
} finally {
  await node.stop();
  await rm(data, { recursive: true });
}

// Fills the data folder argv[2], writes what was acknowledged beside it, and ends as argv[3] says: "closed" or "killed".
import { hash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Level } from "level";
import { openLevelLog } from "#log";
import { backupItems, Store } from "#store";
import { stepFile } from "../models/building.ts";

const [folder, ending] = process.argv.slice(2);
const author = { user: "editor-a", application: "tests" };
const wall = "0wall00000000000000001";
const bytes = stepFile("IFC4", [`#1=IFCWALL('${wall}',$,'Wall',$,$,$,$,$,$);`]);
let draws = 0;
const options = {
  random: (length: number) => hash("sha512", String(draws++), "buffer").subarray(0, length),
  clock: () => new Date(1_800_000_000_000),
};

let log = await openLevelLog(folder);
let store = await Store.open(log, options);
/** For each model, the export of each revision. */
const exports: Record<string, string[]> = {};
const revoked: string[] = [];

async function note(name: string): Promise<void> {
  const { state } = await store.model(name);
  exports[name] = [...(exports[name] ?? []), hash("sha256", Buffer.concat(state.export()))];
}

async function add(name: string): Promise<void> {
  await store.importModel({ name, bytes, author });
  await note(name);
}

/** `lines` of noise make a commit span the blocks of LevelDB's files. */
async function edit(name: string, lines = 0): Promise<void> {
  const value = Array.from({ length: lines + 1 }, () => hash("sha256", String(draws++))).join(" ");
  await (await store.model(name)).commit({ ops: [{ op: "set", id: wall, attribute: "Description", value }] }, author);
  await note(name);
}

async function revoke(): Promise<void> {
  const { id, token } = await store.catalog.createToken({ user: "editor-b", role: "admin" });
  await edit("a");
  await store.catalog.revokeToken(id);
  await store.audit.record({ user: "admin", act: "backup" });
  revoked.push(token);
}

async function restart(meanwhile?: () => Promise<void>): Promise<void> {
  await store.close();
  await log.close();
  await meanwhile?.();
  log = await openLevelLog(folder);
  store = await Store.open(log, options);
}

for (const name of ["a", "b", "gone"]) await add(name);
const valid = (await store.catalog.createToken({ user: "editor-a", role: "editor" })).token;
for (const name of ["a", "b", "gone", "a", "b"]) await edit(name);
await revoke();
await restart(async () => {
  const db = new Level(join(folder, "log"));
  await db.open();
  await db.compactRange("", "~");
  await db.close();
});
await store.catalog.updateModel("gone", { archived: true });
await store.deleteModel("gone");
delete exports.gone;
for (const name of ["a", "b", "a"]) await edit(name, 20);
await (await store.model("a")).writeSnapshot();
await store.deliveries.request("webhook", { kind: "test" });
await restart();
await add("c");
for (const name of ["c", "a", "b", "c", "c"]) await edit(name);
await edit("b", 120);
await store.deliveries.request("webhook", { kind: "test" });
await edit("c");
await revoke();

const backup = [];
for await (const item of backupItems(log)) {
  backup.push("data" in item ? { ...item, data: Buffer.from(item.data).toString("base64") } : item);
}
if (ending === "closed") {
  for (const name of Object.keys(exports)) await (await store.model(name)).writeSnapshot();
  await store.close();
  await log.close();
}
writeFileSync(`${folder}.json`, JSON.stringify({ exports, valid, revoked, backup }));
if (ending === "killed") process.kill(process.pid, "SIGKILL");

import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Level } from "level";
import { expect, onTestFinished, test } from "vitest";
import { connect, verify } from "#client";
import { verifyBackup } from "#store";
import { NO_HASH, sha256 } from "../../packages/store/src/chain/entry.ts";
import { runCli, scratchFolder } from "../support/cli.ts";
import { A, smallModel } from "../support/models/small-model.ts";
import { rename } from "../support/nodes.ts";
import { startServer } from "../support/server.ts";

const FILE = smallModel("IFC4");

/** Five revisions, one in each entry. */
async function site() {
  const server = await startServer();
  onTestFinished(() => server.stop());
  const { id } = await server.importModel("m", FILE);
  let head = "";
  for (const revision of [2, 3, 4, 5]) head = (await server.commit("m", rename(A, `Name ${revision}`))).body.hash;
  const folder = join(server.data, "streams", `model-${id}`);
  const check = async (query = "") => (await server.call("GET", `/v1/models/m/verify${query}`)).body;

  /** Rewrites the stored entries while the server is down. The snapshot and the stream's end go too, unless kept. */
  async function tamper(edit: (entries: string[]) => string[], kept?: "snapshot" | "end") {
    await (await server.store.model("m")).writeSnapshot();
    await server.pause();
    const db = new Level(join(server.data, "log"));
    const stored = await db.iterator({ gt: `entry/model-${id}/`, lt: `entry/model-${id}/~` }).all();
    const entries = edit(stored.map(([, value]) => value));
    for (const [index, [key]] of stored.entries()) await (entries[index] ? db.put(key, entries[index]) : db.del(key));
    await db.close();
    if (kept !== "snapshot") rmSync(join(folder, "snapshot"));
    if (kept !== "end") rmSync(join(server.data, "ends", `model-${id}`));
    await server.resume();
  }
  return { server, head, folder, check, tamper };
}

function rehashed(entry: string, previous?: string): string {
  const [, text, aside] = entry.split("\t");
  const record = previous ? text.replace(/"previous":"\w+"/, `"previous":"${previous}"`) : text;
  return [sha256(record), record, aside].join("\t");
}

const forged = (entries: string[]) => entries.map((entry) => entry.replaceAll("Name 3", "Name X"));

test("an intact log verifies, and holds a head noted earlier", async () => {
  const { server, head, check } = await site();
  expect(await check()).toEqual({
    model: "m",
    ok: true,
    revision: 5,
    hash: head,
    files: 1,
    headRevision: null,
    fault: null,
  });
  await server.commit("m", rename(A, "Later"));
  const client = await connect({
    server: server.url,
    model: "m",
    token: (await server.makeToken("v", "viewer", "m")).token,
  });
  onTestFinished(() => client.close());
  expect(await client.verify({ head: head.toUpperCase() })).toMatchObject({ ok: true, revision: 6, headRevision: 5 });
  expect((await check("?head=abc")).status).toBe(400);
});

test.each([
  ["an altered value", forged, "record", 3],
  ["a record rewritten with its hash", (all) => all.with(2, rehashed(forged(all)[2])), "chain", 3],
  ["a removed revision", (all) => all.toSpliced(3, 1), "chain", 4],
  ["a hole", (all) => all.with(1, ""), "record", 2],
  ["a fault inside a batch", (all) => [all[0], forged(all).slice(1).join("")], "record", 3],
])("%s is named, though the model cannot be loaded", async (_, edit, kind, revision) => {
  const { server, tamper } = await site();
  await tamper(edit);
  expect((await server.call("GET", "/v1/models/m/export")).body.code).toBe("damaged");
  const verdict = await verify({ server: server.url, model: "m", token: server.token });
  expect(verdict).toMatchObject({ ok: false, revision: revision - 1, fault: { kind, revision } });
});

test("an altered imported file is revision 1, though the model is in memory", async () => {
  const { folder, check } = await site();
  writeFileSync(join(folder, sha256(FILE)), String(FILE).replace("EI30", "EI90"));
  expect(await check()).toMatchObject({ ok: false, revision: 0, hash: null, fault: { kind: "file", revision: 1 } });
});

test.each([
  ["cut", (all) => all.slice(0, 4)],
  [
    "rewritten to its end",
    (all) => {
      let previous = NO_HASH;
      return forged(all).map((entry) => {
        const sealed = rehashed(entry, previous);
        previous = sealed.slice(0, 64);
        return sealed;
      });
    },
  ],
])("a log that was %s fails against the noted head alone", async (_, edit) => {
  const { head, check, tamper } = await site();
  await tamper(edit);
  expect((await check()).ok).toBe(true);
  expect(await check(`?head=${head}`)).toMatchObject({ ok: false, fault: { kind: "head" } });
});

test.each(["snapshot", "end"])("the stream's %s gives a cut away", async (kept) => {
  const { check, tamper } = await site();
  await tamper((all) => all.slice(0, 3), kept);
  expect((await check()).fault).toMatchObject({ kind: "cut", revision: 4 });
});

test("a rewritten refusal is found, on the server and in a backup", async () => {
  const { server } = await site();
  for (const message of ["First try", "Second try"]) {
    await server.call("POST", "/v1/models/m/commits", { body: { message, ops: [{ op: "delete", id: "#99999" }] } });
  }
  expect((await server.call("GET", "/v1/audit/verify")).body).toEqual({ ok: true, records: 2, fault: null });
  await server.pause();
  const db = new Level(join(server.data, "log"));
  const [[key, entry]] = await db.iterator({ gt: "entry/audit/", lt: "entry/audit/~" }).all();
  await db.put(key, rehashed(entry.replace("First try", "Other try")));
  await db.close();
  await server.resume();
  const fault = expect.stringMatching(/record of refusals.*Entry 2/);
  expect((await server.call("GET", "/v1/audit/verify")).body).toEqual({ ok: false, records: 1, fault });
  const { bytes } = await server.call("GET", "/v1/backup");
  expect((await verifyBackup(ReadableStream.from([bytes]))).faults).toEqual([fault]);
  const as = (token) => runCli(["verify"], { env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: token } });
  expect(await as(server.token)).toMatchObject({ code: 1, stdout: fault });
  const viewer = await server.makeToken("v", "viewer");
  expect(await as(viewer.token)).toMatchObject({ code: 0, stderr: expect.stringContaining("not checked") });
});

test("the command verifies a server, and a backup without one", async () => {
  const { server, head } = await site();
  const env = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token };
  expect(await runCli(["verify"], { env })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`Head: ${head}`),
  });
  const file = join(scratchFolder(), "all.backup");
  writeFileSync(file, (await server.call("GET", "/v1/backup")).bytes);
  await server.pause();
  const whole = readFileSync(file, "latin1");
  const on = (text: string, ...args: string[]) => {
    writeFileSync(file, text, "latin1");
    return runCli(["verify", "m", "--backup", file, ...args]);
  };
  const says = (code: number, text: string) => ({ code, stdout: expect.stringContaining(text) });
  expect(await on(whole, "--head", head)).toMatchObject(says(0, "The noted head is revision 5"));
  expect(await on(whole, "--head", "a".repeat(64))).toMatchObject(says(1, "cut or rewritten"));
  expect(await on(whole.replace("Name 4", "Name X"))).toMatchObject(says(1, "m: FAILED. Revision 4 is the first bad"));
  expect(await on(whole.replace("EI30", "EI90"))).toMatchObject(says(1, "m: FAILED. Revision 1 is the first bad"));
  expect(await on(whole.slice(0, -20))).toMatchObject(says(1, "truncated"));
  expect((await on(String(FILE))).code).toBe(2);
});

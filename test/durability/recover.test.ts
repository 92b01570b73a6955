import { cpSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { addressPolicy } from "#addresses";
import { openLevelLog } from "#log";
import { recoverLog } from "#store";
import { Cli, runCli, scratchFolder } from "../support/cli.ts";
import { filesIn, flipBit, journalIn, recordStarts } from "../support/damage.ts";
import { eventually, startReceiver } from "../support/receiver.ts";
import { startServer } from "../support/server.ts";
import { rename, WALL, wallsFile } from "../support/store.ts";

/** The model `m` at revision 9, and `other`, whose commits lie between its commits in the journal. */
async function editedServer() {
  const server = await startServer({ webhookAddresses: addressPolicy(true) });
  onTestFinished(() => server.stop());
  const { id } = await server.importModel("m", wallsFile());
  await server.importModel("other", wallsFile());
  for (let revision = 2; revision <= 9; revision++) {
    for (const name of ["m", "other"]) await server.commit(name, rename(`${name} ${revision}`).ops);
  }
  const journal = journalIn(server.data);
  const placeOf = (text: string) => readFileSync(journal).indexOf(text);
  /** Drops the record that holds the text, and all behind it. */
  const cutBefore = (text: string) =>
    truncateSync(
      journal,
      recordStarts(readFileSync(journal)).findLast((at) => at < placeOf(text)),
    );
  const recover = (...args: string[]) => runCli(["recover", "--data", server.data, ...args]);
  const nameIn = async (model: string) => (await server.entity(model, WALL)).attributes.Name;
  const setAside = () => filesIn(join(server.data, "set-aside")).map((path) => join(server.data, "set-aside", path));
  return { server, id, journal, placeOf, cutBefore, recover, nameIn, setAside };
}

const DAMAGED = { status: 500, body: { code: "damaged", detail: expect.stringContaining("ifcsync recover") } };

test.each([
  ["this release", false],
  ["the first release", true],
])("a flipped bit in a commit that %s wrote stops that model, and the journal is kept", async (_who, isReleased) => {
  const { server, journal, placeOf, nameIn, setAside } = await editedServer();
  await server.pause();
  if (isReleased) rmSync(join(server.data, "ends"), { recursive: true });
  flipBit(journal, placeOf("'m 4'"));
  const bytes = readFileSync(journal);

  const cli = new Cli(["serve", "--data", server.data, "--port", "0"]);
  await cli.printed(/Address/);
  await cli.stop();
  expect(cli.stderr).toMatch(/\.log is damaged.*set-aside[\s\S]*Entry 4 of the log is missing.*ifcsync recover/);
  await server.resume();
  expect(await server.call("GET", "/v1/models/m/export")).toMatchObject(DAMAGED);
  expect(await server.commit("m", rename("Late").ops)).toMatchObject(DAMAGED);
  expect(await nameIn("other")).toBe("other 9");
  expect(setAside().some((path) => readFileSync(path).equals(bytes))).toBe(true);
});

test("a backup puts a lost commit back, and the commits made since the backup stay", async () => {
  const { server, journal, placeOf, recover, nameIn } = await editedServer();
  const backup = join(scratchFolder(), "site.backup");
  writeFileSync(backup, (await server.call("GET", "/v1/backup")).bytes);
  await server.commit("m", rename("After the backup").ops);
  await server.pause();
  flipBit(journal, placeOf("'m 4'"));

  expect(await recover()).toMatchObject({ code: 1, stdout: expect.stringMatching(/revision 3[\s\S]*--accept-loss/) });
  expect(await recover("--backup", backup)).toMatchObject({ code: 0, stdout: expect.stringContaining("revision 10") });
  await server.resume();
  expect(await nameIn("m")).toBe("After the backup");
  expect((await server.call("GET", "/v1/models/m/verify")).body).toMatchObject({ ok: true, revision: 10 });
});

test("without a backup a model goes on from before the loss, its newest state is rescued, and webhooks follow", async () => {
  const { server, journal, placeOf, recover, nameIn, setAside } = await editedServer();
  const receiver = await startReceiver();
  const { body } = await server.call("POST", "/v1/models/m/webhooks", { body: { url: receiver.url } });
  receiver.secret = body.secret;
  await server.commit("m", rename("m 10").ops);
  await eventually(() => expect(receiver.accepted()).toEqual([10]));
  await server.pause();
  flipBit(journal, placeOf("'m 4'"));

  const { code, stdout } = await recover("--accept-loss");
  const rescued = setAside().find((path) => path.endsWith("revision-10.ifc"));
  expect([code, stdout]).toEqual([0, expect.stringContaining(rescued)]);
  await server.resume();
  expect(await nameIn("m")).toBe("m 3");
  const pushed = await server.call("POST", "/v1/models/m/pushes?base=3", { body: readFileSync(rescued) });
  expect([pushed.status, await nameIn("m")]).toEqual([201, "m 10"]);
  await eventually(() => expect(receiver.accepted()).toEqual([10, 4]));
  expect((await server.call("GET", "/v1/models/m/verify")).body).toMatchObject({ ok: true, revision: 4 });
  expect((await server.call("GET", "/v1/audit")).body.events).toContainEqual(
    expect.objectContaining({ act: "recover" }),
  );
});

test.each([
  ["a flipped bit in model-created", ({ journal, placeOf }) => flipBit(journal, placeOf("model-created")), "m 9"],
  ["a journal that ends before model-created", ({ cutBefore }) => cutBefore("model-created"), "Wall"],
])("%s deletes nothing, and recovery lists the model again", async (_case, harm, name) => {
  const edited = await editedServer();
  const { server, id, recover, nameIn } = edited;
  await server.pause();
  rmSync(join(server.data, "ends"), { recursive: true });
  harm(edited);
  const files = filesIn(join(server.data, "streams"));
  await expect(server.resume()).rejects.toMatchObject({ problem: DAMAGED.body });
  expect(filesIn(join(server.data, "streams"))).toEqual(files);

  expect((await recover("--accept-loss")).stdout).toContain(`recovered-${id}`);
  await server.resume();
  expect(await nameIn(`recovered-${id}`)).toBe(name);
});

test("a revocation that was cut off at a record's boundary does not bring its token back", async () => {
  const { server, cutBefore, recover, nameIn } = await editedServer();
  const { id, token } = await server.makeToken("leaver");
  await server.call("DELETE", `/v1/tokens/${id}`);
  await server.pause();
  cutBefore("token-revoked");
  await expect(server.resume()).rejects.toMatchObject({ problem: DAMAGED.body });
  expect((await recover("--accept-loss")).stdout).toContain("revokes all tokens (1)");
  await server.resume();
  expect([(await server.call("GET", "/v1/models", { token })).status, await nameIn("m")]).toEqual([401, "m 9"]);
});

test("a torn last write, which was never acknowledged, still opens", async () => {
  const { server, nameIn } = await editedServer();
  await server.pause();
  await server.resume();
  const before = scratchFolder();
  cpSync(server.data, before, { recursive: true });
  await server.commit("m", rename("Torn").ops);
  await server.pause();
  // As if the process had died inside the write: nothing outside the journal knows of it.
  for (const part of ["ends", "streams"]) cpSync(join(before, part), join(server.data, part), { recursive: true });
  truncateSync(journalIn(server.data), readFileSync(journalIn(server.data)).indexOf("Torn"));
  await server.resume();
  expect(await nameIn("m")).toBe("m 9");
  expect((await server.commit("m", rename("Again").ops)).body.revision).toBe(10);
});

test("a lost imported file is put back from a copy, and a file that is no such copy is named", async () => {
  const { server, id, nameIn } = await editedServer();
  await server.pause();
  const folder = join(server.data, "streams", `model-${id}`);
  rmSync(join(folder, filesIn(folder)[0]));
  const log = await openLevelLog(server.data);
  expect(await recoverLog(log)).toMatchObject([{ model: "m", outcome: "damaged" }]);
  const files = new Map(Object.entries({ "m.ifc": wallsFile(), "else.ifc": wallsFile(1) }));
  expect(await recoverLog(log, { files })).toMatchObject([
    { model: "m", outcome: "mended" },
    { outcome: "unused", detail: expect.stringContaining("else.ifc") },
  ]);
  await log.close();
  await server.resume();
  expect(await nameIn("m")).toBe("m 9");
});

test("recovery leaves alone a folder that is in use, or is no data folder", async () => {
  const folder = scratchFolder();
  expect(await runCli(["recover", "--data", folder])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("not a data folder"),
  });
  const cli = new Cli(["serve", "--data", folder, "--port", "0"]);
  await cli.printed(/Address/);
  flipBit(journalIn(folder), 20);
  expect((await runCli(["recover", "--data", folder])).stderr).toContain("Another ifcsync server is using");
  expect(filesIn(folder).filter((path) => path.startsWith("set-aside"))).toEqual([]);
});

test("a server whose record of deliveries was cut still serves, and after a recovery its webhooks catch up", async () => {
  const { server, cutBefore, recover, nameIn } = await editedServer();
  const receiver = await startReceiver();
  receiver.secret = (await server.call("POST", "/v1/models/m/webhooks", { body: { url: receiver.url } })).body.secret;
  await server.commit("m", rename("m 10").ops);
  await eventually(() => expect(receiver.accepted()).toEqual([10]));
  await server.pause();
  cutBefore('"kind":"checkpoint"');
  await server.resume();
  expect((await server.commit("m", rename("m 11").ops)).status).toBe(201);
  await server.pause();

  expect((await recover()).code).toBe(0);
  await server.resume();
  await eventually(() => expect(receiver.accepted()).toEqual([10, 11]));
  expect(await nameIn("m")).toBe("m 11");
});

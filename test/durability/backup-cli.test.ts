import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Cli, runCli, scratchFolder } from "../support/cli.ts";
import { startNats } from "../support/nats.ts";
import { ADMIN_TOKEN, startServer, TestServer } from "../support/server.ts";
import { rename, wallsFile } from "../support/store.ts";

const remote = ({ url }: TestServer, token = ADMIN_TOKEN) => ({ env: { IFCSYNC_SERVER: url, IFCSYNC_TOKEN: token } });

async function startWithWalls() {
  const server = await startServer();
  onTestFinished(() => server.stop());
  await server.importModel("m", wallsFile());
  return server;
}

test("from embedded to NATS and back, with the same bytes, hashes, tokens and commit ids", async () => {
  const folder = scratchFolder();
  const [outward, back, data] = ["outward", "back", "data"].map((name) => join(folder, name));
  const first = await startWithWalls();
  const { token } = await first.makeToken("editor-a", "editor", "m");
  const revoked = await first.makeToken("editor-b");
  await first.call("DELETE", `/v1/tokens/${revoked.id}`);
  await first.call("PATCH", "/v1/models/m", { body: { project: "harbour" } });
  const commit = (server: TestServer, id: string) => server.commit("m", rename(id).ops, { id, token });
  const landed = (await commit(first, "one")).body;
  const stateOf = async (server: TestServer) => ({
    retried: (await commit(server, "one")).body,
    file: (await server.exportModel("m")).toString(),
    lists: await Promise.all(
      ["models", "tokens", "models/m/commits"].map(async (path) => (await server.call("GET", `/v1/${path}`)).body),
    ),
    revoked: (await server.call("GET", "/v1/models", { token: revoked.token })).status,
  });
  const before = await stateOf(first);
  expect(before).toMatchObject({ retried: landed, revoked: 401 });

  expect(await runCli(["backup", outward], remote(first))).toMatchObject({ code: 0, stderr: "" });
  expect(statSync(outward).mode & 0o077).toBe(0);
  expect(readFileSync(outward, "latin1")).not.toContain(token);
  const nats = await startNats();
  onTestFinished(() => nats.stop());
  expect(await runCli(["restore", outward, "--nats", nats.url])).toMatchObject({ code: 0, stderr: "" });
  const serving = new Cli(["serve", "--nats", nats.url, "--port", "0"], { env: { IFCSYNC_TOKEN: ADMIN_TOKEN } });
  const second = new TestServer("");
  [, second.url] = await serving.printed(/Address: (\S+)/);
  expect(await stateOf(second)).toEqual(before);
  expect((await commit(second, "two")).body.revision).toBe(3);
  expect(await runCli(["rebuild"], remote(second))).toMatchObject({
    code: 0,
    stdout: "m: rebuilt to revision 3, and matched.\n",
  });

  expect((await runCli(["backup", "-o", back], remote(second))).code).toBe(0);
  expect((await runCli(["restore", back, "--data", data])).code).toBe(0);
  const third = new TestServer(data);
  await third.resume();
  onTestFinished(() => third.pause());
  expect(await stateOf(third)).toEqual(await stateOf(second));
  await serving.stop();
});

test("only an admin of the whole server backs up, and a refused restore leaves the target alone", async () => {
  const folder = scratchFolder();
  const [file, data] = [join(folder, "backup"), join(folder, "data")];
  const server = await startWithWalls();
  for (const { token } of [await server.makeToken("editor-a"), await server.makeToken("coordinator", "admin", "m")]) {
    expect((await server.call("GET", "/v1/backup", { token })).status).toBe(403);
  }
  const { bytes } = await server.call("GET", "/v1/backup");
  const refusal = (code, cause) => ({ code, stderr: expect.stringContaining(cause) });
  writeFileSync(file, bytes.subarray(0, -1));
  expect(await runCli(["restore", file, "--data", data])).toMatchObject(refusal(2, "truncated"));
  expect(existsSync(data)).toBe(false);
  writeFileSync(file, bytes);
  expect(await runCli(["restore", file, "--data", folder])).toMatchObject(refusal(1, "not empty"));
  expect(await runCli(["restore", file, "--data", data, "--nats", server.url])).toMatchObject(refusal(2, "one target"));

  const [{ id }] = server.store.catalog.listModels();
  const { hash } = await server.store.importedFile(id);
  rmSync(join(server.data, "streams", `model-${id}`, hash));
  expect(await runCli(["backup", file], remote(server))).toMatchObject(refusal(1, 'model "m" is damaged'));
  expect([readdirSync(folder), readFileSync(file).equals(bytes)]).toEqual([["backup"], true]);
  expect(await runCli(["rebuild", "m"], remote(server))).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("cannot be rebuilt"),
  });
});

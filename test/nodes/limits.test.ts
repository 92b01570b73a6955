import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { connectNats, openNatsLog } from "#log";
import { recoverLog, Store } from "#store";
import { Cli, runCli, scratchFolder } from "../support/cli.ts";
import { natsServerPath, startNats } from "../support/nats.ts";
import { startServer } from "../support/server.ts";
import { EDITOR_A, exported, importWalls, outcome, rename, wallsFile } from "../support/store.ts";

async function natsWith(limits: string) {
  const config = join(scratchFolder(), "nats.conf");
  writeFileSync(
    config,
    `accounts { A { jetstream { ${limits} }, users: [{ user: a, password: a }] } }\nno_auth_user: a`,
  );
  const nats = await startNats({ args: ["-c", config] });
  onTestFinished(() => nats.stop());
  return nats;
}

async function logOn(servers: string[], streamBytes?: number) {
  const nats = await connectNats({ servers, streamBytes });
  const log = await openNatsLog(nats);
  onTestFinished(() => log.close().then(nats.close));
  return { nats, log };
}

describe.skipIf(!natsServerPath())("on NATS", () => {
  test("an import past max_streams gets 507 with that name, and leaves nothing", async () => {
    const nats = await natsWith("max_streams: 8");
    const server = await startServer({ nats: nats.url, only: "sync" });
    onTestFinished(() => server.stop());
    await server.importModel("first", wallsFile());
    const request = vi.spyOn(server.node.nats.connection, "request");
    const { status, body } = await server.call("PUT", "/v1/models/second", { body: wallsFile() });
    expect([status, body.detail]).toEqual([507, expect.stringContaining("max_streams")]);
    expect(request.mock.calls.filter(([subject]) => /CREATE.*model-/.test(subject))).toHaveLength(3);
    expect((await server.node.log.streams()).filter((name) => name.startsWith("model-"))).toHaveLength(1);
    expect((await server.commit("first", rename("North").ops)).status).toBe(201);
  });

  test("max_bytes_required ends `serve` with the setting's name, and with that setting all streams are made", async () => {
    const { url } = await natsWith("max_bytes_required: true, disk_max_stream_bytes: 20MB");
    const serve = ["serve", "--nats", url, "--port", "0"];
    const refused = await runCli(serve);
    expect([refused.code, refused.stderr]).toEqual([
      1,
      expect.stringMatching(/max_bytes_required.*--nats-stream-size/),
    ]);
    await expect((await logOn([url], 30e6)).log.create("a")).rejects.toThrow("disk_max_stream_bytes");

    const [, address] = await new Cli([...serve, "--nats-stream-size", "10MiB"]).printed(/Address: (\S+)\n/);
    expect((await fetch(`${address}/healthz`)).status).toBe(200);
    const { nats } = await logOn([url]);
    await vi.waitFor(async () => {
      const { config, state } = (await nats.connection.request("$JS.API.STREAM.INFO.IFCSYNC_EVENTS")).json();
      expect([config.max_bytes, config.discard, state.messages > 0]).toEqual([10 * 2 ** 20, "new", true]);
    }, 30_000);
  });

  test("a stream at its size refuses writes as storage-full, and keeps what it has", async () => {
    const { log } = await logOn((await natsWith("max_streams: 3")).urls, 100_000);
    await log.create("a");
    await log.append("a", randomBytes(90_000), 0);
    const full = { problem: { code: "storage-full", detail: expect.stringContaining("max_bytes") } };
    await expect(log.append("a", randomBytes(90_000), 1)).rejects.toMatchObject(full);
    await expect(log.putBlob("a", randomBytes(200_000))).rejects.toMatchObject(full);
    expect(await log.last("a")).toBe(1);
  });

  test("a refusal that counts an uncommitted append makes a model unavailable, and it heals", async () => {
    const { nats, log } = await logOn((await natsWith("max_streams: 9")).urls);
    const store = await Store.open(log);
    onTestFinished(() => store.close());
    const model = await importWalls(store);
    // The answer of a stalled leader of nats-server 2.12, which the server under test need not be.
    const real = nats.connection.request.bind(nats.connection);
    const stall = vi.spyOn(nats.connection, "request").mockImplementation(async (subject, ...rest) => {
      if (!subject.startsWith("ifcsync.log.entries.model-")) return real(subject, ...rest);
      return { json: () => ({ error: { code: 400, err_code: 10071, description: "wrong last sequence: 2" } }) };
    });
    const [read, commit] = [outcome(store.model("m")), outcome(model.commit(rename("North"), EDITOR_A))];
    expect([await read, await commit]).toEqual(["unavailable", "unavailable"]);
    stall.mockRestore();
    expect(await outcome((await store.model("m")).commit(rename("North"), EDITOR_A))).toBe(2);
  });

  test("a control stream that lost a model's listing stops the start, and recovery lists the model", async () => {
    const { nats, log } = await logOn((await natsWith("max_streams: 9")).urls);
    const store = await Store.open(log);
    const model = await importWalls(store);
    await model.commit(rename("North"), EDITOR_A);
    await store.close();
    await nats.connection.request("$JS.API.STREAM.DELETE.IFCSYNC_LOG_control");

    const { log: again } = await logOn([nats.connection.getServer()]);
    await expect(Store.open(again)).rejects.toThrow("ifcsync recover");
    await recoverLog(again, { acceptLoss: true });
    const recovered = await Store.open(again);
    onTestFinished(() => recovered.close());
    expect(exported(await recovered.model(`recovered-${model.id}`))).toBe(exported(model));
  });
});

test("a cluster before 2.10.23 is refused", async () => {
  const info = { server_id: "old", version: "2.9.10", cluster: "site", proto: 1, headers: true, max_payload: 1024 };
  const server = createServer((socket) => {
    socket.on("data", () => socket.write("PONG\r\n")).on("error", () => undefined);
    socket.write(`INFO ${JSON.stringify(info)}\r\n`);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const servers = [`127.0.0.1:${server.address().port}`];
  await expect(connectNats({ servers, replicas: 3 })).rejects.toThrow("Upgrade it to 2.10.23 or later");
});

import { once } from "node:events";
import { createServer, request } from "node:http";
import { inflateRawSync } from "node:zlib";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { WebSocket } from "ws";
import * as Y from "yjs";
import { ATTRIBUTES } from "#protocol";
import { authenticator } from "../../services/sync/src/authenticate.ts";
import { DEFAULT_LIMITS } from "../../services/sync/src/limits.ts";
import { RateLimiter } from "../../services/sync/src/rate-limit.ts";
import { attachSockets } from "../../services/sync/src/socket/index.ts";
import { useTeam } from "../support/clients.ts";
import { RawSocket } from "../support/raw-socket.ts";
import { modelPath } from "../support/server.ts";

const team = useTeam({ messageBytes: 2_000_000, bufferedBytes: 1_000_000, opsPerCommit: 50 });
const rename = (value, id = team.wall) => ({ op: "set", id, attribute: "Name", value });
const describeAs = (value) => ({ op: "set", id: team.wall, attribute: "Description", value });

async function open(url = team.server.url, options = {}) {
  const raw = await RawSocket.open(url, team.model, options);
  onTestFinished(() => raw.socket.terminate());
  return raw;
}

async function enter(fields = {}, token = team.server.token) {
  const raw = (await open()).hello(token, fields);
  await raw.next("live");
  return raw;
}

/** Sockets on the same store, with other time limits. */
async function listenWith(timing) {
  const { store, token } = team.server;
  const server = createServer();
  const parts = { authenticate: authenticator(store, token), limits: DEFAULT_LIMITS, rateLimiter: new RateLimiter(9) };
  const sockets = attachSockets(server, { store, ...parts, ...timing });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => sockets.close().then(() => void server.close()));
  return `http://127.0.0.1:${server.address().port}`;
}

async function expectClosed(raw, code, words) {
  expect((await raw.next("closing")).problem).toMatchObject({ code, detail: expect.stringContaining(words) });
  await raw.closed;
}

it("deflates long messages for a client that asks, and for no other", async () => {
  const asking = new WebSocket(`${team.server.url.replace("http", "ws")}${modelPath(team.model)}/sync?deflate=true`);
  onTestFinished(() => asking.terminate());
  const frames = [];
  asking.on("message", (data, binary) => frames.push({ binary, ...JSON.parse(binary ? inflateRawSync(data) : data) }));
  await once(asking, "open");
  asking.send(JSON.stringify({ type: "hello", protocol: 1, token: team.server.token, session: "s", application: "a" }));
  await vi.waitUntil(() => frames.some(({ type }) => type === "live"), 60_000);

  const plain = await enter();
  await plain.commit(0, "short", rename("short")).next("commits");
  await plain.commit(0, "long", describeAs("墙".repeat(10_000))).next("commits");
  await vi.waitUntil(() => frames.some(({ commits }) => commits?.[0].id === "long"), 60_000);
  const batches = frames.filter(({ type }) => type === "commits");
  expect(batches.map(({ binary }) => binary)).toEqual([false, true]);
  expect(batches.flatMap(({ commits }) => commits)).toEqual(plain.commits);
});

describe("hello", () => {
  it.each([
    ["a load", (raw) => raw.send({ type: "load", request: 1, key: team.wall }), "unauthorized", "hello"],
    ["a wrong token", (raw) => raw.hello("wrong"), "unauthorized", "token"],
    ["another version", (raw) => raw.send({ type: "hello", protocol: 2 }), "bad-request", "protocol 1, and not 2"],
    ["no session", (raw) => raw.hello(team.server.token, { session: undefined }), "bad-request", "session"],
    ["other than JSON", (raw) => raw.send("hello"), "bad-request", "not JSON"],
    ["a long hello", (raw) => raw.hello("x".repeat(20_000)), "too-large", "16384 bytes"],
    ["an endless hello", (raw) => raw.socket.send("x".repeat(20_000), { fin: false }), "too-large", "16384 bytes"],
    ["a future revision", (raw) => raw.hello(team.server.token, { after: 9 }), "bad-request", "revision 9"],
  ])("answers %s with only the reason", async (_, begin, code, words) => {
    const raw = await open();
    begin(raw);
    await expectClosed(raw, code, words);
    expect(raw.messages).toHaveLength(1);
  });

  it("keeps a token to its model, by name and by id", async () => {
    const { modelId } = await (await enter()).next("welcome");
    await team.server.importModel("other");
    const { token } = await team.server.makeToken("editor-a", "editor", "other");
    await expectClosed((await open()).hello(token), "forbidden", "one model");
    await expectClosed((await RawSocket.open(team.server.url, "other")).hello(token, { modelId }), "forbidden", "one");
  });

  it("does not wait for ever", async () => {
    await expectClosed(await open(await listenWith({ helloMs: 30 })), "unavailable", "No hello");
  });

  it("counts when it came in time, and the server was too busy to read it", async () => {
    const url = await listenWith({ helloMs: 500 });
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    onTestFinished(() => void vi.useRealTimers());
    const raw = await open(url);
    // Like a real timer, this one then runs between two readings of the sockets.
    await new Promise((resolve) => setImmediate(resolve));
    raw.hello(team.server.token);
    vi.advanceTimersByTime(500);
    vi.useRealTimers();
    await raw.next("live");
    expect(raw.messages.map(({ type }) => type)).not.toContain("closing");
  });

  it.each([
    ["/nothing", 404],
    ["/v1/models/%E0/sync", 400],
  ])("refuses to upgrade %s", async (path, status) => {
    const [error] = await once(new WebSocket(team.server.url.replace("http", "ws") + path), "error");
    expect(error.message).toContain(String(status));
  });

  it("serves an HTTP request that offers h2c, body and all", async () => {
    const headers = {
      authorization: `Bearer ${team.server.token}`,
      "content-type": "application/json",
      connection: "Upgrade, HTTP2-Settings",
      upgrade: "h2c",
    };
    const url = `${team.server.url}${modelPath(team.model)}/commits`;
    for (const value of ["Short", "x".repeat(200_000)]) {
      const sent = request(url, { method: "POST", headers }).end(JSON.stringify({ ops: [describeAs(value)] }));
      const [response] = await once(sent, "response");
      await once(response.resume(), "end");
      expect([response.statusCode, (await team.entity(team.wall)).attributes.Description]).toEqual([201, value]);
    }
  });

  it("gives a session the same Yjs client id again, and ends its older connection", async () => {
    const sockets = [await enter({ session: "s" }), await enter({ session: "s" }), await enter({ session: "t" })];
    const [first, again, other] = await Promise.all(sockets.map(async (raw) => (await raw.next("welcome")).clientId));
    expect([again === first, other === first]).toEqual([true, false]);
    await expectClosed(sockets[0], "unavailable", "took over");
  });
});

describe("commits", () => {
  it("hands over from the log to live with no gap and no repeat, while commits go on", async () => {
    const writer = await enter();
    const readers = [];
    for (let i = 0; i < 600; i++) {
      writer.commit(0, `c${i}`, rename(`Name ${i}`));
      if (i % 100 === 50) readers.push((await open()).hello(team.server.token, { after: 0 }));
      if (i % 100 === 0) await vi.waitFor(() => expect(writer.commits.length).toBeGreaterThan(i - 50), 60_000);
    }
    await vi.waitFor(() => expect(writer.commits).toHaveLength(600), 60_000);
    for (const reader of readers) {
      await reader.sync();
      expect(reader.commits.map(({ revision }) => revision)).toEqual(Array.from({ length: 601 }, (_, i) => i + 1));
    }
    expect(writer.messages.filter(({ type }) => type === "commits").length).toBeLessThan(600);
  });

  it("sends documents and entities only for loaded keys", async () => {
    const [loaded, bare] = [await enter(), await enter()];
    await loaded.send({ type: "load", request: 1, key: team.wall }).next("loaded");
    const property = { op: "setProperty", id: team.wall, pset: "Site", name: "Crew", value: "North" };
    await team.server.commit(team.model, [rename("One"), rename("Two", team.otherWall), property]);
    const keys = [{ key: team.wall }];
    expect(await loaded.next("commits")).toMatchObject({ documents: keys, entities: keys });
    expect(Object.keys(await bare.next("commits"))).toEqual(["type", "commits"]);
  });

  it("drops the rest of a round after a refusal", async () => {
    const raw = await enter();
    raw.commit(1, "a", rename("A")).commit(1, "b", rename(5)).commit(1, "c", rename("C")).commit(1, "d", { op: "?" });
    expect(await raw.next("refused")).toMatchObject({ round: 1, id: "b", problem: { code: "invalid" } });
    raw.commit(1, "late", rename("Late")).commit(2, "e", rename("E")).commit(1, "later", rename("Later"));
    await vi.waitFor(() => expect(raw.commits.map(({ id }) => id)).toEqual(["a", "e"]), 10_000);
    await raw.sync();
    expect([raw.messages.filter(({ type }) => type === "refused").length, await team.revision()]).toEqual([1, 3]);
  });

  it("acknowledges a retried commit that had landed", async () => {
    const move = { op: "move", id: team.wall, by: [1, 0, 0] };
    const { commits } = await (await enter()).commit(0, "once", move).next("commits");
    await team.server.restart();
    expect((await (await enter()).commit(0, "once", move).next("acknowledged")).commit).toEqual(commits[0]);
    expect(await team.revision()).toBe(2);
  });
});

describe("bad input", () => {
  it("names the cause of a malformed message, and goes on", async () => {
    const raw = await enter();
    const cases = [
      ["{", "not JSON"],
      ["null", "expected object"],
      [Uint8Array.of(0xc3, 0x28), "UTF-8"],
      [{ type: "shout" }, "message.type"],
      [{ type: "load", request: 4 }, "message.key"],
      [{ type: "commit", round: 0 }, "message.commit"],
      [{ type: "select", selection: Array(1001).fill("x") }, "1000"],
      ["[".repeat(1_000_000), "nested more than 64"],
    ];
    for (const [message, words] of cases) {
      expect((await raw.send(message).next("problem")).problem.detail).toContain(words);
    }
    expect(raw.messages.filter(({ request }) => request === 4)).toHaveLength(1);
    expect((await raw.commit(1, "a", { op: "set" }).next("refused")).problem.detail).toContain("commit.ops[0].id");
    const many = Array(51).fill(rename("x"));
    expect((await raw.commit(2, "b", ...many).next("refused")).problem.detail).toContain("limit is 50");
    await raw.send({ type: "ping" }).next("pong");
    expect(await team.revision()).toBe(1);
  });

  it("closes at a message past the limit, with the reason", async () => {
    await expectClosed((await enter()).commit(0, "a", describeAs("x".repeat(2_000_000))), "too-large", "2000000 bytes");
    expect(await team.revision()).toBe(1);
  });

  it("refuses forged Yjs updates, and takes an honest one after them", async () => {
    const raw = await enter();
    const { clientId } = await raw.next("welcome");
    const { document } = await raw.send({ type: "load", request: 1, key: team.wall }).next("loaded");
    const setName = (doc) => doc.getMap(ATTRIBUTES).set("Name", '"Merged"');
    const updateOf = (change, id = clientId, unsent = () => {}) => {
      const doc = new Y.Doc();
      for (const update of document.updates) Y.applyUpdate(doc, Buffer.from(update, "base64"));
      doc.clientID = id;
      unsent(doc);
      const before = Y.encodeStateVector(doc);
      change(doc);
      return Y.encodeStateAsUpdate(doc, before);
    };
    const merge = (update, epoch = document.epoch) => {
      return { op: "merge", id: team.wall, epoch, update: Buffer.from(update).toString("base64") };
    };
    const cases = {
      "another's client id": [merge(updateOf(setName, clientId ^ 4)), "forged-update"],
      "the server's client id": [merge(updateOf(setName, 1)), "forged-update"],
      "cut short": [merge(updateOf(setName).slice(0, 12)), "forged-update"],
      "another root": [merge(updateOf((doc) => doc.getMap("other").set("a", "1"))), "forged-update"],
      "a nested type": [merge(updateOf((doc) => doc.getMap(ATTRIBUTES).set("Name", new Y.Map()))), "forged-update"],
      "no JSON text": [merge(updateOf((doc) => doc.getMap(ATTRIBUTES).set("Name", "{"))), "forged-update"],
      "a gap in the clock": [merge(updateOf(setName, clientId, setName)), "stale-document"],
      "another epoch": [merge(updateOf(setName), document.epoch + 1), "stale-document"],
    };
    let round = 0;
    for (const [name, [op, code]] of Object.entries(cases)) {
      expect([name, (await raw.commit(++round, name, op).next("refused")).problem.code]).toEqual([name, code]);
    }
    const { commits } = await raw.commit(++round, "honest", merge(updateOf(setName))).next("commits");
    expect(commits).toMatchObject([{ revision: 2, changes: [{ fields: [{ path: ["Name"], after: "Merged" }] }] }]);
  });
});

describe("the end of a connection", () => {
  it("comes with the revocation of its token, and of no other", async () => {
    const { id, token } = await team.server.makeToken("editor-a");
    const [revoked, other] = [await enter({}, token), await enter()];
    await team.server.call("DELETE", `/v1/tokens/${id}`);
    await team.server.commit(team.model, [rename("Secret")]);
    await expectClosed(revoked, "unauthorized", "revoked");
    await other.sync();
    expect([revoked.commits.length, other.commits.length, await revoked.closed]).toEqual([0, 1, 4401]);
  });

  it("comes with the deletion of its model, not with archiving", async () => {
    const raw = await enter();
    await team.server.call("PATCH", modelPath(team.model), { body: { archived: true } });
    expect((await raw.commit(0, "a", rename("No")).next("refused")).problem.code).toBe("archived");
    await team.server.call("DELETE", modelPath(team.model));
    await expectClosed(raw, "not-found", "deleted");
  });

  it("comes when the client answers no heartbeat", async () => {
    const url = await listenWith({ heartbeatMs: 100 });
    const healthy = (await open(url)).hello(team.server.token);
    const silent = (await open(url, { autoPong: false })).hello(team.server.token);
    expect(await silent.closed).toBe(1006);
    await healthy.sync();
  });

  it("comes when the client stops reading, while commits past the buffer's size drop no reader", async () => {
    const [stuck, healthy] = [await enter(), await enter()];
    const { peerId } = await stuck.next("welcome");
    const dropped = () => healthy.messages.some(({ left }) => left?.includes(peerId));
    stuck.socket.pause();
    let count = 0;
    while (!dropped() && count < 40) {
      await healthy.commit(0, `c${++count}`, describeAs(String(count % 10).repeat(700_000))).next("commits");
    }
    expect([dropped(), healthy.commits.length]).toEqual([true, count]);
    expect((await enter({ after: 1 })).commits).toHaveLength(count);
  });

  it("does not come from asking for more than the buffer holds", async () => {
    await team.server.commit(team.model, [describeAs("x".repeat(100_000))]);
    const raw = await enter();
    raw.socket.pause();
    for (let request = 0; request < 100; request++) raw.send({ type: "load", request, key: team.wall });
    await new Promise((resolve) => setTimeout(resolve, 300));
    raw.socket.resume();
    await raw.sync();
    expect(raw.messages.filter(({ type }) => type === "loaded")).toHaveLength(100);
  });
});

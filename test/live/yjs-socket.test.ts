import { execFile } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { promisify } from "node:util";
import { pino } from "pino";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { awarenessMessage, readYjsMessage } from "../../services/sync/src/yjs/messages.ts";
import { ROOT } from "../support/cli.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { metric, natsForTest } from "../support/nodes.ts";
import { RawSocket } from "../support/raw-socket.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { StockClient } from "../support/stock-client.ts";

const WAIT = { timeout: 15_000, interval: 20 };
const eventually = (read) => expect.poll(read, WAIT);

let server: TestServer;
let log = "";
let count = 0;
let model: string;
let wall: string;
let otherWall: string;

beforeAll(async () => {
  const logger = pino({ level: "trace" }, { write: (line) => (log += line) });
  server = await startServer({ logger, limits: { messageBytes: 200_000, commitsPerSecond: 20 } });
});
beforeEach(async () => {
  model = `house${++count}`;
  await server.importModel(model);
  [wall, otherWall] = (await server.entities(model, "IfcWall")).map(({ key }) => key);
});
afterAll(() => server.stop());

async function enter(user, { role = "editor", key = wall, at = server, ...params } = {}) {
  const { id, token } = await at.makeToken(user, role);
  const client = await new StockClient(at.url, { model, key, token, ...params }).online();
  return Object.assign(client, { tokenId: id });
}

/** A client of our own protocol, as the editor is. */
async function editor(user, at = server) {
  const raw = (await RawSocket.open(at.url, model)).hello((await at.makeToken(user)).token);
  onTestFinished(() => raw.socket.terminate());
  await raw.next("live");
  const peers = () => {
    const present = new Map();
    for (const { peers = [], left = [] } of raw.messages) {
      for (const peer of peers) present.set(peer.id, peer);
      for (const id of left) present.delete(id);
    }
    return [...present.values()].filter((peer) => peer.user !== user);
  };
  return Object.assign(raw, { peers });
}

async function bareSocket(token = server.token) {
  const socket = new WebSocket(`${server.url.replace("http", "ws")}/v1/models/${model}/yjs/${wall}?token=${token}`);
  onTestFinished(() => socket.terminate());
  const closed = once(socket, "close").then(([code, reason]) => ({ code, reason: String(reason) }));
  await once(socket, "open");
  return Object.assign(socket, { closed });
}

const nameOfWall = async () => (await server.entity(model, wall)).attributes.Name;

describe("the document", () => {
  test("an edit is a commit of the token's user, and reaches a colleague", async () => {
    const [ann, ben] = await Promise.all([enter("ann"), enter("ben")]);
    expect(ann.attributes.get("Name")).toBe(await nameOfWall());
    const watching = await editor("eve");
    ann.attributes.set("Name", "Party wall");
    await eventually(() => ben.attributes.get("Name")).toBe("Party wall");
    await eventually(() => watching.commits).toMatchObject([{ user: "ann", application: "Yjs client" }]);
  });

  test("a GlobalId with a dollar sign may come encoded or not", async () => {
    const key = "0$tockYjs$Client0000_1";
    const create = { op: "create", type: "IfcWall", attributes: { GlobalId: key, Name: "Dollar" } };
    expect((await server.commit(model, [create])).status).toBe(201);
    for (const written of [key, encodeURIComponent(key)]) {
      expect((await enter("ann", { key: written })).attributes.get("Name")).toBe("Dollar");
    }
  });

  test("a viewer's edit is taken back with the reason", async () => {
    const name = await nameOfWall();
    const vic = await enter("vic", { role: "viewer" });
    vic.attributes.set("Name", "Mine");
    await eventually(() => vic.doc.getArray("refusals").toJSON()).toMatchObject([
      { user: "vic", reason: expect.stringContaining("needs the role editor") },
    ]);
    expect([vic.attributes.get("Name"), await nameOfWall()]).toEqual([name, name]);
  });

  test("edits past the rate limit wait, and land although the client has hung up", async () => {
    const ann = await enter("hasty");
    for (let n = 1; n <= 30; n++) ann.attributes.set("Name", `Name ${n}`);
    ann.provider.destroy();
    await eventually(nameOfWall).toBe("Name 30");
  });

  test("a branch is edited apart from main, and its end closes the socket", async () => {
    const name = await nameOfWall();
    await server.call("POST", `/v1/models/${model}/branches`, { body: { name: "option" } });
    const ann = await enter("ann", { branch: "option" });
    ann.attributes.set("Name", "On the branch");
    const read = () => server.call("GET", `/v1/models/${model}/entities/${wall}?branch=option`);
    await eventually(async () => (await read()).body.attributes.Name).toBe("On the branch");
    expect(await nameOfWall()).toBe(name);
    await server.call("DELETE", `/v1/models/${model}/branches/option`);
    expect(await ann.closed).toMatchObject({ code: 4409 });
  });

  test("a client comes back by itself after a restart", async () => {
    const ann = await enter("ann");
    await server.pause();
    ann.attributes.set("Name", "While it was down");
    await server.resume();
    await eventually(nameOfWall).toBe("While it was down");
  });

  test("the example runs", async () => {
    const env = { ...process.env, IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token };
    const { stdout } = await promisify(execFile)(process.execPath, [join(ROOT, "examples/yjs-client.mjs"), model], {
      env,
    });
    expect(stdout).toMatch(/^Taken back \(.*Name\): .+\nThe wall: Party wall \| EI 90\n$/);
  });
});

describe("a refusal", () => {
  test("tells y-websocket why, and stops it", async () => {
    const bound = await server.makeToken("bound", "editor", model);
    const outsider = await server.makeToken("outsider", "member");
    const cases = [
      [wall, { token: "wrong" }, 4401, "not known"],
      [wall, { token: "" }, 4401, "?token=TOKEN"],
      [wall, { model: "other", token: bound.token }, 4403, "bound to one model"],
      [wall, { token: outsider.token }, 4404, model],
      [wall, { model: "楼".repeat(100) }, 4404, "楼…"],
      [wall, { branch: "none" }, 4404, "none"],
      ["0000000000000000000000", {}, 4404, "0000000000000000000000"],
      ["100%", {}, 4404, "100%"],
      ["", {}, 4404, "GlobalId"],
    ];
    const refuse = async ([key, params, code, words]) => {
      const { closed, provider, doc } = new StockClient(server.url, { model, key, token: server.token, ...params });
      expect(await closed).toEqual({ code, reason: expect.stringContaining(words) });
      expect([provider.shouldConnect, doc.store.clients.size]).toEqual([false, 0]);
    };
    await Promise.all(cases.map(refuse));
    await eventually(() => metric(server, "ifcsync_sockets")).toBe(0);
  });

  test("ends the socket of a revoked token, which hears and changes nothing more", async () => {
    const ann = await enter("ann");
    await server.call("DELETE", `/v1/tokens/${ann.tokenId}`);
    await server.commit(model, [{ op: "set", id: wall, attribute: "Name", value: "Secret" }]);
    ann.attributes.set("Tag", "Late");
    expect(await ann.closed).toEqual({ code: 4401, reason: "The token was revoked." });
    expect(ann.attributes.get("Name")).not.toBe("Secret");
    expect((await server.entity(model, wall)).attributes.Tag).not.toBe("Late");
  });

  test("follows a member's role, and ends with their membership", async () => {
    const model = "quay-wall";
    await server.call("PUT", `/v1/models/${model}?project=quay`, { body: exampleBuilding() });
    const member = "/v1/projects/quay/members/mia";
    await server.call("PUT", member, { body: { role: "editor" } });
    const mia = await enter("mia", { role: "member", model });
    const rejoined = new Promise((resolve) => mia.provider.on("sync", (synced) => synced && resolve()));
    await server.call("PUT", member, { body: { role: "viewer" } });
    await rejoined;
    mia.attributes.set("Name", "Mine");
    await eventually(() => mia.doc.getArray("refusals").toJSON()).toMatchObject([
      { reason: expect.stringContaining("you have the role viewer") },
    ]);
    await server.call("DELETE", member);
    expect(await mia.closed).toEqual({ code: 4403, reason: "You may no longer read this model." });
  });

  test("names what is wrong with a message", async () => {
    const state = (state) => awarenessMessage([{ client: 7, clock: 1, state }]);
    const cases = [
      [Uint8Array.of(9), 4400, "Unknown type 9"],
      [Uint8Array.of(0, 2, 100, 1), 4400, "not of the Yjs sync"],
      [Uint8Array.of(0, 2, 2, 255, 255), 4400, ""],
      [Uint8Array.of(0, 0, 2, 255, 255), 4400, ""],
      [new Uint8Array(200_001), 4413, "200000 bytes"],
      [state("{"), 4400, "not JSON"],
      [state("[]"), 4400, "JSON object"],
      [state(JSON.stringify({ text: "x".repeat(17_000) })), 4413, "16384 bytes"],
    ];
    const refuse = async ([message, code, words]) => {
      const socket = await bareSocket();
      socket.send(message);
      expect(await socket.closed).toEqual({ code, reason: expect.stringContaining(words) });
    };
    await Promise.all(cases.map(refuse));
  });

  test("leaves the token out of the log, the metrics, the audit record and every answer", async () => {
    const { token } = await server.makeToken("ann");
    const told = [JSON.stringify(await new StockClient(server.url, { model, key: "nothing", token }).closed)];
    for (const path of [`${model}/yjs/${wall}`, `${model}/yjs/100%`, `%zz/yjs/${wall}`]) {
      for (const bearer of [null, server.token]) {
        const answer = await server.call("GET", `/v1/models/${path}?token=${token}`, { token: bearer });
        expect(answer.status).toBeGreaterThanOrEqual(400);
        told.push(String(answer.bytes));
      }
    }
    for (const path of ["/metrics", "/v1/audit"]) {
      const answer = await server.call("GET", path);
      expect(answer.status).toBe(200);
      told.push(String(answer.bytes));
    }
    expect([...told, log].join("\n")).not.toContain(token);
  });
});

describe("awareness", () => {
  test("reaches those on the same entity under the token's name, and goes with its client", async () => {
    const [ann, ben, far] = await Promise.all([enter("ann"), enter("ben"), enter("far", { key: otherWall })]);
    ann.awareness.setLocalState({ user: { name: "The boss", color: "red" }, cursor: 3, ifcsync: { user: "boss" } });
    await eventually(() => ben.awareness.getStates().get(ann.doc.clientID)).toEqual({
      user: { name: "ann", color: "red" },
      cursor: 3,
      ifcsync: { user: "ann", application: "Yjs client" },
    });
    const late = await enter("late");
    await eventually(late.others).toMatchObject([{ cursor: 3 }]);
    expect(far.others()).toEqual([]);
    ann.provider.shouldConnect = false;
    ann.provider.ws.terminate();
    await eventually(ben.others).toEqual([]);
  });

  test("cannot be set or cleared for another", async () => {
    const [ann, ben] = await Promise.all([enter("ann"), enter("ben")]);
    ann.awareness.setLocalState({ cursor: 1 });
    await eventually(ben.others).toMatchObject([{ cursor: 1 }]);
    const forger = await bareSocket((await server.makeToken("mal")).token);
    for (const state of ['{"cursor":666}', "null"]) {
      forger.send(awarenessMessage([{ client: ann.doc.clientID, clock: 1000, state }]));
    }
    forger.send(awarenessMessage([1, 2].map((client) => ({ client, clock: 1, state: '{"cursor":2}' }))));
    await eventually(ben.others).toMatchObject([
      { cursor: 1, user: { name: "ann" } },
      { cursor: 2, user: { name: "mal" } },
    ]);
  });

  test("a flood is passed on as its latest state", async () => {
    const [ann, ben] = await Promise.all([enter("ann"), enter("ben")]);
    const heard = [];
    ben.provider.ws.on("message", (data) => heard.push(readYjsMessage(new Uint8Array(data))));
    for (let cursor = 1; cursor <= 2000; cursor++) ann.awareness.setLocalState({ cursor });
    await eventually(ben.others).toMatchObject([{ cursor: 2000 }]);
    expect(heard.length).toBeLessThan(200);
  });

  test("is presence in the editor, with unsaved typing both ways", async () => {
    const [eve, ann] = await Promise.all([editor("eve"), enter("ann")]);
    ann.awareness.setLocalState({ cursor: 1 });
    const peer = { id: expect.any(String), user: "ann", application: "Yjs client", selection: [wall] };
    await eventually(eve.peers).toEqual([peer]);

    const typing = { key: wall, attribute: "Description", text: "Not yet" };
    eve.send({ type: "select", selection: [wall] }).send({ type: "typing", typing });
    await eventually(ann.others).toEqual([
      { user: { name: "eve" }, ifcsync: { user: "eve", application: "raw", typing } },
    ]);
    eve.send({ type: "typing" }).send({ type: "select", selection: [otherWall] });
    await eventually(ann.others).toEqual([]);

    const text = ann.doc.getText("text/Description");
    text.insert(0, "Draft. ");
    await eventually(() => eve.messages.flatMap(({ peers = [] }) => peers)).toContainEqual({
      ...peer,
      typing: { ...typing, text: text.toString() },
    });
    await eventually(eve.peers).toEqual([peer]);
    ann.provider.destroy();
    await eventually(eve.peers).toEqual([]);
  });

  test("crosses nodes, as edits do", async () => {
    const nats = await natsForTest();
    const [a, b] = [await startServer({ nats: nats.url }), await startServer({ nats: nats.url })];
    onTestFinished(() => Promise.all([a.stop(), b.stop()]));
    await a.importModel(model);
    const [ann, ben, eve] = await Promise.all([enter("ann", { at: a }), enter("ben", { at: b }), editor("eve", b)]);
    ann.awareness.setLocalState({ cursor: 1 });
    await eventually(ben.others).toMatchObject([{ cursor: 1, user: { name: "ann" } }]);
    await eventually(() => eve.peers().map(({ user }) => user)).toContain("ann");
    ann.attributes.set("Name", "From a");
    ben.attributes.set("Tag", "From b");
    await eventually(() => [ben.attributes.get("Name"), ann.attributes.get("Tag")]).toEqual(["From a", "From b"]);
    // The node goes on hearing of others for those of its sockets that stay.
    eve.socket.terminate();
    await eve.closed;
    ann.provider.destroy();
    await eventually(ben.others).toEqual([]);
  });
});

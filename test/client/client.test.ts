import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { describe, expect, it, vi } from "vitest";
import { WebSocket } from "ws";
import { connect } from "#client";
import { problemError } from "#protocol";
import { refusal, settle, useTeam } from "../support/clients.ts";
import { modelPath, startServer } from "../support/server.ts";

const team = useTeam({ messageBytes: 200_000, commitsPerSecond: 20 });
const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

describe("connecting", () => {
  it("rejects with the reason", async () => {
    const options = { server: team.server.url, model: team.model, token: team.server.token };
    const codeOf = async (changes) => (await refusal(connect({ ...options, ...changes }))).problem.code;
    expect(await codeOf({ token: "wrong" })).toBe("unauthorized");
    expect(await codeOf({ model: "no/such model" })).toBe("not-found");
    expect(await codeOf({ server: "localhost:8080" })).toBe("bad-request");
    expect(await codeOf({ server: [] })).toBe("bad-request");
  });

  it("goes on to the next server, and reports when none answers", async () => {
    const stopped = await startServer();
    await stopped.stop();
    expect((await team.join("editor-a", { server: [stopped.url, `${team.server.url}/`] })).state).toBe("online");
    expect((await refusal(team.join("editor-a", { server: stopped.url }))).message).toContain("No connection to");
  });

  it("comes back after a rename and a restart, and misses no commit", async () => {
    const a = await team.join("editor-a");
    const [states, revisions] = [[], []];
    a.on("state", (state) => states.push(state));
    a.on("commit", ({ revision }) => revisions.push(revision));
    await team.server.call("PATCH", modelPath(team.model), { body: { name: "renamed" } });
    await team.server.importModel(team.model);
    await a.set(team.wall, "Name", "After the rename");
    await team.server.pause();
    const held = a.set(team.wall, "Tag", "While it was down");
    await team.server.resume();
    await team.server.commit("renamed", [{ op: "set", id: team.wall, attribute: "ObjectType", value: "HTTP" }]);
    await held;
    await a.settled();
    expect([states, revisions]).toEqual([
      ["connecting", "online"],
      [2, 3, 4],
    ]);
    expect(a.get(team.wall)).toEqual(await team.server.entity("renamed", team.wall));
    expect(await team.revision()).toBe(1);
  });

  it("undoes and reads the log of its own model once another has its name", async () => {
    const a = await team.join("editor-a");
    const { Name } = a.get(team.wall).attributes;
    await a.set(team.wall, "Name", "Mine");
    await team.server.call("PATCH", modelPath(team.model), { body: { name: "superseded" } });
    expect((await a.log()).commits).toHaveLength(2);
    await team.server.importModel(team.model);
    await team.server.commit(team.model, [{ op: "set", id: team.wall, attribute: "Name", value: "Theirs" }]);
    await a.undo();
    expect((await team.entity(team.wall)).attributes.Name).toBe("Theirs");
    expect(a.get(team.wall).attributes.Name).toBe(Name);

    await team.server.call("PATCH", modelPath("superseded"), { body: { archived: true } });
    await team.server.call("DELETE", modelPath("superseded"));
    expect((await refusal(a.log())).problem.code).toBe("not-found");
  });

  it("leaves a server that falls silent", async () => {
    const a = await team.join("editor-a");
    a.disconnect();
    a.line.incoming = (message) =>
      message.type === "welcome" ? [{ ...message, limits: { ...message.limits, heartbeatMs: 30 } }] : [message];
    a.reconnect();
    await a.settled();
    a.line.incoming = () => [];
    expect((await new Promise((resolve) => a.on("state", (_, reason) => resolve(reason)))).detail).toContain("silent");
  });

  it("ignores message types and fields that it does not know", async () => {
    const a = await team.join("editor-a");
    a.line.incoming = (message) => [{ type: "later" }, { ...message, later: true }];
    expect((await a.set(team.wall, "Name", "Fine")).revision).toBe(2);
  });

  it("gives held edits back on close, and says which may have landed", async () => {
    const a = await team.join("editor-a");
    const sent = a.set(team.wall, "Name", "Sent");
    a.disconnect();
    const held = a.set(team.wall, "Tag", "Held");
    const loading = a.load(team.otherWall);
    a.close();
    const errors = await Promise.all([sent, held, a.delete(team.wall)].map(refusal));
    expect(errors.map(({ mayHaveLanded }) => mayHaveLanded)).toEqual([true, false, false]);
    await expect(loading).rejects.toThrow("closed");
    await a.settled();
  });
});

describe("reading", () => {
  it("searches page by page", async () => {
    const a = await team.join("viewer", { role: "viewer" });
    const first = await a.search({ type: "IfcWall", limit: 10 });
    const second = await a.search({ type: "IfcWall", after: first.next });
    expect([...first.entities, ...second.entities]).toEqual(await team.server.entities(team.model, "IfcWall"));
    await expect(a.search({ type: "IfcNoSuchClass" })).rejects.toThrow("IfcNoSuchClass");
    await expect(a.search({ limit: 0 })).rejects.toThrow("limit");
    await expect(a.load("missing")).rejects.toThrow("no entity missing");
  });

  it("follows an entity until it is released", async () => {
    const [a, b] = [await team.join("editor-a"), await team.join("editor-b")];
    const names = [];
    b.watch(team.wall, (wall) => names.push(wall?.attributes.Name));
    await a.set(team.wall, "Name", "Seen");
    await b.settled();
    b.release(team.wall);
    await b.settled();
    await a.set(team.wall, "Name", "Unseen");
    await b.settled();
    expect([names, b.get(team.wall)]).toEqual([["Seen"], undefined]);
    expect(b.line.received.filter(({ documents }) => documents)).toHaveLength(1);
    expect((await b.load(team.wall)).attributes.Name).toBe("Unseen");
  });

  it("follows an entity by its number, a resource, and what changes through a type", async () => {
    const [a, b] = [await team.join("editor-a"), await team.join("editor-b")];
    const { instance, definedBy } = await team.entity(team.otherWall);
    const watcher = vi.fn();
    b.watch(`#${instance}`, watcher);
    const { ref } = (await b.load(`#${instance}`)).attributes.ObjectPlacement;
    const axes = (await b.load(ref)).attributes.RelativePlacement.ref;
    const point = (await b.load(axes)).attributes.Location.ref;
    await b.load(point);
    await a.set(point, "Coordinates", [7, 8, 9], { shared: true });
    await a.setProperty(definedBy, "Supplier", "Name", "Brickworks");
    await b.set(`#${instance}`, "Name", "By number");
    expect(b.get(point).attributes.Coordinates).toEqual([7, 8, 9]);
    expect(b.get(`#${instance}`)).toEqual(await team.entity(team.otherWall));
    expect(watcher).toHaveBeenLastCalledWith(b.get(team.otherWall));
    expect(b.get(team.otherWall).properties.Supplier).toEqual({ Name: "Brickworks" });
  });

  it("shows who is here and what they have selected", async () => {
    const [a, b] = [await team.join("editor-a", { application: "Planner" }), await team.join("editor-b")];
    const expected = [{ user: "editor-a", application: "Planner", selection: [team.wall] }];
    let peers = [];
    b.on("presence", (now) => {
      peers = now;
    });
    a.select([team.wall]);
    await vi.waitFor(() => expect(peers).toMatchObject(expected), 10_000);
    a.disconnect();
    await vi.waitFor(() => expect(peers).toEqual([]), 10_000);
    a.reconnect();
    await vi.waitFor(() => expect(b.peers).toMatchObject(expected), 10_000);
    expect(a.peers).toMatchObject([{ user: "editor-b" }]);
  });
});

describe("editing", () => {
  it("shows each kind of edit at once, as the server then has it", async () => {
    const a = await team.join("editor-a");
    await a.load(team.otherWall);
    a.disconnect();
    a.set(team.wall, "Name", "Now", { message: "Why" });
    a.editText(team.wall, "Description", { index: 0, insert: "Typed" });
    a.setProperty(team.wall, "Pset_WallCommon", "FireRating", { type: "IfcLabel", value: "EI120" });
    a.setProperty(team.wall, "__proto__", "__proto__", "Text");
    a.removeProperty(team.wall, "Pset_WallCommon", "IsExternal");
    a.contain(team.wall, team.spaces[0]);
    a.assign(team.wall, { definedBy: null });
    a.delete(team.otherWall);
    const { attributes, properties, container, definedBy } = a.get(team.wall);
    expect([a.pending, a.get(team.otherWall), container]).toEqual([8, undefined, team.spaces[0]]);
    expect(attributes).toMatchObject({ Name: "Now", Description: "Typed" });

    const commits = [];
    a.on("commit", (commit) => commits.push(commit));
    a.reconnect();
    await a.settled();
    const stored = await team.entity(team.wall);
    expect(commits.map(({ message }) => message)).toEqual(["Why", "", "", "", "", "", "", ""]);
    expect(stored).toMatchObject({ container, definedBy, attributes: { Name: "Now", Description: "Typed" } });
    expect(JSON.stringify(properties)).toContain('"__proto__":{"__proto__":"Text"}');
    expect(stored.properties.Pset_WallCommon).toEqual(properties.Pset_WallCommon);
    expect(JSON.stringify(a.get(team.wall).properties)).toContain('"__proto__":{"__proto__":"Text"}');
  });

  it("edits a new entity without waiting, and across a change of class", async () => {
    const a = await team.join("editor-a");
    const { key } = a.create("IfcBuildingElementProxy", { Name: "New" }, { container: team.storeys[0] });
    a.set(key, "Tag", "N-1");
    await a.settled();
    await a.load(key);
    a.reclassify(key, "IfcColumn");
    await a.set(key, "PredefinedType", "PILASTER");
    expect(a.get(key)).toMatchObject({ type: "IfcColumn", attributes: { Tag: "N-1", PredefinedType: "PILASTER" } });
  });

  it("takes several ops back together, and tells a listener when the promise is ignored", async () => {
    const a = await team.join("editor-a");
    const before = a.get(team.wall);
    const told = new Promise((resolve) => a.on("refused", resolve));
    const ops = [
      { op: "set", id: team.wall, attribute: "Name", value: "Valid" },
      { op: "set", id: team.wall, attribute: "Tag", value: 7 },
    ];
    a.commit(ops);
    expect(a.get(team.wall).attributes.Name).toBe("Valid");
    expect(await told).toMatchObject({ code: "invalid", edit: { ops } });
    expect(a.get(team.wall)).toEqual(before);
  });

  it("refuses what cannot be sent, and stays connected", async () => {
    const a = await team.join("editor-a");
    await a.set(team.wall, "Description", "🧱");
    const cycle = [];
    cycle.push(cycle);
    const deep = Array.from({ length: 70 }).reduce((inner) => [inner], 1);
    const cases = [
      [a.set(team.wall, "Name", Number.NaN), "bad-request", "ops.0.value"],
      [a.set(team.wall, "Name", undefined), "bad-request", "ops.0.value"],
      [a.set(team.wall, "Name", cycle), "bad-request", "contains itself"],
      [a.commit([]), "bad-request", "ops"],
      [a.editText(team.wall, "Description", { index: 3, insert: "x" }), "bad-request", "not within"],
      [a.editText(team.wall, "Description", { index: 1, insert: "x" }), "bad-request", "surrogate"],
      [a.editText(team.otherWall, "Description", { index: 0, insert: "x" }), "bad-request", "not loaded"],
      [a.set(team.wall, "Name", deep), "too-large", "64 levels"],
      [a.set(team.wall, "Description", "x".repeat(200_000)), "too-large", "200000 bytes"],
    ];
    for (const [edit, code, words] of cases) {
      expect(await refusal(edit)).toMatchObject({ code, message: expect.stringContaining(words) });
    }
    expect((await a.set(team.wall, "Name", "Still here")).revision).toBe(3);
  });

  it("waits and sends again at the rate limit, in order", async () => {
    const a = await team.join("hasty");
    a.disconnect();
    const edits = Array.from({ length: 50 }, (_, i) => a.set(team.wall, "Name", `Name ${i}`));
    a.reconnect();
    expect((await Promise.all(edits)).map(({ revision }) => revision)).toEqual(edits.map((_, i) => i + 2));
    expect(a.line.received.some(({ problem }) => problem?.code === "rate-limited")).toBe(true);
  });

  it("keeps an edit while the model is unavailable, and lands it once if the outcome was unknown", async () => {
    const a = await team.join("editor-a");
    const model = await team.server.store.model(team.model);
    const commit = model.commit.bind(model);
    const unavailable = problemError("unavailable", "The log timed out.", { retryAfter: 0.01 });
    vi.spyOn(model, "commit")
      .mockRejectedValueOnce(unavailable)
      .mockImplementationOnce((...args) => commit(...args).then(() => Promise.reject(unavailable)));
    await a.editText(team.wall, "Description", { index: 0, insert: "Kept" });
    await a.editText(team.wall, "Description", { index: 4, insert: " once" });
    await settle(a);
    expect([a.get(team.wall).attributes.Description, a.revision]).toEqual(["Kept once", 3]);
  });

  it("gives up on a document that the server keeps calling stale", async () => {
    const a = await team.join("editor-a");
    a.line.outgoing = (message) => [JSON.parse(JSON.stringify(message).replace(/"epoch":\d+/, '"epoch":999'))];
    expect((await refusal(a.set(team.wall, "Name", "Never"))).code).toBe("stale-document");
    expect(a.line.sent.filter(({ type }) => type === "load")).toHaveLength(4);
  });
});

describe("the package", () => {
  const bundling = { bundle: true, conditions: ["ifcsync-source"], logLevel: "silent" };
  const entry = path("../../packages/client/src/index.ts");

  it("bundles for a browser, and works with only a browser's globals", async () => {
    const options = { entryPoints: [entry], platform: "browser", globalName: "sdk", write: false };
    const { outputFiles } = await build({ ...bundling, ...options });
    const timers = { setTimeout, clearTimeout, setInterval, clearInterval, queueMicrotask };
    const globals = { ...timers, WebSocket, URL, TextEncoder, TextDecoder, atob, btoa, crypto, console };
    const sdk = runInNewContext(`${outputFiles[0].text};sdk`, globals);
    const client = await sdk.connect({ server: team.server.url, model: team.model, token: team.server.token });
    await client.load(team.wall);
    await client.editText(team.wall, "Description", { index: 0, insert: "墙 from a page" });
    client.close();
    expect((await team.entity(team.wall)).attributes.Description).toBe("墙 from a page");
  });

  it("runs the example, which ends by itself", async () => {
    const env = { ...process.env, IFCSYNC_SERVER: team.server.url, IFCSYNC_TOKEN: team.server.token };
    const { stdout } = await promisify(execFile)(
      process.execPath,
      [path("../../examples/two-editors.mjs"), team.model],
      {
        env,
      },
    );
    const [seenByA, seenByB] = stdout.match(/(?<=sees: ).*/g);
    expect(seenByA).toBe(seenByB);
    for (const words of ["Party wall | EI 90", "Load bearing.", "Check the fire stops."])
      expect(seenByA).toContain(words);
    expect(stdout).toMatch(/Refused \(invalid\): .*Name/);
  });
});

import { join } from "node:path";
import { Readable } from "node:stream";
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import * as Y from "yjs";
import { connect } from "#client";
import { openLevelLog } from "#log";
import { readBackup, restoreBackup } from "#store";
import { Cable } from "../support/cable.ts";
import { scratchFolder } from "../support/cli.ts";
import { startServer, TestServer } from "../support/server.ts";
import { converged, StockClient, soon } from "../support/stock-client.ts";

const WALL = "01BCGp0Yocu5MSarxaIOll";
const RATING = "Pset_WallCommon.FireRating";

let server: TestServer;
let count = 0;
let [model, M] = ["", ""];
const tokens: Record<string, string> = {};

beforeAll(async () => {
  server = await startServer();
  for (const user of ["ana", "bo", "cy"]) tokens[user] = (await server.makeToken(user)).token;
});
afterAll(() => server.stop());
beforeEach(async () => {
  model = `house${++count}`;
  M = `/v1/models/${model}`;
  await server.importModel(model);
  await set("Description", "Brick wall.");
});

const stock = (user: string, options = {}, url = server.url) =>
  new StockClient(url, { model, key: WALL, token: tokens[user], ...options });
const agree = (...clients: StockClient[]) => converged(server, model, WALL, clients);
const log = async () => (await server.call("GET", `${M}/commits?after=2&limit=1000`)).body.commits;
const refusedValues = (client: StockClient) => client.refusals.map(({ user, value }) => [user, value]);

async function commit(...ops: object[]) {
  const answer = await server.commit(model, ops, { token: tokens.cy });
  expect(answer.status, `${answer.bytes}`).toBe(201);
  return answer.body;
}
const set = (attribute: string, value: unknown) => commit({ op: "set", id: WALL, attribute, value });

// Yjs lets the higher client id win, and the outcome must not depend on it.
const IDS = [1, 2 ** 32 - 1];

test.each(IDS)("after long offline, client %i keeps what conflicts with nothing", async (clientId) => {
  const [ana, bo] = [await stock("ana", { clientId }).online(), await stock("bo").online()];
  ana.offline();
  ana.attributes.set("Name", "Stale");
  ana.attributes.set("Tag", "W-1");
  ana.attributes.set("PredefinedType", "NO_SUCH_TYPE");
  ana.properties.set(RATING, "EI 15");
  ana.properties.set("Site.Note", "Checked");
  ana.type(0, "Old ");
  bo.properties.set(RATING, "EI 120");
  bo.type(11, " Painted.");
  await agree(bo);
  bo.close();
  await server.restart();
  await set("Name", "Newer");
  await server.restart();

  const { attributes, properties, text } = await agree(await ana.online(), stock("bo"));
  expect(attributes).toMatchObject({ Name: "Newer", Tag: "W-1", PredefinedType: null });
  expect(properties).toMatchObject({ [RATING]: "EI 120", "Site.Note": "Checked" });
  expect(text).toBe("Old Brick wall. Painted.");
  expect(refusedValues(ana).sort()).toEqual(["EI 15", "NO_SUCH_TYPE", "Stale"].map((value) => ["ana", value]));
  expect(JSON.stringify(await log())).not.toMatch(/Stale|EI 15|NO_SUCH_TYPE/);

  // The refusals come only once, and having seen the newer value she may replace it.
  await server.restart();
  ana.attributes.set("Name", "Agreed");
  expect((await agree(ana, stock("bo"))).attributes.Name).toBe("Agreed");
  expect(ana.refusals).toHaveLength(3);
});

test.each(IDS)("offline, client %i neither removes a newer value nor revives a removed one", async (clientId) => {
  await set("Tag", "Old");
  const ana = await stock("ana", { clientId }).online();
  ana.offline();
  ana.attributes.delete("Tag");
  ana.properties.set(RATING, "EI 15");
  await set("Tag", "Newer");
  await commit({ op: "removeProperty", id: WALL, pset: "Pset_WallCommon", name: "FireRating" });
  const { attributes, properties } = await agree(await ana.online(), stock("bo"));
  expect([attributes.Tag, properties[RATING]]).toEqual(["Newer", undefined]);
  expect(refusedValues(ana)).toContainEqual(["ana", "EI 15"]);
});

test.each(["set", "removed"])("a write that was lost on its way, to a value since %s, is listed", async (how) => {
  const cable = await Cable.to(() => server.url);
  const ana = await stock("ana", { clientId: 1 }, cable.url).online();
  cable.lose("up");
  ana.properties.set(RATING, "EI 15");
  const property = { id: WALL, pset: "Pset_WallCommon", name: "FireRating" };
  const newer = how === "set" ? "EI 120" : undefined;
  await commit(newer ? { op: "setProperty", ...property, value: newer } : { op: "removeProperty", ...property });
  await soon(() => expect(ana.properties.get(RATING)).toBe(newer));
  cable.mend();
  expect((await agree(ana, stock("bo"))).properties[RATING]).toBe(newer);
  expect(ana.refusals).toMatchObject([{ path: ["properties", RATING], user: "ana" }]);
});

/** The next time that the document is stored after a commit fails, which leaves what a crash at that point would. */
async function failToStoreAfterACommit() {
  const { log: storage } = server.node;
  const [before, putKeyed] = [(await log()).length, storage.putKeyed.bind(storage)];
  const state = { failed: false };
  vi.spyOn(storage, "putKeyed").mockImplementation(async (...args) => {
    if (state.failed || (await log()).length === before) return putKeyed(...args);
    state.failed = true;
    throw new Error("The disk is gone");
  });
  return state;
}

test("a phrase that was committed but not marked so lands once", async () => {
  const [ana, bo] = [await stock("ana").online(), await stock("bo").online()];
  const storing = await failToStoreAfterACommit();
  ana.text.insert(0, "Once. ");
  await soon(() => expect(storing.failed).toBe(true));
  ana.text.insert(6, "More. ");
  expect((await agree(ana, bo)).text).toBe("Once. More. Brick wall.");
  expect([(await log()).length, ana.refusals]).toEqual([2, []]);
});

test.each(IDS)("a write of client %i that was committed but not stored lands once, unrefused", async (clientId) => {
  const [ana, bo] = [await stock("ana", { clientId }).online(), await stock("bo").online()];
  const storing = await failToStoreAfterACommit();
  ana.attributes.set("Name", "Once");
  await soon(() => expect(storing.failed).toBe(true));
  expect((await agree(ana, bo)).attributes.Name).toBe("Once");
  ana.attributes.set("Name", "Next");
  expect((await agree(ana, bo)).attributes.Name).toBe("Next");
  expect([(await log()).length, ana.refusals]).toEqual([2, []]);
});

test("Yjs's own UndoManager takes back a write, a new property and typing", async () => {
  const [ana, bo] = [await stock("ana").online(), await stock("bo").online()];
  const before = await agree(ana, bo);
  const undo = new Y.UndoManager([ana.attributes, ana.properties, ana.text], { ignoreRemoteMapChanges: true });
  ana.doc.transact(() => {
    ana.attributes.set("Name", "Party wall");
    ana.properties.set("Site.Note", "New");
    ana.text.delete(0, 5);
    ana.text.insert(0, "Stone");
  });
  const after = await agree(ana, bo);
  expect(after.text).toBe("Stone wall.");
  undo.undo();
  expect(await agree(ana, bo)).toMatchObject({ ...before, attributes: { Name: before.attributes.Name } });
  expect(bo.properties.has("Site.Note")).toBe(false);
  undo.redo();
  expect(await agree(ana, bo)).toMatchObject({ ...after, attributes: { Name: "Party wall" } });
  expect(ana.refusals).toEqual([]);
});

test("a refused deletion of a text brings it back once, and offline typing in it stays", async () => {
  const ana = await stock("ana").online();
  ana.offline();
  ana.type(6, "garden ");
  const viewer = await stock("vi", { token: (await server.makeToken("vi", "viewer")).token }).online();
  viewer.text.delete(0, 11);
  expect((await agree(viewer)).text).toBe("Brick wall.");
  expect((await agree(await ana.online(), viewer)).text).toBe("garden Brick wall.");
});

test("a client that is ahead of a restored backup takes the restored values, and can go on", async () => {
  let current = server;
  const cable = await Cable.to(() => current.url);
  const ana = await stock("ana", {}, cable.url).online();
  ana.type(11, " Saved.");
  await agree(ana);
  const backup = (await server.call("GET", "/v1/backup")).bytes;
  ana.attributes.set("Name", "After the backup");
  ana.type(0, "Later. ");
  await set("Tag", "After the backup too");
  await agree(ana, stock("bo"));
  cable.cut();
  ana.properties.set(RATING, "EI 15");

  const data = join(scratchFolder(), "data");
  const restored = await openLevelLog(data);
  await restoreBackup(restored, readBackup(Readable.from([backup]))).finally(() => restored.close());
  current = new TestServer(data);
  await current.resume();
  onTestFinished(() => current.pause());
  cable.mend();
  const clients = [ana, stock("bo", {}, current.url)];
  const { attributes, properties, text } = await converged(current, model, WALL, clients);
  expect([attributes.Tag, text.replace("Later. ", "")]).toEqual([null, "Brick wall. Saved."]);
  expect(properties[RATING] === "EI 15" || refusedValues(ana).some(([, value]) => value === "EI 15")).toBe(true);

  ana.attributes.set("Name", "Going on");
  ana.type(0, "Again. ");
  expect(await converged(current, model, WALL, clients)).toMatchObject({
    attributes: { Name: "Going on" },
    text: `Again. ${text}`,
  });
});

test("a client of a model that was deleted and imported again commits nothing stale", async () => {
  const ana = await stock("ana").online();
  ana.attributes.set("Name", "Of the first import");
  await agree(ana);
  ana.offline();
  ana.attributes.set("Tag", "Unsent");
  ana.type(0, "Unsent");
  await server.call("PATCH", M, { body: { archived: true } });
  expect((await server.call("DELETE", M)).status).toBe(204);
  await server.importModel(model);
  await set("Description", "Brick wall.");

  const bo = await stock("bo").online();
  const { attributes, text } = await agree(await ana.online(), bo);
  expect([attributes.Name, attributes.Tag, text]).toEqual(["Ground floor south wall", null, "Brick wall."]);
  expect(await log()).toEqual([]);
  expect(JSON.stringify(refusedValues(ana)).match(/Unsent/g)).toHaveLength(2);

  for (const name of ["Name", "Tag"]) ana.attributes.set(name, "Anew");
  ana.type(0, "New. ");
  expect(await agree(ana, bo)).toMatchObject({ attributes: { Name: "Anew", Tag: "Anew" }, text: "New. Brick wall." });
});

test.each(IDS)("client %i, writing before its first sync, replaces nothing that it has not seen", async (clientId) => {
  const ana = stock("ana", { clientId, connect: false });
  ana.attributes.set("Name", "Blind");
  ana.properties.set("Site.Note", "New");
  ana.type(0, "Early");
  const { attributes, properties, text } = await agree(await ana.online(), stock("bo"));
  expect([attributes.Name, properties["Site.Note"]]).toEqual(["Ground floor south wall", "New"]);
  expect(["EarlyBrick wall.", "Brick wall.Early"]).toContain(text);
  expect(refusedValues(ana)).toEqual([["ana", "Blind"]]);
});

test("a client that slept through 300 edits, and so through an epoch of the SDK's document, merges", async () => {
  const [ana, bo] = [await stock("ana").online(), await stock("bo").online()];
  ana.offline();
  ana.type(6, "garden ");
  ana.attributes.set("Tag", "W-1");
  const sdk = await connect({ server: server.url, model, token: tokens.cy });
  onTestFinished(() => sdk.close());
  await sdk.load(WALL);
  await sdk.editText(WALL, "Description", { index: 0, insert: "A " });
  await Promise.all(Array.from({ length: 300 }, (_, at) => sdk.set(WALL, "Name", `Name ${at}`)));
  await sdk.editText(WALL, "Description", { index: 13, insert: " Dry." });

  const { attributes, text } = await agree(await ana.online(), bo);
  expect([attributes.Name, attributes.Tag, text]).toEqual(["Name 299", "W-1", "A Brick garden wall. Dry."]);
  await soon(() => expect(sdk.get(WALL).attributes.Description).toBe(text));
  expect(ana.refusals).toEqual([]);
});

test("two typists see each other's keys before they are saved, and each commits only their own", async () => {
  const [ana, bo] = [await stock("ana").online(), await stock("bo").online()];
  for (const [at, [first, last]] of ["A1", "B2", "C3", "D4"].entries()) {
    ana.type(at, first);
    bo.type(bo.text.length, last);
    await soon(() => expect([ana.text.length, bo.text.length]).toEqual([13 + 2 * at, 13 + 2 * at]));
  }
  expect((await agree(ana, bo)).text).toBe("ABCDBrick wall.1234");
  const commits = await log();
  expect(commits.length).toBeLessThan(8);
  for (const { user, changes } of commits) {
    const [{ before, after }] = changes[0].fields;
    const own = user === "ana" ? /^[A-D]*(?=Brick)/ : /\d*$/;
    expect(after.replace(own, "")).toBe(before.replace(own, ""));
  }
});

test("a colleague's commit in the middle of a phrase keeps both, and a revert takes only the typing", async () => {
  const [ana, bo] = [await stock("ana").online(), await stock("bo").online()];
  ana.type(6, "gar");
  await soon(() => expect(bo.text.toString()).toBe("Brick garwall."));
  const sdk = await connect({ server: server.url, model, token: tokens.cy });
  onTestFinished(() => sdk.close());
  await sdk.load(WALL);
  void sdk.editText(WALL, "Description", { index: 0, insert: "Red " });
  await sdk.settled();
  await soon(() => expect(ana.text.toString()).toBe("Red Brick garwall."));
  ana.type(13, "den ");
  expect((await agree(ana, bo)).text).toBe("Red Brick garden wall.");

  const { revision } = (await log()).findLast(({ user }) => user === "ana");
  const reverted = await server.call("POST", `${M}/commits/${revision}/revert`, { body: { run: true } });
  expect(reverted.status, `${reverted.bytes}`).toBe(201);
  expect((await agree(ana, bo)).text).toBe("Red Brick wall.");
});

test("a phrase that a lock overtakes is taken back from everyone, or was saved before the lock", async () => {
  const [ana, bo] = [await stock("ana").online(), await stock("bo").online()];
  ana.type(0, "Late ");
  await soon(() => expect(bo.text.toString()).toBe("Late Brick wall."));
  await commit({ op: "lock", id: WALL });
  const { text } = await agree(ana, bo);
  expect((await log()).at(-1).user).toBe("cy");
  expect(ana.refusals).toMatchObject(
    text === "Brick wall."
      ? [{ user: "ana", value: expect.stringContaining("Late"), reason: expect.stringMatching(/lock/) }]
      : [],
  );
});

test("edits of a deleted wall are taken back, and after the revert its clients go on", async () => {
  const [ana, bo] = [await stock("ana").online(), await stock("bo").online()];
  bo.offline();
  bo.type(11, " Offline.");
  const { revision } = await commit({ op: "delete", id: WALL });
  await soon(() => expect(!ana.provider.synced || !ana.attributes.has("Name")).toBe(true));
  expect((await server.call("POST", `${M}/commits/${revision}/revert`)).status).toBe(201);

  const { attributes, text } = await agree(await ana.online(), await bo.online());
  expect(attributes.Name).toBe("Ground floor south wall");
  expect(text.replace(" Offline.", "")).toBe("Brick wall.");
  expect(text + JSON.stringify(bo.refusals)).toContain("Offline.");
  ana.attributes.set("Name", "Back again");
  expect((await agree(ana, bo)).attributes.Name).toBe("Back again");
});

test("a branch has a document of its own, whose edits reach the model's clients by the merge", async () => {
  const bo = await stock("bo").online();
  expect((await server.call("POST", `${M}/branches`, { body: { name: "fire" } })).status).toBe(201);
  const ana = await stock("ana", { branch: "fire" }).online();
  ana.properties.set(RATING, "EI 120");
  ana.type(11, " Sealed.");
  bo.attributes.set("Tag", "W-1");
  expect(await converged(server, model, WALL, [ana], "fire")).toMatchObject({
    attributes: { Tag: null },
    properties: { [RATING]: "EI 120" },
    text: "Brick wall. Sealed.",
  });
  expect(await agree(bo)).toMatchObject({ properties: { [RATING]: "REI 90" }, text: "Brick wall." });

  expect((await server.call("POST", `${M}/branches/fire/merge`, { body: {} })).status).toBe(201);
  const merged = { attributes: { Tag: "W-1" }, properties: { [RATING]: "EI 120" }, text: "Brick wall. Sealed." };
  expect(await agree(bo)).toMatchObject(merged);

  // An application may well keep its Y.Doc when the user switches to the model.
  ana.close();
  expect(await agree(bo, stock("ana", { doc: ana.doc }))).toMatchObject(merged);
});

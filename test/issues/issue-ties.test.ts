import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { addressPolicy } from "#addresses";
import { TieFollower } from "#store";
import { entity, facet, idsText, specification } from "../support/models/ids-text.ts";
import { startNats } from "../support/nats.ts";
import { eventually, startReceiver } from "../support/receiver.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { block, blocksFile, clashSite, DUCTS_AND_WALLS } from "../support/sites/clash-site.ts";

const [WEST, EAST] = [block(1, "West", [0, 0, 0]), block(2, "East", [5, 0, 0])];
const [FIRST, SECOND] = [block(3, "First", [0.9, 0, 0]), block(4, "Second", [5.9, 0, 0])];
const DESCRIBED = idsText(specification(entity("IFCWALL"), facet("attribute", { name: "Description" })));
const RULE = "client.ids/S";

let shared: TestServer;
let ana: string;
beforeAll(async () => {
  shared = await startServer({ webhookAddresses: addressPolicy(true) });
  ana = (await shared.makeToken("ana")).token;
});
afterAll(() => shared.stop());

function issuesOf(server: TestServer, project: string) {
  const path = `/v1/projects/${project}`;
  const ok = async (method: string, url: string, body?: unknown, token?: string) => {
    const answer = await server.call(method, url, { body, token });
    expect(answer.status, answer.body?.detail).toBeLessThan(300);
    return answer.body;
  };
  const read = (id: string) => ok("GET", `${path}/issues/${id}`);
  return {
    path,
    ok,
    read,
    raise: async (fields: object): Promise<string> =>
      (await ok("POST", `${path}/issues`, { title: "Fix", ...fields })).id,
    set: (id: string, status: string) => ok("PATCH", `${path}/issues/${id}`, { status }),
    becomes: (id: string, status: string) => eventually(async () => expect((await read(id)).status).toBe(status)),
    /** As a node that has just started would, so that a test can tell that nothing more is to come. */
    settle: () => new TieFollower(server.store, project).catchUp(new Set()),
    story: async (id: string) =>
      (await read(id)).history
        .filter(({ field }) => field === "status")
        .map(({ after, user, commit }) => (commit ? [after, user, commit.model, commit.revision] : [after])),
  };
}

/** Two walls that fail an IDS file, at revision 2. */
async function findingSite(server: TestServer, project: string) {
  const issues = issuesOf(server, project);
  const model = `${project}-walls`;
  await issues.ok("PUT", `/v1/models/${model}?project=${project}`, blocksFile("IFCWALL", [WEST, EAST]));
  await issues.ok("PUT", `/v1/models/${model}/rules/ids/client.ids?level=warn`, DESCRIBED);
  const describe = ({ key }: { key: string }, value: string | null, token?: string) =>
    issues.ok(
      "POST",
      `/v1/models/${model}/commits`,
      { ops: [{ op: "set", id: key, attribute: "Description", value }] },
      token,
    );
  return { ...issues, model, describe, finding: ({ key }: { key: string }) => ({ model, key, rule: RULE }) };
}

test("an issue resolves with the last of its clashes, and opens again when one returns", async () => {
  const { ductModel, wallModel, first, move, list } = await clashSite(shared, "clash", [WEST, EAST], [FIRST, SECOND]);
  const { path, ok, raise, becomes, settle, story } = issuesOf(shared, "clash");
  const id = await raise({ clashes: first.clashes.map((clash) => clash.id) });
  await move(ductModel, FIRST, [1, 0, 0]);
  await list();
  await settle();
  expect(await story(id)).toEqual([]);

  await move(wallModel, EAST, [0, 3, 0], ana);
  await becomes(id, "Resolved");
  const { models } = await ok("GET", `${path}/issues/${id}/changes`);
  expect(models).toMatchObject([
    { model: ductModel, from: 1, to: 2, changes: [{ key: FIRST.key, moved: [1, 0, 0] }] },
    { model: wallModel, from: 1, to: 2, changes: [{ key: EAST.key, moved: [0, 3, 0] }] },
  ]);
  await ok("POST", `/v1/models/${ductModel}/commits/2/revert`, {}, ana);
  await becomes(id, "Open");
  await settle();
  expect(await story(id)).toEqual([
    ["Resolved", "ana", wallModel, 2],
    ["Open", "ana", ductModel, 3],
  ]);
});

test("an offset resolves an issue, but a test that is narrowed or removed does not", async () => {
  const { ductModel, first, list } = await clashSite(shared, "narrow", [WEST], [FIRST]);
  const { path, ok, raise, becomes, settle, story } = issuesOf(shared, "narrow");
  const id = await raise({ clash: first.clashes[0].id });
  for (const tolerance of [0.5, 0.002]) {
    await ok("PUT", `${path}/clash-tests/ducts`, { ...DUCTS_AND_WALLS, tolerance });
    expect((await list()).clashes).toHaveLength(tolerance === 0.5 ? 0 : 1);
    await settle();
  }
  expect(await story(id)).toEqual([]);
  await ok("PUT", `${path}/offsets/${ductModel}`, { by: [0, 9, 0] });
  await becomes(id, "Resolved");
  await ok("DELETE", `${path}/offsets/${ductModel}`);
  await becomes(id, "Open");
  await ok("DELETE", `${path}/clash-tests/ducts`);
  await settle();
  expect(await story(id)).toEqual([["Resolved"], ["Open"]]);
});

test("an issue follows its findings, but a person's closing and reopening stand", async () => {
  const { model, ok, raise, set, describe, finding, becomes, settle, story } = await findingSite(shared, "found");
  const findings = [finding(WEST), finding(EAST)];
  const [id, closed] = [await raise({ findings }), await raise({ findings })];
  await describe(WEST, "Brick");
  await settle();
  expect(await story(id)).toEqual([]);
  await describe(EAST, "Brick", ana);
  await describe(WEST, "Stone");
  await becomes(id, "Resolved");
  await set(closed, "Closed");
  await set(id, "Open");
  await describe(WEST, "Clay");
  await settle();
  await describe(WEST, null);
  await settle();
  await ok("POST", `/v1/models/${model}/commits`, { ops: [{ op: "delete", id: WEST.key }] }, ana);
  await becomes(id, "Resolved");
  await ok("POST", `/v1/models/${model}/commits/8/revert`, {}, ana);
  await becomes(id, "Open");
  expect(await story(id)).toEqual([
    ["Resolved", "ana", model, 4],
    ["Open"],
    ["Resolved", "ana", model, 8],
    ["Open", "ana", model, 9],
  ]);
  expect(await story(closed)).toEqual([["Resolved", "ana", model, 4], ["Closed"]]);
});

test("an issue follows new GlobalIds, and still resolves", async () => {
  const { path, model, ok, raise, read, describe, finding, becomes } = await findingSite(shared, "rekey");
  const id = await raise({ finding: finding(WEST) });
  const again = [WEST, EAST].map(({ name, at }, index) => block(50 + index, name, [...at]));
  await ok("POST", `/v1/models/${model}/pushes?base=2&match=true`, blocksFile("IFCWALL", again));
  const followed = { status: "Open", elements: [{ model, key: again[0].key }], findings: [finding(again[0])] };
  await eventually(async () => expect(await read(id)).toMatchObject(followed));
  const late = await raise({ elements: [{ model, key: EAST.key }] });
  await eventually(async () => expect((await read(late)).elements).toEqual([{ model, key: again[1].key }]));

  await describe(again[1], "Stone");
  await describe(again[0], "Brick");
  await becomes(id, "Resolved");
  const [{ changes }] = (await ok("GET", `${path}/issues/${id}/changes`)).models;
  expect(changes).toMatchObject([{ key: again[0].key, formerKey: WEST.key }]);
  expect(changes[0].fields).toContainEqual({ path: ["Description"], before: null, after: "Brick" });
});

test("webhooks that name them and the activity tell of issues and comments", async () => {
  const { path, model, ok, raise, set, describe, finding, becomes } = await findingSite(shared, "told");
  const [asking, plain] = [await startReceiver(), await startReceiver()];
  const kinds = "raised changed commented comment-changed comment-deleted resolved reopened closed deleted";
  const events = kinds.split(" ").map((kind) => `issue.${kind}`);
  await ok("PUT", `${path}/members/ben`, { role: "viewer" });
  await ok("POST", `${path}/webhooks`, { url: asking.url, filter: { events } });
  await ok("POST", `${path}/webhooks`, { url: plain.url });
  const id = await raise({ finding: finding(WEST) });
  const url = `${path}/issues/${id}`;
  await ok("PATCH", url, { assignee: "ben" });
  const comment = await ok("POST", `${url}/comments`, { text: "@ben, look" });
  await ok("PATCH", `${url}/comments/${comment.id}`, { text: "€".repeat(60_000) });
  await ok("DELETE", `${url}/comments/${comment.id}`);
  await describe(WEST, "Brick", ana);
  await becomes(id, "Resolved");
  await set(id, "Open");
  await set(id, "Closed");
  await ok("DELETE", url);
  await ok("PUT", `${path}/schedules/later`, { where: "IfcWall", columns: ["Name"] });

  await eventually(() => expect(asking.calls.map(({ type }) => type)).toEqual(events));
  const [raised, changed, commented, edited, , resolved] = asking.calls.map(({ data }) => data);
  expect(raised).toMatchObject({
    project: "told",
    name: "Fix",
    issue: { id, number: 1, status: "Open", assignee: null },
  });
  expect(changed).toMatchObject({ fields: ["assignee"], issue: { assignee: "ben" } });
  expect(commented).toMatchObject({ comment: comment.id, message: "@ben, look", mentions: ["ben"] });
  expect(edited.message).toHaveLength(2000);
  expect(resolved).toMatchObject({
    user: "ana",
    model,
    revision: 3,
    fields: ["status"],
    issue: { status: "Resolved" },
  });
  await eventually(() => expect(plain.calls.map(({ type }) => type).sort()).toEqual(["commit", "schedule.saved"]));
  const { activity } = await ok("GET", `${path}/activity`);
  expect(
    activity
      .map(({ kind }) => kind)
      .filter((kind) => kind.startsWith("issue."))
      .reverse(),
  ).toEqual(events);
});

test("a start takes in the commits that nobody followed, and loads no model that has had none", async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  const { model, raise, describe, finding, becomes, settle, story } = await findingSite(server, "restart");
  const id = await raise({ finding: finding(WEST) });
  const missing = vi.spyOn(TieFollower.prototype, "catchUp").mockResolvedValue();
  onTestFinished(() => missing.mockRestore());
  await describe(WEST, "Brick", (await server.makeToken("ana")).token);
  for (const value of ["a", "b", "c", "d"]) await describe(EAST, value);
  expect(await story(id)).toEqual([]);
  await server.pause();
  missing.mockRestore();
  await server.resume();
  await becomes(id, "Resolved");

  const follower = new TieFollower(server.store, "restart");
  await follower.catchUp(new Set());
  await follower.saveProgress();
  await server.restart();
  await settle();
  expect(server.store.loadedModels).toBe(0);
  expect(await story(id)).toEqual([["Resolved", "ana", model, 3]]);
  await describe(WEST, null);
  await becomes(id, "Open");
});

test("two nodes on NATS record each change once", async () => {
  const nats = await startNats();
  const nodes = [await startServer({ nats: nats.url }), await startServer({ nats: nats.url })];
  onTestFinished(async () => {
    for (const node of nodes) await node.stop();
    await nats.stop();
  });
  const { token } = await nodes[0].makeToken("ana");
  const { model, raise, describe, finding, settle } = await findingSite(nodes[0], "nodes");
  const other = issuesOf(nodes[1], "nodes");
  const id = await raise({ finding: finding(WEST) });
  const expected = [];
  for (let revision = 3; revision < 9; revision++) {
    const status = revision % 2 === 1 ? "Resolved" : "Open";
    await describe(WEST, status === "Resolved" ? "Brick" : null, token);
    await (revision < 5 ? other.becomes(id, status) : Promise.all([settle(), other.settle(), settle()]));
    expected.push([status, "ana", model, revision]);
  }
  expect(await other.story(id)).toEqual(expected);
});

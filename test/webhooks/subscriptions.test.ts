import { pino } from "pino";
import { Webhook } from "standardwebhooks";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { addressPolicy } from "#addresses";
import { webhooks } from "#client";
import { MAX_WEBHOOKS_PER_MODEL } from "#protocol";
import { backupItems, restoreBackup } from "#store";
import { runCli } from "../support/cli.ts";
import { readEvents } from "../support/events.ts";
import { startNats } from "../support/nats.ts";
import { eventually, startReceiver } from "../support/receiver.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { importWalls, startSite } from "../support/store.ts";

const DOOR = "1s$_9XNF7DUZsWncK7NrSc";
const webhookAddresses = addressPolicy(true);

function signs(secret: string, { body, headers }: { body: string; headers: Record<string, string> }) {
  try {
    return Boolean(new Webhook(secret).verify(body, headers));
  } catch {
    return false;
  }
}

describe.each(["Level", "NATS"])("on %s", (kind) => {
  let server: TestServer;
  const logged: string[] = [];
  let models = 0;
  beforeAll(async () => {
    const nats = kind === "NATS" ? await startNats() : undefined;
    const logger = pino({ level: "trace" }, { write: (line) => void logged.push(line) });
    server = await startServer({ nats: nats?.url, webhookAddresses, logger });
    return async () => {
      await server.stop();
      await nats?.stop();
    };
  });

  async function site() {
    const model = `m${++models}`;
    await server.importModel(model);
    const rename = (value: string) => server.commit(model, [{ op: "set", id: DOOR, attribute: "Name", value }]);
    const api = webhooks({ server: server.url, model, token: server.token });
    return { model, rename, api, receiver: await startReceiver() };
  }

  test("it starts after a past revision, and misses nothing over a pause and a restart", async () => {
    const { api, rename, receiver } = await site();
    await rename("a");
    await rename("b");
    const { id, secret } = await api.create({ url: receiver.url, after: 2, filter: { types: ["ifcelement"] } });
    await eventually(async () => expect((await api.get(id)).delivered).toBe(3));
    expect(await api.update(id, { paused: true })).toMatchObject({
      state: "paused",
      filter: { types: ["IfcElement"] },
    });
    await rename("c");
    await server.restart();
    await api.test(id, { waitSeconds: 30 });
    expect(receiver.revisions()).toEqual([3, undefined]);
    await api.update(id, { paused: false });
    await eventually(() => expect(receiver.revisions()).toEqual([3, undefined, 4]));

    const { attempt } = await api.redeliver(id, 3, { waitSeconds: 30 });
    expect(attempt).toMatchObject({
      cause: "redeliver",
      status: 204,
      eventId: receiver.calls[0].headers["webhook-id"],
    });
    expect((await api.attempts(id)).map(({ cause }) => cause)).toEqual(["redeliver", "log", "test", "log"]);
    expect(receiver.calls.every((each) => signs(secret, each))).toBe(true);
    await expect(api.redeliver(id, 9)).rejects.toThrow("the newest is 4");
    await api.delete(id);
    expect(await api.list()).toEqual([]);
  });

  test("secrets overlap after a rotation, and are shown nowhere else", async () => {
    const { api, model, rename, receiver } = await site();
    const url = `${receiver.url.replace("//", "//fm:hunter2@")}?key=in-query`;
    const first = await api.create({ url });
    const second = await api.rotate(first.id);
    await api.update(first.id, { url: second.url });
    await api.test(first.id, { waitSeconds: 30 });
    const third = await api.rotate(first.id, { overlapSeconds: 0 });
    await api.test(first.id, { waitSeconds: 30 });
    const secrets = [first, second, third].map(({ secret }) => secret);
    expect(receiver.calls.map((each) => secrets.map((secret) => signs(secret, each)))).toEqual([
      [true, true, false],
      [false, false, true],
    ]);
    expect(receiver.calls[0].headers.authorization).toBe(`Basic ${btoa("fm:hunter2")}`);
    expect([second.overlapUntil, third.overlapUntil]).toEqual([expect.any(String), null]);

    await expect(api.get(first.secret)).rejects.toThrow("No webhook has that id.");
    await server.call("DELETE", `/v1/webhooks/${encodeURIComponent(first.secret)}`);
    const audit = (await server.call("GET", "/v1/audit")).body.events;
    const acts = audit.filter((each) => each.model === model).map(({ act }) => act.replace("webhook-", ""));
    expect(acts.sort()).toEqual(["created", "model-created", "rotated", "rotated", "tested", "tested", "updated"]);
    const shown = JSON.stringify([await api.list(), await api.attempts(first.id)]);
    expect(logged.join()).toContain("/webhooks");
    expect(shown + logged.join() + JSON.stringify(audit)).not.toMatch(/whsec_|hunter2/);
    expect(logged.join() + JSON.stringify(audit)).not.toContain("in-query");

    if (!server.node.nats) return;
    await rename("after the rotations");
    const published = () => readEvents(server.node.nats, 1).then(JSON.stringify);
    await eventually(async () => expect(await published()).toContain("after the rotations"));
    expect(await published()).not.toMatch(/whsec_|hunter2|in-query/);
  });

  test("one on the server hears of models that do not exist yet", async () => {
    const { url, calls } = await startReceiver();
    const { id } = (await server.call("POST", "/v1/webhooks", { body: { url } })).body;
    await server.importModel("later");
    await eventually(() =>
      expect(calls.map(({ type, data }) => [type, data.model])).toEqual([["model.imported", "later"]]),
    );
    expect((await server.call("DELETE", `/v1/webhooks/${id}`)).status).toBe(204);
  });

  if (kind === "NATS") return;

  test("a token reaches only the webhooks of its model, which end with the model", async () => {
    const [own, other] = [await site(), await site()];
    const body = { url: own.receiver.url };
    const [mine, theirs] = [await own.api.create(body), await other.api.create(body)];
    const { token } = await server.makeToken("site-admin", "admin", own.model);
    const editor = (await server.makeToken("editor-a")).token;
    const status = async (method: string, path: string, options: object) =>
      (await server.call(method, path, options)).status;
    expect((await server.call("GET", "/v1/webhooks", { token })).body.webhooks).toMatchObject([{ id: mine.id }]);
    expect(await status("POST", "/v1/webhooks", { token, body })).toBe(403);
    expect(await status("POST", `/v1/webhooks/${theirs.id}/rotate`, { token })).toBe(404);
    expect(await status("POST", `/v1/webhooks/${mine.id}/rotate`, { token })).toBe(200);
    expect(await status("GET", `/v1/models/${other.model}/webhooks`, { token })).toBe(403);
    expect(await status("GET", `/v1/models/${own.model}/webhooks/${theirs.id}`, {})).toBe(404);
    expect(await status("GET", "/v1/webhooks", { token: editor })).toBe(403);
    expect(await status("POST", `/v1/models/${own.model}/webhooks`, { token: editor, body })).toBe(403);

    await server.call("PATCH", `/v1/models/${own.model}`, { body: { name: "renamed", archived: true } });
    expect((await server.call("GET", `/v1/webhooks/${mine.id}`)).body.model).toBe("renamed");
    await server.call("DELETE", "/v1/models/renamed");
    expect(await status("GET", `/v1/webhooks/${mine.id}`, {})).toBe(404);
  });

  test("the command line", async () => {
    const { model, rename, receiver } = await site();
    const env = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token };
    const run = (...args: string[]) => runCli(["webhook", ...args], { env });
    const made = await run("create", model, "--url", receiver.url, "--type", "IfcDoor,IfcWall", "--path", "FireRating");
    const [id] = made.stderr.match(/[0-9a-f]{32}/) ?? [made.stderr];
    const changed = await run("change", id, "--path", "Name", "--json");
    expect(JSON.parse(changed.stdout).filter).toEqual({ types: ["IfcDoor", "IfcWall"], paths: ["Name"] });

    receiver.answer = 410;
    await rename("a");
    await eventually(async () => expect((await server.call("GET", `/v1/webhooks/${id}`)).body.state).toBe("disabled"));
    expect(signs(made.stdout.trim(), receiver.calls[0])).toBe(true);
    const [list, show, tested, unknown] = await Promise.all([
      run("list"),
      run("show", id),
      run("test", id),
      run("create", model, "--url", receiver.url, "--type", "Door"),
    ]);
    expect(list.stdout).toMatch(new RegExp(`${id} +${model} +disabled +1 `));
    expect(show.stdout).toContain("the receiver is gone");
    expect(tested).toMatchObject({ code: 1, stdout: expect.stringContaining("410") });
    expect(unknown).toMatchObject({ code: 2, stderr: expect.stringContaining("Did you mean IfcDoor?") });

    receiver.answer = 204;
    await run("resume", id);
    expect(await run("redeliver", id, "2")).toMatchObject({ code: 0, stdout: expect.stringContaining("Delivered") });
    const [tries, rotated, paused] = await Promise.all([
      run("attempts", id),
      run("rotate", id),
      run("pause", id, "--json"),
    ]);
    expect(tries.stdout).toMatch(/commit +2 +1 +Failed/);
    expect(rotated.stdout).toMatch(/^whsec_\S+\n$/);
    expect(JSON.parse(paused.stdout)).toMatchObject({ state: "paused", halted: null });
    await run("delete", id);
    expect((await server.call("GET", `/v1/webhooks/${id}`)).status).toBe(404);
  });
});

describe("bad input", () => {
  let server: TestServer;
  // Nothing is sent: this node runs no webhook service.
  beforeAll(async () => {
    server = await startServer({ only: "sync" });
    await server.importModel("m");
  });
  afterAll(() => server.stop());
  const url = "https://receiver.invalid/hook";
  const path = "/v1/models/m/webhooks";

  test.each([
    [{ url: "receiver" }, "body.url: It is not a URL"],
    [{ url: "ftp://receiver.invalid" }, "http or https"],
    [{ url: "http://127.0.0.1/" }, "--allow-private-webhooks"],
    [{ filter: { types: ["IfcWall", "IfcDorr"] } }, 'types[1]: IFC4 has no class "IfcDorr". Did you mean IfcDoor?'],
    [{ filter: { class: ["IfcWall"] } }, 'unknown key "class". The keys are events, types'],
    [{ filter: { types: [] } }, "would match nothing"],
    [{ filter: { changeActions: ["CHANGED"] } }, "MODIFIED"],
    [{ filter: { containers: ["Ground floor"] } }, "neither a GlobalId nor a key"],
  ])("%j is refused when subscribing and when changing", async (fault, cause) => {
    const { id } = (await server.call("POST", path, { body: { url } })).body;
    const before = (await server.call("GET", path)).body;
    const refusal = { status: 400, detail: expect.stringContaining(cause) };
    expect((await server.call("POST", path, { body: { url, ...fault } })).body).toMatchObject(refusal);
    expect((await server.call("PATCH", `${path}/${id}`, { body: fault })).body).toMatchObject(refusal);
    expect((await server.call("GET", path)).body).toEqual(before);
  });

  test("so are a revision to come, and on the server a filter on classes", async () => {
    expect((await server.call("POST", path, { body: { url, after: 2 } })).status).toBe(404);
    const { body } = await server.call("POST", "/v1/webhooks", { body: { url, filter: { types: ["IfcWall"] } } });
    expect(body.detail).toContain("hears only of model.imported");
  });

  test("a model's webhooks and the secrets of each are limited", async () => {
    await server.importModel("full");
    const api = webhooks({ server: server.url, model: "full", token: server.token });
    const { id } = await api.create({ url });
    const { catalog } = server.store;
    for (let n = 1; n < MAX_WEBHOOKS_PER_MODEL; n++)
      await catalog.webhooks.create({ model: catalog.requireModel("full").id, url });
    await expect(api.create({ url })).rejects.toThrow("At most 200 webhooks");
    for (let n = 1; n < 5; n++) await api.rotate(id);
    await expect(api.rotate(id)).rejects.toThrow("5 secrets");
    expect((await api.rotate(id, { overlapSeconds: 0 })).overlapUntil).toBeNull();
  });
});

test("a backup carries subscriptions and secrets, and an overlap ends on time", async () => {
  const [source, target] = [await startSite(), await startSite()];
  const store = await source.open();
  const { id: model } = await importWalls(store);
  const { subscription, secret } = await store.catalog.webhooks.create({ model, url: "https://receiver.invalid/" });
  const newer = await store.catalog.webhooks.rotate(subscription.id, 3600);
  await restoreBackup(target.log, backupItems(source.log));
  let now = store.environment.clock().getTime();
  const restored = (await target.open(undefined, { clock: () => new Date(now) })).catalog.webhooks;
  expect(restored.list()).toEqual([subscription]);
  expect(restored.secretsOf(subscription.id)).toEqual([newer, secret]);
  now += 3_600_000;
  expect(restored.secretsOf(subscription.id)).toEqual([newer]);
});

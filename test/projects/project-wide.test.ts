import { Ajv2020 } from "ajv/dist/2020.js";
import { beforeAll, describe, expect, test } from "vitest";
import { addressPolicy } from "#addresses";
import { project } from "#client";
import { runCli } from "../support/cli.ts";
import { EVENT_SCHEMA } from "../support/events.ts";
import { entity, facet, idsText, specification } from "../support/models/ids-text.ts";
import { natsServerPath, startNats } from "../support/nats.ts";
import { eventually, startReceiver } from "../support/receiver.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { rename, WALL, wallKey, wallsFile } from "../support/store.ts";

const IDS = Buffer.from(idsText(specification(entity("IFCWALL"), facet("attribute", { name: "Description" }))));
const isProjectEvent = new Ajv2020().compile(EVENT_SCHEMA.$defs.ProjectEvent);

describe.each(natsServerPath() ? ["Level", "NATS"] : ["Level"])("on %s", (kind) => {
  let server: TestServer;
  let sites = 0;
  beforeAll(async () => {
    const nats = kind === "NATS" ? await startNats() : undefined;
    const delivery = { retryMs: Array(1000).fill(50) };
    server = await startServer({ nats: nats?.url, webhookAddresses: addressPolicy(true), delivery });
    return async () => {
      await server.stop();
      await nats?.stop();
    };
  });

  async function ok(method: string, path: string, body?: unknown, token?: string) {
    const answer = await server.call(method, `/v1${path}`, { body, token });
    expect(answer.status, answer.bytes.toString()).toBeLessThan(300);
    return answer.body;
  }
  const add = (model: string, to: string) => ok("PUT", `/models/${model}?project=${to}`, wallsFile());
  const edit = (model: string, message: string, wall = WALL) =>
    ok("POST", `/models/${model}/commits`, { ...rename(message, wall), message });

  /** Two models and a manager, beside another project whose names all hold "secret". */
  async function site() {
    const name = `p${++sites}`;
    const [a, b, other, hidden] = [`${name}a`, `${name}b`, `secret${sites}`, `secret${sites}m`];
    await add(a, name);
    await add(b, name);
    await add(hidden, other);
    await ok("PUT", `/projects/${other}/members/secretary`, { role: "manager" });
    const as = async (user: string, role: string) => {
      await ok("PUT", `/projects/${name}/members/${user}`, { role });
      const { token } = await ok("POST", "/tokens", { user, role: "member" });
      return { token, ...project({ server: server.url, project: name, token }) };
    };
    return { name, a, b, other, hidden, as, manager: await as("mia", "manager") };
  }

  test("the feed and the log merge the models in pages of any size, and a client sees what is published", async () => {
    const { name, a, b, hidden, as, manager } = await site();
    const client = await as("cleo", "client");
    for (const [at, model] of [a, b, hidden, a].entries()) await edit(model, `${model} ${at}`);
    await ok("POST", `/projects/${name}/milestones`, { name: "draft", state: "shared" });
    await ok("POST", `/projects/${name}/milestones/draft/approvals`, { decision: "reject" });
    await ok("POST", `/projects/${name}/milestones`, { name: "tender", state: "published" });
    await ok("POST", `/projects/${name}/milestones/tender/approvals`, { decision: "approve" }, client.token);

    const { activity } = await manager.activity();
    expect(activity.map((each) => `${each.kind} ${each.name}`)).toEqual([
      "milestone.approved tender",
      "milestone.created tender",
      "milestone.rejected draft",
      "milestone.created draft",
      ...[a, b, a].map((model) => `commit ${model}`),
      "member.set cleo",
      "member.set mia",
      `model.added ${b}`,
      `model.added ${a}`,
    ]);
    expect(activity[4]).toMatchObject({ revision: 3, message: `${a} 3`, changes: 1 });
    expect((await client.activity()).activity).toEqual(activity.slice(0, 2));

    const { commits } = await manager.log();
    expect(commits.map(({ model, revision }) => `${model} ${revision}`)).toEqual([
      `${a} 1`,
      `${b} 1`,
      `${a} 2`,
      `${b} 2`,
      `${a} 3`,
    ]);
    async function paged(read, key: string) {
      const all = [];
      let after: string | undefined;
      do {
        const page = await read(after);
        all.push(...page[key]);
        after = page.next;
      } while (after);
      return all;
    }
    for (const limit of [1, 3]) {
      expect(await paged((after) => manager.activity({ limit, after }), "activity")).toEqual(activity);
      expect(await paged((after) => manager.log({ limit, after }), "commits")).toEqual(commits);
      expect(await paged((after) => manager.log({ limit, after, order: "newest" }), "commits")).toEqual(
        commits.toReversed(),
      );
    }
    await expect(manager.log({ type: "IfcWal" })).rejects.toThrow(/IfcWall/);
  });

  test("the feed tells a very large commit without counting its changes", async () => {
    const { a, manager } = await site();
    const message = 'Long ","time":"x","writes": text';
    const ops = [{ op: "set", id: WALL, attribute: "Description", value: "x".repeat(300_000) }];
    await ok("POST", `/models/${a}/commits`, { ops, message }, manager.token);
    const [item] = (await manager.activity({ limit: 1 })).activity;
    expect([item.user, item.message, item.revision, item.changes]).toEqual(["mia", message, 2, undefined]);
  });

  test("a manager's audit trail and webhooks show nothing of a model's time in another project", async () => {
    const { name, other, hidden, as, manager } = await site();
    const viewer = await as("vic", "viewer");
    const { token } = await ok("POST", "/tokens", { user: "secretary", role: "member" });
    await ok("POST", `/models/${hidden}/webhooks`, { url: `${(await startReceiver()).url}/secret` }, token);
    await server.commit(hidden, [{ op: "delete", id: "secret" }], { token });
    await ok("PATCH", `/models/${hidden}`, { project: name, name: `${name}c` });
    await expect(viewer.setMember("vic", { role: "manager" })).rejects.toThrow(/role manager/);
    expect(await manager.webhooks.list()).toEqual([]);
    await server.commit(`${name}c`, [{ op: "delete", id: WALL }], { token: viewer.token });
    const ofModel = await ok("GET", `/models/${name}c/audit`, undefined, manager.token);
    expect(ofModel.events.map(({ act }) => act)).toEqual(["model-updated", "commit"]);
    await ok("PATCH", `/models/${name}c`, { project: other, name: hidden });

    const { events } = await manager.audit();
    expect(events.slice(-5).map(({ act, outcome, detail }) => (outcome === "done" ? detail : act))).toEqual([
      `Gave vic the role viewer in "${name}".`,
      "Brought the model into the project.",
      "member-set",
      "commit",
      "Took the model out of the project.",
    ]);
    const unknown = await manager.audit({ user: "secretarx" });
    expect(JSON.stringify([events, ofModel, await manager.activity()])).not.toContain("secret");
    expect(unknown.warning).not.toContain("secretary");
  });

  test("a webhook follows the project's models as they come and go, through a restart", async () => {
    const { name, a, b, other, hidden, manager } = await site();
    const [all, walls] = [await startReceiver(500), await startReceiver()];
    await edit(a, "too early");
    const { id, secret } = await manager.webhooks.create({ url: all.url });
    all.secret = secret;
    await manager.webhooks.create({ url: walls.url, filter: { where: "IfcWall, Name=wanted" } });
    await expect(manager.webhooks.create({ url: all.url, filter: { where: "IfcWall, Name=" } })).rejects.toThrow(
      /where/,
    );
    await edit(a, "one");
    await edit(hidden, "secret");
    await manager.setMember("eve", { role: "editor" });
    await ok("PATCH", `/models/${b}`, { project: other });
    await edit(b, "secret");
    await ok("PATCH", `/models/${hidden}`, { project: name, name: `${name}c` });
    await edit(`${name}c`, "wanted", wallKey(2));
    await add(`${name}d`, name);
    await edit(`${name}d`, "new");
    await ok("POST", `/projects/${name}/milestones`, { name: "tender", state: "published" });
    await eventually(async () => expect((await manager.webhooks.get(id)).state).toBe("retrying"));
    await server.restart();
    await ok("POST", `/projects/${name}/milestones/tender/approvals`, { decision: "approve" });
    all.answer = 204;

    const heard = ({ calls }) =>
      [
        ...new Set(
          calls
            .filter(({ answer }) => answer === 204)
            .map(({ type, data }) => `${type} ${data.name ?? `${data.model} ${data.message}`}`),
        ),
      ].sort();
    const expected = [
      `commit ${a} one`,
      `commit ${name}c wanted`,
      `commit ${name}d new`,
      "member.set eve",
      "milestone.approved tender",
      "milestone.created tender",
      `model.added ${name}c`,
      `model.added ${name}d`,
      `model.removed ${b}`,
    ];
    await eventually(() => expect(heard(all)).toEqual(expected));
    await eventually(() => expect(heard(walls)).toEqual([`commit ${name}c wanted`]));
    all.accepted();
    for (const { type, body } of all.calls) expect(type === "commit" || isProjectEvent(JSON.parse(body))).toBe(true);
    const revisions = { [a]: 3, [`${name}c`]: 3, [`${name}d`]: 2 };
    await eventually(async () => expect((await manager.webhooks.get(id)).revisions).toEqual(revisions));

    const again = await manager.webhooks.redeliver(id, 3, { model: a, waitSeconds: 30 });
    expect(again.attempt).toMatchObject({ ok: true, model: a, revision: 3 });
    expect((await manager.webhooks.test(id, { waitSeconds: 30 })).attempt?.ok).toBe(true);
    await expect(manager.webhooks.redeliver(id, 2, { model: b })).rejects.toThrow(/no model named/);
  });

  test("a member's webhooks stop when they are no longer a manager, until another answers for them", async () => {
    const { a, as, manager } = await site();
    const second = await as("max", "manager");
    const [theirs, kept] = [await startReceiver(), await startReceiver()];
    const { id } = await second.webhooks.create({ url: theirs.url });
    await ok("POST", `/models/${a}/webhooks`, { url: theirs.url }, second.token);
    const taken = await ok("POST", `/models/${a}/webhooks`, { url: kept.url });
    await second.webhooks.update(taken.id, { url: theirs.url });
    await manager.webhooks.create({ url: kept.url, filter: { events: ["commit"] } });
    await manager.setMember("max", { role: "editor" });
    await edit(a, "after");
    await eventually(() => expect(kept.revisions()).toEqual([2]));
    expect((await manager.webhooks.list()).map(({ paused }) => paused)).toEqual([true, true, true, false]);
    expect(theirs.calls).toEqual([]);
    expect(await manager.webhooks.update(id, { paused: false })).toMatchObject({ manager: "mia" });
    await eventually(() => expect(theirs.calls.map(({ type }) => type).sort()).toEqual(["commit", "member.set"]));
  });

  test("rules reach each model once, those that join or are restored too, and after a crash", async () => {
    const { name, a, b, hidden, manager } = await site();
    const rulesOf = (model: string) => ok("GET", `/models/${model}/rules`);
    const untouched = await rulesOf(hidden);
    await expect(manager.attachIds("bad.ids", Buffer.from("<ids"))).rejects.toThrow(/bad\.ids/);
    await expect(manager.setRuleLevel("NoSuchRule", "off")).rejects.toThrow(/No schema has/);
    await ok("PATCH", `/models/${b}`, { archived: true });
    await manager.switchRuleSet("psets", false);
    await manager.setRuleLevel("SPS001", "off");
    const { unapplied, ...wanted } = await manager.attachIds("walls.ids", IDS, { level: "refuse" });
    expect(unapplied).toEqual([{ model: b, detail: expect.stringContaining("archived") }]);
    expect(wanted).toMatchObject({ rules: [{ rule: "SPS001" }], ids: [{ name: "walls.ids", level: "refuse" }] });
    expect(Buffer.from(await manager.idsFile("walls.ids"))).toEqual(IDS);
    expect([await rulesOf(a), await rulesOf(hidden)]).toEqual([wanted, untouched]);
    await ok("PATCH", `/models/${b}`, { archived: false });
    await add(`${name}c`, name);
    await ok("PATCH", `/models/${hidden}`, { project: name });
    for (const model of [b, `${name}c`, hidden]) expect(await rulesOf(model)).toEqual(wanted);

    // What a crash leaves: the rule is recorded, one model has it, and nothing says so.
    await ok("PUT", `/models/${b}/rules/sets/psets`, { enabled: true });
    await server.store.projects.record(name, "mia", () => ({
      kind: "rule-set",
      rule: { part: "ids", name: "walls.ids", file: null },
    }));
    await ok("DELETE", `/models/${a}/rules/ids/walls.ids`);
    await server.restart();
    await eventually(async () => expect((await manager.rules()).unapplied).toEqual([]));
    expect(await rulesOf(hidden)).toEqual({ ...wanted, ids: [] });
    expect(await rulesOf(b)).toEqual({ ...wanted, sets: untouched.sets, ids: [] });
    expect((await ok("GET", `/models/${a}`)).revision).toBe(5);
  });

  test.skipIf(kind === "NATS")("a manager does the same from the command line", { timeout: 120_000 }, async () => {
    const { name, a, manager } = await site();
    const receiver = await startReceiver();
    const run = async (...args: string[]) => {
      const { stdout, stderr } = await runCli([...args, "--server", server.url, "--token", manager.token]);
      return stdout + stderr;
    };
    expect(await run("webhook", "create", "--project", name, "--url", receiver.url)).toContain("whsec_");
    expect(await run("project", "rules", "off", name, "psets")).toBe("Set for the project.\n");
    const [activity, log, audit, hooks] = await Promise.all([
      ...["activity", "log", "audit"].map((command) => run("project", command, name)),
      run("webhook", "list", "--project", name),
    ]);
    expect(activity).toMatch(/mia +Turned the rule set psets off/);
    expect(log).toMatch(new RegExp(`^${a}: .*mia`, "m"));
    expect(audit).toContain("Gave mia the role manager");
    expect(hooks).toContain(`(project ${name})`);
  });
});

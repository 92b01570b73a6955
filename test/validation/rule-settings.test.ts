import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import type { Log } from "#log";
import { commit } from "#protocol";
import type { SettingsChange } from "#store";
import { attachIds, checkFile, setRuleLevel } from "#validation";
import { RULE_SETS } from "../../packages/validation/src/settings/rule-sets.ts";
import { Cli, runCli, scratchFolder } from "../support/cli.ts";
import { entity, facet, idsText, specification } from "../support/models/ids-text.ts";
import { startServer, type TestServer } from "../support/server.ts";
import {
  deaf,
  EDITOR_A,
  importWalls,
  intercept,
  outcome,
  rename,
  startSite,
  wallKey,
  wallsFile,
} from "../support/store.ts";

const RULE = "IfcWall.CorrectPredefinedType";
const TAGGED = idsText(specification(entity("IFCWALL"), facet("attribute", { name: "Tag" })));
const BROKEN = TAGGED.replace("</requirements>", "");
const set = (n, attribute, value) => [{ op: "set", id: wallKey(n), attribute, value }];
const userDefined = (n) => set(n, "PredefinedType", "USERDEFINED");

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

async function open(name, walls = 3) {
  await server.importModel(name, wallsFile(walls));
  return (method, path, body?, token?) => server.call(method, `/v1/models/${name}/${path}`, { body, token });
}

test("a rule refuses, warns or is off, and refuses only new findings", async () => {
  const call = await open("levels");
  const level = async (value) => commit.parse((await call("PUT", `rules/levels/${RULE}`, { level: value })).body);
  expect((await server.commit("levels", userDefined(1))).body.findings).toMatchObject([{ rule: RULE }]);
  expect(await level("warn")).toMatchObject({
    revision: 2,
    changes: [],
    settings: { [`rules/levels/${RULE}`]: "warn" },
  });
  expect((await server.commit("levels", userDefined(1))).body.findings.added).toMatchObject([
    { rule: RULE, severity: "warning", message: expect.stringMatching(/'Wall'.*USERDEFINED.*needs an ObjectType/) },
    { rule: "OJT001", severity: "warning" },
  ]);
  expect((await level("default")).findings).toMatchObject({
    added: [{ rule: RULE, severity: "error" }],
    fixed: [{ rule: RULE, severity: "warning" }],
  });
  expect((await server.commit("levels", set(1, "Name", "North"))).status).toBe(201);
  expect((await server.commit("levels", userDefined(2))).status).toBe(422);
  expect((await call("GET", `findings?rule=${RULE}`)).body.findings[0].message).toContain("'North'");
  await level("off");
  expect((await call("GET", `findings?rule=${RULE}`)).body.findings).toEqual([]);
  await level("refuse");
  expect((await call("PUT", "rules/sets/where", { enabled: false })).body.findings.fixed).toHaveLength(1);
  expect((await server.commit("levels", userDefined(2))).status).toBe(201);
});

test("what is unknown, broken or not allowed is refused, and makes no revision", async () => {
  const call = await open("refusals");
  const { token } = await server.makeToken("editor-a");
  for (const [request, status, detail] of [
    [["PUT", "rules/sets/pset", { enabled: false }], 404, "where, psets, structure, cn-storage"],
    [["PUT", "rules/levels/IfcWall.Correct", { level: "off" }], 404, RULE],
    [["PUT", "rules/levels/IfcRoot.UR1", { level: "warn" }], 404, "always refuse"],
    [["PUT", "rules/levels/walls", { level: "warn" }], 404, "Name it as its findings do"],
    [["PUT", "rules/ids/a.ids", BROKEN], 400, "a.ids, line 4: not well-formed XML"],
    [["PUT", "rules/ids/a%2Fb", TAGGED], 400, "/"],
    [["DELETE", "rules/ids/a.ids"], 404, "has none"],
    [["PUT", "rules/sets/where", { enabled: false }, token], 403, "admin"],
    [["PUT", "rules/ids/a.ids", TAGGED, token], 403, "admin"],
  ]) {
    expect((await call(...request)).body).toMatchObject({ status, detail: expect.stringContaining(detail) });
  }
  expect((await call("GET", "commits")).body.commits).toHaveLength(1);
});

test("an IDS file is attached, outlives a restart and a rebuild, and is detached", async () => {
  const call = await open("ids", 1200);
  const path = "rules/ids/__proto__";
  const { findings, settings } = (await call("PUT", path, TAGGED)).body;
  expect([findings.added.length, findings.omitted]).toEqual([1000, { added: 200, fixed: 0 }]);
  expect(Object.keys(settings)).toEqual([path]);
  const { groups } = (await call("GET", "findings/groups")).body;
  expect(groups.filter(({ kind }) => kind === "ids")).toMatchObject([{ severity: "warning", count: 1200 }]);
  await call("PATCH", path, { level: "refuse" });

  await call("PUT", "rules/sets/psets", { enabled: false });
  await call("PUT", `rules/levels/${RULE}`, { level: "warn" });
  expect((await call("PUT", "rules/levels/__proto__%2F1", { level: "off" })).body.detail).toContain("one level");
  const chosen = (await call("GET", "rules")).body;
  expect(chosen).toMatchObject({
    sets: [true, false, true, false].map((enabled) => ({ enabled })),
    rules: [{ rule: RULE, level: "warn" }],
    ids: [{ name: "__proto__", level: "refuse" }],
  });

  await server.restart();
  expect((await call("GET", "rules")).body).toEqual(chosen);
  expect((await call("POST", "rebuild")).body).toMatchObject({ matched: true, snapshotRevision: 5 });
  expect((await call("GET", path)).bytes.toString()).toBe(TAGGED);
  expect((await server.commit("ids", set(1, "Tag", "W1"))).body.findings.fixed).toMatchObject([{ kind: "ids" }]);
  expect((await server.commit("ids", set(1, "Tag", null))).status).toBe(422);
  await call("DELETE", path);
  expect((await server.commit("ids", set(1, "Tag", null))).status).toBe(201);
  expect((await call("GET", "rules")).body.ids).toEqual([]);
});

test("a node decides under another's settings, and follows its findings without a second full check", async () => {
  const site = await startSite();
  const here = await importWalls(await site.open());
  const there = await (await site.open(deaf(site.log))).model("m");
  await here.findings();
  const walks = vi.spyOn(here.state.graph, "ids");
  const wheres = vi.spyOn(RULE_SETS[0].checks[0], "around");
  await there.commit(rename("South"), EDITOR_A);
  await here.catchUp();
  await here.findings();
  expect([walks.mock.calls.length, wheres.mock.calls.length]).toEqual([0, 2]);
  vi.restoreAllMocks();

  await here.changeSettings({ message: "", settings: (state) => setRuleLevel(state, RULE, "warn") }, EDITOR_A);
  expect(await outcome(there.commit({ ops: userDefined(1) }, EDITOR_A))).toBe(4);
  await here.catchUp();
  expect((await here.findings()).filter(({ rule }) => rule === RULE)).toMatchObject([{ severity: "warning" }]);
  expect(new Set(await here.findings())).toEqual(new Set(checkFile(there.state)));
});

test("the command line changes settings, and validates against IDS files and profiles", async () => {
  await open("cli");
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "tags.ids"), TAGGED);
  writeFileSync(join(cwd, "walls.ifc"), wallsFile());
  const run = (line) =>
    runCli(line.split(" "), { cwd, env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token } });
  expect((await run("rules attach cli tags.ids")).stdout).toContain("3 findings added");
  for (const line of [
    "level cli tags.ids refuse",
    "on cli cn-storage",
    "off cli psets",
    "download cli tags.ids -o copy.ids",
  ]) {
    expect(await run(`rules ${line}`)).toMatchObject({ code: 0 });
  }
  expect(readFileSync(join(cwd, "copy.ids"), "utf8")).toBe(TAGGED);
  expect((await run("rules show cli")).stdout).toMatch(/psets +off.*\n.*\n.*cn-storage +on.*\nids +tags.ids +refuse/);
  expect((await run("rules detach cli tags.ids")).stdout).toContain("3 gone");
  writeFileSync(join(cwd, "broken.ids"), BROKEN);
  for (const line of ["rules attach cli broken.ids", "validate walls.ifc --ids broken.ids"]) {
    expect(await run(line)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("broken.ids, line 4: not well-formed XML"),
    });
  }

  const { code, stdout } = await run("validate walls.ifc --ids tags.ids --ids copy.ids --profile cn-storage");
  expect([code, stdout.match(/^error \w+\.ids\/.* \(3\)$/gm)?.length]).toEqual([1, 2]);
  expect((await run("validate walls.ifc --profile cn")).stderr).toContain("cn-storage");
}, 60_000);

test("the command line reports a model's findings by rule, and those that each commit added and fixed", async () => {
  const call = await open("report", 8);
  const env = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token };
  const watching = new Cli(["watch", "report"], { env });
  await watching.printed(/Watching/);
  await call("PUT", "rules/ids/tags.ids?level=refuse", TAGGED);
  await server.commit("report", set(1, "Tag", "W1"));
  await watching.printed(/fixed error tags.ids\/.*: IfcWall #2 /);
  expect(watching.stdout).toMatch(/( {2}added error tags.ids.*\n){5} {2}and 3 more findings added\n/);

  const { code, stdout } = await runCli(["findings", "report", "--severity", "error"], { env });
  expect(code).toBe(1);
  expect(stdout).toMatch(/^error tags.ids\/.* \(7\)\n(.*IfcWall.*Tag.*\n){3} {2}and 4 more/m);
  const mended = await runCli(["findings", "report", "--entity", wallKey(1), "--severity", "error", "--json"], { env });
  expect([mended.code, JSON.parse(mended.stdout)]).toEqual([0, { findings: [] }]);
}, 60_000);

test("other work runs while a change of settings checks the model, and its own commits wait for it", async () => {
  const site = await startSite();
  const events: string[] = [];
  const append: Log["append"] = (...args) => {
    events.push("append");
    return site.log.append(...args);
  };
  const model = await importWalls(await site.open(intercept(site.log, { append })));
  // Every step then fills its slice, however small the model.
  let now = performance.now();
  vi.spyOn(performance, "now").mockImplementation(() => (now += 10));
  onTestFinished(() => void vi.restoreAllMocks());
  events.length = 0;
  const settings: SettingsChange["settings"] = (state) => {
    setImmediate(() => events.push("other work"));
    return attachIds("tags.ids", Buffer.from(TAGGED), "refuse")(state);
  };
  const [attached, tagged] = await Promise.all([
    model.changeSettings({ message: "", settings }, EDITOR_A),
    model.commit({ ops: set(1, "Tag", "W1") }, EDITOR_A),
  ]);
  expect(events).toEqual(["other work", "append", "append"]);
  expect([attached.commit.findings.added.length, tagged.commit.findings.fixed.length]).toEqual([3, 1]);
});

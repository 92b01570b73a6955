import { mkdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { Link } from "../../packages/cli/src/link/link.ts";
import { LinkedModel } from "../../packages/cli/src/link/linked-model.ts";
import { statusOf } from "../../packages/cli/src/link/saves.ts";
import { StateFolder } from "../../packages/cli/src/link/state.ts";
import { runCli } from "../support/cli.ts";
import { linkSite, renamed, withoutHeader } from "../support/linking.ts";
import { A, B, C, LONE, smallModel } from "../support/models/small-model.ts";
import { startServer, type TestServer } from "../support/server.ts";

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

const PUSHED = ["pushed", "current"];
const TOOLS = [
  ["keeps", (text) => text],
  ["drops", withoutHeader],
] as const;

test.each(TOOLS)("a tool that %s the header: each save is compared with the one before", async (_, written) => {
  const site = await linkSite(server);
  await site.colleague(C, "C1");
  expect((await site.once("--pull")).events).toEqual(["pulled"]);
  const opened = written(site.read());
  expect(await site.save(renamed(opened, A, "A1"))).toEqual(PUSHED);
  expect(await site.save(opened)).toEqual(PUSHED);
  expect(await site.names()).toEqual(["A", "B", "C1"]);

  await site.save(renamed(opened, A, "A2"));
  await site.colleague(A, "Theirs");
  expect(await site.save(renamed(renamed(opened, A, "A2"), B, "B1"))).toEqual(PUSHED);
  expect(await site.names()).toEqual(["Theirs", "B1", "C1"]);
});

test.each(TOOLS)("a tool that %s the header takes no pulled work back, reloaded or not", async (_, written) => {
  const site = await linkSite(server);
  await site.once("--pull");
  let memory = renamed(written(site.read()), A, "A1");
  // Nobody else has committed, so the file is left alone.
  expect(await site.save(memory, "--pull")).toEqual(PUSHED);
  await site.colleague(B, "B1");
  expect((await site.once("--pull")).events).toEqual(["pulled"]);
  expect(await site.save(memory, "--pull")).toEqual(["pulled"]);
  memory = renamed(memory, A, "A2");
  expect(await site.save(memory, "--pull")).toEqual(["pushed", "pulled"]);
  expect(await site.names()).toEqual(["A2", "B1", "C"]);

  // It reloads, and two more pulls pass unseen. One of them takes back what it loaded.
  memory = written(site.read());
  for (const [key, name] of [
    [C, "C1"],
    [B, "B"],
  ]) {
    await site.colleague(key, name);
    await site.once("--pull");
  }
  expect(await site.save(renamed(memory, A, "A3"), "--pull")).toEqual(["pushed", "pulled"]);
  expect(await site.names()).toEqual(["A3", "B", "C1"]);
  expect(site.read()).toBe(await site.exported());
});

test("among many pulls, it finds the one that a tool without headers loaded", async () => {
  const site = await linkSite(server);
  await site.once("--pull");
  let memory = "";
  for (const [at, key] of [B, B, C, A, A, A, A, A, A, B].entries()) {
    await site.colleague(key, `Edit ${at}`);
    await site.once("--pull");
    if (at === 2) memory = withoutHeader(site.read());
  }
  // This could as well come from the pull before, whose author never saw the colleague's name for C.
  expect(await site.save(renamed(memory, C, "Mine"))).toEqual(["conflict"]);
  expect(await site.save(renamed(memory, LONE, "Mine"))).toEqual(PUSHED);
  expect(await site.names()).toEqual(["Edit 8", "Edit 9", "Edit 2"]);
});

test("two windows with copies of different age take turns", async () => {
  const site = await linkSite(server);
  await site.once("--pull");
  const older = site.read();
  await site.save(renamed(older, A, "A1"));
  await site.colleague(B, "B1");
  await site.once("--pull");
  await site.save(renamed(site.read(), C, "C1"));
  expect(await site.save(renamed(older, A, "A2"))).toEqual(PUSHED);
  expect(await site.names()).toEqual(["A2", "B1", "C1"]);
});

test("it asks about a file without a header that holds only some of the work", async () => {
  const site = await linkSite(server);
  await site.colleague(A, "A1");
  await site.once("--pull");
  const fresh = renamed(smallModel("IFC4").toString(), C, "C1");
  expect(await site.save(fresh, "--pull")).toEqual(["base-needed"]);
  expect((await site.once("--base", "1")).events).toEqual(PUSHED);
  expect(await site.names()).toEqual(["A1", "B", "C1"]);

  await site.colleague(B, "B1");
  await site.once("--pull");
  expect(await site.save(renamed(fresh, B, "B1"), "--pull")).toEqual(["base-needed"]);
  expect(await site.names()).toEqual(["A1", "B1", "C1"]);
});

test("a save in conflict is told, is not pulled over, and lands by a decision", async () => {
  const site = await linkSite(server);
  await site.once("--pull");
  const mine = renamed(renamed(site.read(), A, "Mine"), B, "B1");
  await site.colleague(A, "Theirs");
  writeFileSync(site.file, mine);
  const { code, notices } = await site.once("--pull");
  expect([code, site.read()]).toEqual([1, mine]);
  expect(notices).toMatchObject([{ event: "refused", message: expect.stringMatching(/"Theirs".*"Mine".*--prefer/s) }]);
  expect((await site.once("--prefer", "server", "--pull")).events).toEqual(["pushed", "pulled"]);
  expect(await site.save(renamed(mine, C, "C1"))).toEqual(PUSHED);
  expect(await site.names()).toEqual(["Theirs", "B1", "C1"]);
});

test("under review, saves update one proposal, and nothing is pulled until it is merged", async () => {
  const site = await linkSite(server);
  await site.must("admin", "PUT", "/policy", { approvals: 1 });
  await site.once("--pull");
  const opened = site.read();
  await site.colleague(C, "C1");
  writeFileSync(site.file, renamed(opened, C, "In conflict"));
  const { code, events, notices } = await site.once("--pull");
  expect([code, events]).toEqual([0, ["proposed", "in-review"]]);
  const { branch } = notices[0];
  const second = renamed(opened, B, "B1");
  expect(await site.save(second, "--pull")).toEqual(["proposed", "in-review"]);
  expect([await site.names(branch), await site.names(), site.read()]).toEqual([
    ["A", "B1", "C1"],
    ["A", "B", "C1"],
    second,
  ]);

  await site.decide("ben", branch, "approve");
  expect((await site.merge(branch)).status).toBe(201);
  expect((await site.once("--pull")).events).toEqual(["pulled"]);
  writeFileSync(site.file, opened);
  const undone = (await site.once("--pull")).notices[0].branch;
  expect(await site.names(undone)).toEqual(["A", "B", "C1"]);

  await site.must("ana", "DELETE", `/branches/${undone}`);
  expect([(await site.once("--pull")).events, site.read()]).toEqual([["closed"], opened]);
  expect(await site.save(renamed(opened, A, "A1"))).toEqual(["proposed", "in-review"]);
  expect(await site.names(undone)).toEqual(["A1", "B", "C1"]);
  rmSync(site.file);
  expect([(await site.once("--pull")).events, site.read()]).toEqual([["pulled"], await site.exported()]);
});

test("--propose opens no empty proposal", async () => {
  const site = await linkSite(server);
  const opened = await site.exported();
  expect(await site.save(opened, "--propose", "week")).toEqual(["unchanged", "current"]);
  expect(await site.save(renamed(opened, A, "A1"), "--propose", "week")).toEqual(["proposed", "in-review"]);
  expect([await site.names("week"), await site.revision()]).toEqual([["A1", "B", "C"], 1]);
});

test("a link to a branch pushes and pulls there, and is no link to main", async () => {
  const site = await linkSite(server);
  await site.fork("option");
  const flags = ["--branch", "option", "--pull"];
  await site.once(...flags);
  const opened = site.read();
  await site.colleague(B, "B1", "option");
  expect(await site.save(renamed(opened, A, "A1"), ...flags)).toEqual(["pushed", "pulled"]);
  const reloaded = site.read();
  await site.save(renamed(reloaded, C, "C1"), ...flags);
  expect(await site.names("option")).toEqual(["A1", "B1", "C1"]);
  await site.save(reloaded, ...flags);
  expect([await site.names("option"), await site.revision()]).toEqual([["A1", "B1", "C"], 1]);
  expect(await site.once()).toMatchObject({ code: 2, notices: [{ detail: expect.stringContaining("another model") }] });
});

test("of a folder, the newest export is pushed, and never a temporary or an older one", async () => {
  const site = await linkSite(server, "exports");
  mkdirSync(site.file);
  expect((await site.once()).events).toEqual(["missing"]);
  let time = 1e9;
  const put = (name, key, value) => {
    writeFileSync(join(site.file, name), renamed(smallModel("IFC4").toString(), key, value));
    utimesSync(join(site.file, name), ++time, time);
  };
  put("monday.ifc", A, "A1");
  expect((await site.once()).events).toEqual(PUSHED);
  await site.colleague(C, "C1");
  put("friday.ifc", B, "B1");
  for (const name of ["~$a.ifc", ".a.ifc", "a.ifc.bak", "a.tmp.ifc", "a_backup2.ifc", "a.ifc.log"]) put(name, B, "No");
  expect((await site.once()).events).toEqual(PUSHED);
  rmSync(join(site.file, "friday.ifc"));
  expect((await site.once()).events).toEqual(["older"]);
  expect(await site.names()).toEqual(["A", "B1", "C1"]);
  expect((await site.once("--pull")).code).toBe(2);
});

test.each(["ifc", "ifczip", "ifcxml"])(
  "a .%s file that is cut short is neither pushed nor pulled over",
  async (type) => {
    const site = await linkSite(server, `house.${type}`);
    await site.once("--pull");
    const whole = readFileSync(site.file);
    await site.colleague(A, "A1");
    for (const length of [0, whole.length >> 1, whole.length - 6]) {
      expect(await site.save(whole.subarray(0, length), "--pull")).toEqual(["unfinished"]);
      expect(readFileSync(site.file).length).toBe(length);
    }
    expect(await site.save(whole, "--pull")).toEqual(["pulled"]);

    const edited = join(site.folder, "edited.ifc");
    const opened = await site.exported();
    for (const text of [renamed(opened, C, "C1"), renamed(opened, B, "B1")]) {
      writeFileSync(edited, text);
      await runCli(["convert", edited, site.file]);
      expect((await site.once("--pull")).events).toEqual(PUSHED);
    }
    expect(await site.names()).toEqual(["A1", "B1", "C"]);
  },
);

test("a slow pull is followed by a rest from pulling, and a save is pushed meanwhile", async () => {
  const site = await linkSite(server);
  await site.once("--pull");
  const options = { server: server.url, token: site.token.token, pull: true, settle: 0 };
  const model = new LinkedModel(site.model, options, new AbortController().signal);
  const folder = await StateFolder.open(join(site.folder, ".house.ifc.ifcsync"), site.file);
  const link = new Link({ path: site.file, isFolder: false }, model, folder, options, () => {});
  const step = async () => (await link.step(statusOf(site.file)))?.event;
  let now = Math.ceil(performance.now());
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
  onTestFinished(() => {
    clock.mockRestore();
    return folder.close();
  });
  const download = model.export.bind(model);
  model.export = (...args) => {
    now += 10_000;
    return download(...args);
  };

  await site.colleague(B, "B1");
  expect(await step()).toBe("pulled");
  await site.colleague(C, "C1");
  now += 39_000;
  expect(await step()).toBe("current");
  writeFileSync(site.file, renamed(site.read(), A, "A1"));
  await step();
  expect(await site.names()).toEqual(["A1", "B1", "C1"]);
  now += 1000;
  expect(await step()).toBe("pulled");
  expect(site.read()).toContain("'C1'");
});

test("a state that is damaged or of a newer version is refused", async () => {
  const site = await linkSite(server);
  await site.once("--pull");
  const state = join(site.folder, ".house.ifc.ifcsync/state.json");
  for (const text of [readFileSync(state, "utf8").replace('"version":1', '"version":2'), "{"]) {
    writeFileSync(state, text);
    expect(await site.once()).toMatchObject({ code: 2, notices: [{ detail: expect.stringContaining("link afresh") }] });
  }
});

import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { Cli, runCli, scratchFolder } from "../support/cli.ts";
import { A, B, C, guid, LONE, smallModel } from "../support/models/small-model.ts";
import { modelPath, startServer, type TestServer } from "../support/server.ts";

let server: TestServer;
let model = "";
let count = 0;

beforeAll(async () => {
  server = await startServer();
});
beforeEach(async () => {
  model = `m${++count}`;
  await server.call("PUT", `${modelPath(model)}?source=architect&project=p`, { body: smallModel("IFC4") });
});
afterAll(() => server.stop());

const environment = (token = server.token) => ({ env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: token } });
const runAs = (token: string, ...args: string[]) => runCli(args, environment(token));
const run = (...args: string[]) => runAs(server.token, ...args);

async function printed(...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await run(...args);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  return stdout;
}

async function edit(branch: string, ...ops: unknown[]): Promise<void> {
  const { status } = await server.call("POST", `${modelPath(model)}/commits?branch=${branch}`, { body: { ops } });
  expect(status).toBe(201);
}

const set = (id: string, value: string, attribute = "Name") => ({ op: "set", id, attribute, value });
const attributes = async (key: string) => (await server.entity(model, key)).attributes;

async function scratchFile(name: string, text: string): Promise<string> {
  const file = join(scratchFolder(), name);
  await writeFile(file, text);
  return file;
}

test("--branch turns the commands that read and edit a model to the branch", async () => {
  await edit("main", set(B, "Later"));
  expect(await printed("branch", "create", model, "fire", "--from", "1")).toContain("from revision 1");
  const onBranch = (...args: string[]) => printed(...args, "--branch", "fire");
  const watcher = new Cli(["watch", model, "--branch", "fire"], environment());
  await watcher.printed(/Watching/);
  await edit("fire", set(A, "外墙"));
  await watcher.printed(/"A" -> "外墙"/);

  const file = join(scratchFolder(), "fire.ifc");
  await onBranch("export", model, "-o", file);
  await writeFile(file, (await readFile(file, "utf8")).replace("'Lone'", "'Pushed'"));
  expect(await onBranch("push", model, file)).toContain('as revision 3 of "fire"');
  expect(await onBranch("query", model, "IfcWall")).toMatch(/Pushed/);
  expect(await onBranch("show", model, B)).toContain('Name: "B"');
  expect(await onBranch("diff", model, "1")).toContain("2 changes from revision 1 to 3");
  expect(await onBranch("log", model, "--entity", A)).toContain("外墙");
  expect(await onBranch("blame", model, A)).toContain("外墙");
  expect(await onBranch("source", "diff", model, "architect")).toContain("外墙");
  expect(await onBranch("revert", model, "3")).toContain("as revision 4");
  await onBranch("push", model, await scratchFile("names.csv", `GlobalId,Name\n${C},From a sheet\n`), "--base", "4");
  await onBranch("lock", model, A);
  expect(await onBranch("locks", model)).toContain(A);
  await onBranch("attachment", "add", model, await scratchFile("note.txt", "note"));
  expect(await onBranch("attachment", "list", model)).toContain("note.txt");
  await onBranch("name", "add", model, "checked");
  expect(await onBranch("name", "list", model)).toContain("checked");
  expect((await run("findings", model, "--branch", "none")).stderr).toContain("none");
  expect((await server.call("GET", modelPath(model))).body.revision).toBe(2);

  await printed("branch", "close", model, "fire");
  expect([await watcher.ended, watcher.stderr]).toEqual([1, expect.stringContaining("closed")]);
  expect(await printed("branch", "list", model)).toBe("No branches.\n");
  expect(await printed("branch", "list", model, "--state", "all")).toMatch(/\nfire +closed +1 /);
});

test("--branch is refused where it would be passed over", async () => {
  const file = await scratchFile("a.ifc", smallModel("IFC4").toString());
  for (const args of [
    ["query", file, "IfcWall"],
    ["query", "p", "IfcWall", "--project"],
    ["export", "--project", "p", "-o", `${file}.zip`],
  ]) {
    expect(await run(...args, "--branch", "fire")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("--branch is for one model"),
    });
  }
});

test("conflicts are settled by id and by group, and single changes are left out", async () => {
  await printed("branch", "create", model, "fire");
  expect(await printed("branch", "update", model, "fire")).toContain("No changes");
  await edit("main", set(A, "Main A"), set(B, "Main B"));
  await edit("fire", set(A, "Fire A"), set(B, "Fire B"), set(C, "Fire C"), set(C, "T1", "Tag"), set(LONE, "Fire lone"));

  const review = await run("branch", "review", model, "fire");
  expect(review.code).toBe(1);
  expect(review.stdout).toMatch(/\nIfcWall +Ground +0 +3 +0\n/);
  expect(review.stdout).toMatch(/ main: +"Main A" \(\S+, revision 2\)\n +branch: "Fire A"/);
  const [, id] = new RegExp(`Conflicts \\(2\\)[^]*?\n {2}(\\S+) IfcWall "[^"]*" \\(${A}\\) Name`).exec(review.stdout);
  for (const action of ["merge", "update"]) {
    expect(await run("branch", action, model, "fire")).toMatchObject({ code: 1, stderr: expect.stringContaining(id) });
  }
  for (const [flags, reason] of [
    [["--take-main", "Nmae"], "No conflict has the id, key, field or class Nmae"],
    [["--take-main", A, "--take-branch", A], "given for both"],
    [["--leave-out", `${C}:Description`], "It changes Name, Tag"],
  ] as const) {
    expect(await run("branch", "merge", model, "fire", ...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(reason),
    });
  }

  const choices = ["--take-main", id, "--take-branch", "Name", "--leave-out", LONE, `${C}:Tag`];
  expect(await printed("branch", "review", model, "fire", ...choices)).toMatch(/Left out \(2\)[\s\S]*It can be merged/);
  expect(await printed("branch", "merge", model, "fire", ...choices)).toContain("as revision 3: 2 changes");
  expect(await Promise.all([A, B, C, LONE].map(attributes))).toMatchObject([
    { Name: "Main A" },
    { Name: "Fire B" },
    { Name: "Fire C", Tag: null },
    { Name: "Lone" },
  ]);
});

test("an update settles its conflicts on the branch", async () => {
  await printed("branch", "create", model, "fire");
  await edit("main", set(A, "Main A"), set(B, "Main B"));
  await edit("fire", set(A, "Fire A"), set(B, "Fire B"));
  await printed("branch", "update", model, "fire", "--take-branch", A, "--take", "main");
  const review = JSON.parse(await printed("branch", "review", model, "fire", "--json"));
  expect(review).toMatchObject({ conflicts: [], changes: [{ key: A, name: "Fire A" }] });
});

test("a member's file is proposed under a policy, rejected, approved and merged", async () => {
  await printed("member", "set", "p", "architect", "--role", "editor");
  await printed("member", "set", "p", "fire", "--role", "editor", "--fields", "*.FireRating", "--direct");
  expect(await printed("member", "list", "p")).toContain("*.FireRating without review");
  const [architect, fire] = await Promise.all(
    ["architect", "fire"].map(async (user) => (await server.makeToken(user, "member")).token),
  );
  await printed("policy", "set", model, "--model-keeps", "*.FireRating", "--file-keeps", "geometry", "existence");
  await printed("policy", "set", model, "--approvals", "1");
  expect(await printed("policy", "show", model)).toMatch(
    /1 approval,.*\nThe model keeps \*.FireRating.\nThe file keeps geometry, existence.\n/,
  );
  const rating = { op: "setProperty", id: C, pset: "Pset_WallCommon", name: "FireRating", value: "EI90" };
  expect((await server.commit(model, [rating], { token: fire })).status).toBe(201);

  const renewed = guid("renewed");
  const file = await scratchFile(
    "week1.ifc",
    smallModel("IFC4").toString().replace(LONE, renewed).replace("EI30", "EI60"),
  );
  const push = (...flags: string[]) => runAs(architect, "push", model, file, "--source", "architect", ...flags);
  expect(await push("--match")).toMatchObject({ code: 1, stderr: expect.stringContaining("review") });
  const proposed = (await push("--propose", "week1")).stdout;
  expect(proposed).toMatch(/settled by the policy: the model keeps it[\s\S]*as the branch "week1"/);
  expect(proposed).toContain(`MATCHED IfcWall "Lone" (${LONE}=${renewed})`);
  expect(await printed("branch", "matches", model, "week1", "--different", LONE)).not.toContain(`MATCHED IfcWall`);
  expect(await printed("branch", "matches", model, "week1", "--same", `${LONE}=${renewed}`)).toContain("by reviewer");

  expect((await runAs(architect, "branch", "approve", model, "week1")).code).toBe(1);
  expect((await runAs(fire, "branch", "reject", model, "week1", "--comment", "Not yet")).stdout).toContain("Rejected");
  expect((await run("branch", "review", model, "week1")).stdout).toMatch(
    /Settled by the policy \(1\)[\s\S]*Rejected by fire .*"Not yet"/,
  );
  expect((await runAs(architect, "branch", "merge", model, "week1")).code).toBe(1);
  expect((await runAs(fire, "branch", "approve", model, "week1", "--revision", "1")).code).toBe(1);
  expect((await runAs(fire, "branch", "approve", model, "week1")).stdout).toContain("Approved");
  expect((await runAs(architect, "branch", "merge", model, "week1")).stdout).toContain('Merged "week1"');

  const ratings = await Promise.all(
    [A, C].map(async (key) => (await server.entity(model, key)).properties.Pset_WallCommon.FireRating),
  );
  expect([ratings, (await server.entity(model, LONE)).key]).toEqual([["EI60", "EI90"], renewed]);
  expect(await printed("source", "list", model)).toMatch(/\narchitect +5\n/);
  expect(await printed("source", "diff", model, "architect")).toMatch(/IfcWall "C".*\n.*EI60.*EI90/);
});

import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { Cli, runCli, scratchFolder } from "../support/cli.ts";
import { exampleBuilding, stepFile } from "../support/models/building.ts";
import { withoutOrigin } from "../support/origin.ts";
import { startServer, type TestServer } from "../support/server.ts";

let server: TestServer;
let env: Record<string, string>;
beforeAll(async () => {
  server = await startServer();
  await server.importModel("house");
  env = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token };
});
afterAll(() => server.stop());

async function json(args: string[], cwd?: string) {
  const { code, stdout } = await runCli([...args, "--json"], { cwd, env });
  return { code, ...JSON.parse(stdout) };
}

test("a file goes in and comes out the same, through ifcZIP too, with no progress off a terminal", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "Büro #2.ifc"), exampleBuilding());
  const imported = await runCli(["import", "Büro #2.ifc"], { cwd, env });
  expect(imported).toEqual({ code: 0, stdout: "Imported Büro #2.ifc as the model Büro #2 (IFC4).\n", stderr: "" });
  expect(await json(["import", "Büro #2.ifc"], cwd)).toMatchObject({ status: 409 });
  expect(await json(["export", "Büro #2", "-o", "out.IFCZIP"], cwd)).toMatchObject({ code: 0, revision: 1 });
  expect(await json(["import", "out.IFCZIP", "--model", "again"], cwd)).toMatchObject({ code: 0, model: "again" });
  await json(["export", "again", "-o", "out.ifc"], cwd);
  expect(withoutOrigin(readFileSync(join(cwd, "out.ifc"))).equals(exampleBuilding())).toBe(true);
});

test.each([
  [["import", "missing.ifc"], 2, "missing.ifc: there is no such file"],
  [["import", "."], 2, "cannot be the name"],
  [["import", "cut.ifc"], 2, "cut.ifc: "],
  [["import", "cut.ifc", "--model", "house"], 1, "exists"],
  [["validate", "cut.ifc"], 2, "cut.ifc: "],
  [["validate", "."], 2, "it is a folder"],
  [["export", "house", "-o", "out.pdf"], 2, ".ifc or .ifczip"],
  [["export", "house", "-o", "missing/out.ifc"], 2, "Cannot write missing/out.ifc"],
  [["export", "missing", "-o", "out.ifc"], 1, '"missing"'],
  [["model", "list", "--token", "wrong"], 1, "not known"],
  [["model", "list", "--token", ""], 2, "IFCSYNC_TOKEN"],
  [["model", "list", "--server", "ftp://x"], 2, "not an http"],
  [["token", "create", "--user", "a", "--role", "owner"], 2, "viewer, editor, admin"],
  [["serve", "--port", "http"], 2, "whole number"],
  [["imprt"], 2, "Did you mean import"],
])("%j fails with its exit code and cause, as JSON", async (args, code, cause) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "cut.ifc"), exampleBuilding().subarray(0, 2000));
  const answer = await runCli([...args, "--json"], { cwd, env });
  expect([answer.code, JSON.parse(answer.stdout).detail]).toEqual([code, expect.stringContaining(cause)]);
  expect(readdirSync(cwd)).toEqual(["cut.ifc"]);
});

test.each(["the connection breaks", "it is interrupted"])("an export leaves the old file when %s", async (how) => {
  const stalling = createServer((_request, response) => response.writeHead(200, { "content-length": 99 }).write("ISO"));
  await once(stalling.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => stalling.close().closeAllConnections());
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "out.ifc"), "before");
  const address = `127.0.0.1:${(stalling.address() as AddressInfo).port}`;
  const cli = new Cli(["export", "house", "-o", "out.ifc", "--server", address], { cwd, env });
  await vi.waitUntil(() => readdirSync(cwd).length === 2, 60_000);
  if (how === "it is interrupted") cli.stop("SIGINT");
  else stalling.closeAllConnections();
  expect(await cli.ended).toBe(how === "it is interrupted" ? "SIGINT" : 2);
  expect([readdirSync(cwd), readFileSync(join(cwd, "out.ifc"), "utf8")]).toEqual([["out.ifc"], "before"]);
});

test("validate passes a clean file, and groups a flawed one's findings without obeying its text", async () => {
  const cwd = scratchFolder();
  const walls = [1, 2, 3, 4, 5].map((n) => `#${n}=IFCWALL('\\X\\1B[2J${n}',$,$,$,$,$,$,$,$);`);
  writeFileSync(join(cwd, "clean.ifc"), exampleBuilding());
  writeFileSync(join(cwd, "flawed.ifc"), stepFile("IFC4", walls));
  expect(await json(["validate", "clean.ifc"], cwd)).toEqual({ code: 0, findings: [] });
  const { code, stdout } = await runCli(["validate", "flawed.ifc"], { cwd });
  expect([code, stdout]).toEqual([1, expect.stringMatching(/^error \S+ \(5\)\n(.*#\d.*\n){3} {2}and 2 more/m)]);
  expect([stdout.includes("\x1b"), stdout.includes("\\u001b[2J1")]).toEqual([false, true]);
  const { findings } = await json(["validate", "flawed.ifc"], cwd);
  expect(findings.map(({ globalId }) => globalId)).toContain("\x1b[2J5");
});

test("validate gives lines for STEP, and none for ifcXML, alone or in a package", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "a.ifc"), stepFile("IFC4", ["#1=IFCWALL('short',$,$,$,$,$,$,$,$);"]));
  await json(["convert", "a.ifc", "a.ifcxml"], cwd);
  await json(["convert", "a.ifc", "a.zip", "--file-type", "XML"], cwd);
  for (const file of ["a.ifc", "a.ifcxml", "a.zip"]) {
    const { findings } = await json(["validate", file], cwd);
    expect(findings).toContainEqual(expect.objectContaining({ rule: "IfcRoot.GlobalId", instance: 1 }));
    expect(findings.some((finding) => "line" in finding)).toBe(file === "a.ifc");
  }
}, 120_000);

test("tokens are made, listed and revoked", async () => {
  const made = await runCli(["token", "create", "--user", "editor-a", "--role", "viewer", "--model", "house"], { env });
  const token = made.stdout.trim();
  expect((await json(["model", "list", "--token", token])).models).toMatchObject([{ model: "house" }]);
  const [, id] = (await runCli(["token", "list"], { env })).stdout.match(/^(\S+) +editor-a +viewer +house/m) ?? [];
  expect(await json(["token", "revoke", id])).toMatchObject({ code: 0, revoked: true });
  expect((await server.call("GET", "/v1/models", { token })).status).toBe(401);
});

test("a model is renamed, moved, archived, restored and deleted", async () => {
  await server.importModel("draft");
  expect(await json(["model", "rename", "draft", "final"])).toMatchObject({ model: "final" });
  await json(["model", "move", "final", "dock"]);
  expect((await json(["model", "list", "--project", "dock"])).models).toMatchObject([{ model: "final" }]);
  expect(await json(["model", "move", "final"])).toMatchObject({ project: null });
  expect(await json(["model", "archive", "final"])).toMatchObject({ archived: true });
  expect(await json(["model", "restore", "final"])).toMatchObject({ archived: false });
  await server.call("PATCH", "/v1/models/final", { body: { archived: true } });
  expect(await json(["model", "delete", "final"])).toMatchObject({ code: 0, deleted: true });
  expect((await server.call("GET", "/v1/models/final")).status).toBe(404);
});

test("output that no one reads is no failure", async () => {
  const cli = new Cli(["model", "list"], { env });
  cli.stopReading();
  expect([await cli.ended, cli.stderr]).toEqual([0, ""]);
});

test("watch prints commits, goes on after a restart, and ends when its token is revoked", async () => {
  const { id, token } = await server.makeToken("coordinator", "viewer");
  const [wall] = await server.entities("house", "IfcWall");
  const rename = (value: string) =>
    server.commit("house", [{ op: "set", id: wall.key, attribute: "Name", value }], { message: "\x1b]0;title\x07" });
  const plain = new Cli(["watch", "house", "--token", token], { env });
  const lines = new Cli(["watch", "house", "--json"], { env });
  await Promise.all([plain.printed(/Watching/), lines.printed(/Watching/)]);

  const first = await rename("One");
  await server.restart();
  const second = await rename("Two");
  await Promise.all([plain.printed(/Name: "One" -> "Two"/), lines.printed(/"Two".*\n/)]);
  expect(plain.stdout).toContain("admin  \\u001b]0;title\\u0007\n");
  expect(
    lines.stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toEqual([first.body, second.body]);
  expect(await lines.stop("SIGINT")).toBe(0);
  await server.call("DELETE", `/v1/tokens/${id}`);
  expect([await plain.ended, plain.stderr]).toEqual([1, expect.stringContaining("revoked")]);
});

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { runCli, scratchFolder } from "../support/cli.ts";
import { A, B, smallModel } from "../support/models/small-model.ts";
import { startServer } from "../support/server.ts";

test("log, blame and audit on the command line", async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  await server.importModel("m", smallModel("IFC4"));
  const rename = (id, value) => [{ op: "set", id, attribute: "Name", value }];
  await server.commit("m", rename(A, "外墙"), { message: "As agreed" });
  await server.commit("m", rename(B, "内墙"));
  await server.commit("m", rename(B, 5));
  const run = (...args) => runCli(args, { env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token } });
  const file = join(scratchFolder(), "log.csv");

  const [text, json, piped, saved, blame, audit, wrong] = await Promise.all([
    run("log", "m", "--entity", A),
    run("log", "m", "--newest", "-n", "2", "--json"),
    run("log", "m", "--format", "csv"),
    run("log", "m", "-o", file),
    run("blame", "m", A),
    run("audit", "m", "--outcome", "refused"),
    run("log", "m", "-o", "log.xlsx"),
  ]);
  expect(text.stdout).toMatch(/^Revision 2 .* As agreed\n {2}MODIFIED IfcWall \S+\n {4}Name: "A" -> "外墙"\n$/);
  expect(JSON.parse(json.stdout).commits.map(({ revision }) => revision)).toEqual([3, 2]);
  const csv = (await server.call("GET", "/v1/models/m/commits?format=csv")).bytes.toString();
  expect([piped.stdout, saved.code, await readFile(file, "utf8")]).toEqual([csv, 0, csv]);
  expect(blame.stdout).toMatch(/\nName +"外墙", was "A" +2 .* As agreed\n/);
  expect(audit.stdout).toMatch(/ m +commit +refused: invalid /);
  expect([wrong.code, wrong.stderr]).toEqual([2, expect.stringContaining(".csv or .jsonl")]);
});

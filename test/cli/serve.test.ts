import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { Cli, runCli, scratchFolder } from "../support/cli.ts";
import { exampleBuilding, stepFile } from "../support/models/building.ts";

async function serve(cwd: string, args: string[] = [], env?: Record<string, string>) {
  const cli = new Cli(["serve", "--port", "0", "--json", ...args], { cwd, env });
  await cli.printed(/"url".*\n/);
  return { cli, ...JSON.parse(cli.stdout) };
}

const call = (url: string, token: string, path: string, init?: RequestInit) =>
  fetch(`${url}/v1${path}`, { ...init, headers: { authorization: `Bearer ${token}` } });

test("the first start serves the example and makes a token; later ones keep both", async () => {
  const cwd = scratchFolder();
  const first = await serve(cwd);
  expect(first.imported).toEqual(["example"]);
  expect(existsSync(join(cwd, "ifcsync-data"))).toBe(true);
  expect([await first.cli.stop("SIGINT"), first.cli.stderr]).toEqual([0, ""]);

  const second = new Cli(["serve", "--port", "0"], { cwd });
  const [, url] = await second.printed(/Address: (\S+)\nToken: .*--new-token/);
  expect((await call(url, first.token, "/models/example")).status).toBe(200);
  expect(await second.stop("SIGTERM")).toBe(0);

  const third = await serve(cwd, ["--new-token"]);
  expect(third.imported).toEqual([]);
  for (const token of [first.token, third.token]) expect((await call(third.url, token, "/tokens")).status).toBe(200);
});

test("a file is imported once, through a rename too, and another under its name is told", async () => {
  const cwd = scratchFolder();
  const env = { IFCSYNC_TOKEN: "from-the-environment" };
  writeFileSync(join(cwd, "Tower v1.2.IFC.gz"), gzipSync(exampleBuilding()));
  writeFileSync(join(cwd, "copy.ifc"), exampleBuilding());
  const files = ["Tower v1.2.IFC.gz", "copy.ifc"];
  const first = await serve(cwd, files, env);
  expect([first.imported, first.token]).toEqual([["Tower v1.2", "copy"], undefined]);
  await call(first.url, env.IFCSYNC_TOKEN, "/models/Tower%20v1.2", { method: "PATCH", body: '{"name": "spire"}' });
  await first.cli.stop();

  writeFileSync(join(cwd, "copy.ifc"), stepFile("IFC2X3", []));
  const second = await serve(cwd, files, env);
  expect([second.imported, second.models]).toEqual([[], ["copy", "spire"]]);
  await second.cli.printed(/is the model spire\.\ncopy\.ifc was NOT imported/);
  expect(await (await call(second.url, env.IFCSYNC_TOKEN, "/models/copy")).json()).toMatchObject({ schema: "IFC4" });
});

test("a port in use, a locked folder and a bad file are told plainly, and cost no token", async () => {
  const [cwd, other] = [scratchFolder(), scratchFolder()];
  const { url } = await serve(cwd);
  writeFileSync(join(other, "cut.ifc"), exampleBuilding().subarray(0, 2000));
  for (const [folder, args, cause] of [
    [cwd, ["--port", "0"], /Another ifcsync server is using/],
    [other, ["--port", new URL(url).port], /the port is in use/],
    [other, ["--port", "0", "cut.ifc"], /cut\.ifc: .*line \d+/i],
    [other, ["--port", "0", "--data", "cut.ifc"], /Cannot use the data folder/],
  ] as const) {
    const { code, stderr } = await runCli(["serve", ...args], { cwd: folder });
    expect([code, stderr, stderr.split("\n").length]).toEqual([2, expect.stringMatching(cause), 2]);
  }
  expect((await serve(other)).token).toMatch(/^ifcsync_/);
});

test("limits come from flags and the environment, and the log is JSON without secrets", async () => {
  const env = { IFCSYNC_MAX_MESSAGE: "1KiB", IFCSYNC_MAX_OPS: "" };
  const { cli, url, token } = await serve(scratchFolder(), ["--max-upload", "2kB", "--log-level", "debug"], env);
  const body = " ".repeat(3000);
  expect(await (await call(url, token, "/models/m", { method: "PUT", body })).text()).toContain("limit is 2000");
  expect(await (await call(url, token, "/tokens", { method: "POST", body })).text()).toContain("limit is 1024");
  await call(url, token, `/models?token=${token}`);
  await cli.stop();
  const lines = cli.stderr.trim().split("\n");
  expect(lines.map((line) => JSON.parse(line).status).filter(Boolean)).toEqual([413, 413, 400]);
  expect(cli.stderr).not.toContain(token);
});

import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { branches, project } from "#client";
import { Cli, ROOT, runCli, scratchFolder } from "../support/cli.ts";
import { natsForTest, startNode, whenReady } from "../support/nodes.ts";
import { ADMIN_TOKEN as token } from "../support/server.ts";
import { expectExampleProject } from "../support/sites/example-project.ts";

const env = { IFCSYNC_TOKEN: token, IFCSYNC_EXAMPLE: "" };
const serve = (data: string, ...args: string[]) =>
  whenReady(new Cli(["serve", "--port", "0", "--json", "--data", data, ...args], { env }));

test("a start that broke off is finished by the next, the proposal resolves the issue, and nothing is made twice", async () => {
  const data = scratchFolder();
  const taken = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void taken.close());
  await once(taken, "listening");
  const port = String((taken.address() as { port: number }).port);
  expect((await runCli(["serve", "--port", port, "--data", data], { env })).stderr).toMatch(/port is in use/);

  const node = await serve(data);
  expect([node.imported, node.cli.stderr]).toEqual([[], ""]);
  await expectExampleProject(node.url, token);
  expect((await node.call("GET", "/v1/tokens")).body.tokens).toEqual([]);

  const script = [join(ROOT, "examples/two-editors.mjs")];
  const { stdout } = await promisify(execFile)(process.execPath, script, { env: { ...env, IFCSYNC_SERVER: node.url } });
  expect(stdout).toMatch(/Refused[\s\S]*B sees: Party wall \| EI 90/);
  const week2 = ["push", "example", join(ROOT, "examples/building-week-2.ifc"), "--source", "example", "--json"];
  const pushed = await runCli(week2, { env: { ...env, IFCSYNC_SERVER: node.url } });
  expect(new Set(JSON.parse(pushed.stdout).changes.map((each) => each.changeAction))).toEqual(new Set(["MODIFIED"]));

  const services = branches({ server: node.url, token, model: "example-services" });
  await services.approve("lower-duct");
  await services.merge("lower-duct");
  const example = project({ server: node.url, token, project: "example" });
  expect((await example.clashes("services-structure", { wait: true })).clashes).toEqual([]);
  await expect.poll(async () => (await example.issues()).issues[0].status, { timeout: 20_000 }).toBe("Resolved");

  await example.removeSchedule("doors");
  await node.cli.stop();
  const again = await serve(data);
  expect((await again.call("GET", "/v1/projects/example/schedules")).body.schedules).toEqual([]);
});

test("a folder that has a model gets no example project, and nor does one that asks for none", async () => {
  const data = scratchFolder();
  for (const [args, imported] of [
    [["--example", "none"], []],
    [["--example", "model"], ["example"]],
    [[], []],
  ]) {
    const node = await serve(data, ...args);
    expect([node.imported, (await node.call("GET", "/v1/projects")).body.projects]).toEqual([imported, []]);
    await node.cli.stop();
  }
});

test("two nodes that start at once make it once", async () => {
  const nats = await natsForTest();
  const nodes = await Promise.all([0, 1].map(() => startNode(nats, "--example", "project")));
  expect(nodes.flatMap(({ imported }) => imported).sort()).toEqual([
    "example",
    "example-services",
    "example-structure",
  ]);
  expect(nodes.map(({ cli }) => cli.stderr)).toEqual(["", ""]);
  await expectExampleProject(nodes[1].url, token);
});

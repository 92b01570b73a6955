import type { Command } from "commander";
import { afterAll, beforeAll, expect, test } from "vitest";
import { createProgram } from "../../packages/cli/src/index.ts";
import { Output } from "../../packages/cli/src/output.ts";
import { Cli, runCli, scratchFolder } from "../support/cli.ts";
import { entity, facet, idsText, specification } from "../support/models/ids-text.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { wallsFile } from "../support/store.ts";

let server: TestServer;
let env: Record<string, string>;
beforeAll(async () => {
  server = await startServer();
  await server.call("PUT", "/v1/models/m?project=harbour", { body: wallsFile(16) });
  const body = idsText(specification(entity("IFCWALL"), facet("attribute", { name: "Tag" })));
  await server.call("PUT", "/v1/models/m/rules/ids/client.ids?level=refuse", { body });
  env = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token };
});
afterAll(() => server.stop());

const output = new Output(false);
const leavesOf = (command: Command): Command[] =>
  command.commands.length > 0 ? command.commands.flatMap(leavesOf) : [command];
const freshLeaves = (): Command[] => leavesOf(createProgram(output, () => {}));

/** Each parser takes at least one of these pairs. */
const PAIRS = [
  ["1", "2"],
  ["11", "12"],
  ["1h", "2h"],
  ["1s", "2s"],
  ["1GB", "2GB"],
  ["1,0,0", "2,0,0"],
];

test("every flag that is given twice keeps both values, or is a usage error", () => {
  const dropped: string[] = [];
  const collecting = new Set<string>();
  for (const [at, { options }] of freshLeaves().entries()) {
    for (const option of options.filter(({ required }) => required)) {
      const outcomeOf = ([first, second]) => {
        const command = freshLeaves()[at];
        try {
          command.parseOptions([`--${option.name()}`, first, `--${option.name()}=${second}`]);
        } catch (error) {
          return /given twice/.test(error.message) ? "refused" : "invalid";
        }
        const kept = String(command.getOptionValue(option.attributeName())).split(",");
        return kept.includes(first) && kept.includes(second) ? "both" : "dropped";
      };
      // Each try builds the whole program, so none is made after one that tells.
      const pairs = option.argChoices ? [option.argChoices] : PAIRS;
      const outcome = pairs.reduce((last, pair) => (last === "invalid" ? outcomeOf(pair) : last), "invalid");
      if (outcome === "both") collecting.add(option.name());
      else if (outcome !== "refused") dropped.push(`${option.flags}: ${outcome}`);
    }
  }
  expect(dropped).toEqual([]);
  expect([...collecting]).toEqual(
    expect.arrayContaining(["ids", "profile", "event", "oidc-admins", "allow-webhooks-to"]),
  );
});

test.each([
  [["import", "a.ifc", "--model", "a", "--model", "b"], "--model is given twice"],
  [["log", "m", "--type", "IfcWall", "--class", "IfcDoor"], "Give one class"],
  [["model", "list", "m"], "too many arguments"],
  [["findings", "m", "--rule", "nonsense"], "Attached IDS files: client.ids"],
  [
    ["organization", "set", "harbour", "Firm", "--models", "later"],
    "ifcsync: --models: the project has no model named",
  ],
  [
    ["organization", "set", "harbour", "Firm", "--models", "later", "--language", "zh"],
    "ifcsync: --models：项目中没有",
  ],
  [
    ["organization", "set", "harbour", "Firm", "--write", '[{},{"models":["later"]}]'],
    "ifcsync: --write[1].models: the",
  ],
  [["findings", "m", "--rule", "client"], "Did you mean client.ids"],
])("%j is a usage error", async (args, cause) => {
  expect(await runCli(args, { env })).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(cause) });
});

test("findings of an IDS file are found by its name, and a flag may say the same twice", async () => {
  const args = ["findings", "m", "--rule", "client.ids", "--rule", "client.ids", "--server", server.url];
  const { code, stdout, stderr } = await runCli(args, { env: { ...env, IFCSYNC_SERVER: "overridden" } });
  expect([code, stderr]).toEqual([1, ""]);
  expect(stdout).toContain("m: 16 errors");
});

test("a filter that matches nothing and a misspelt variable are told on stderr, beside the result", async () => {
  const more = { IFCSYNC_MAX_UPLAOD: "1GB", IFCSYNC_SERVICE_HOST: "cluster" };
  const { code, stdout, stderr } = await runCli(["model", "list", "--project", "harbor", "--json"], {
    env: { ...env, ...more },
  });
  expect([code, JSON.parse(stdout)]).toEqual([0, { models: [] }]);
  expect(stderr.trim().split("\n")).toEqual([
    expect.stringMatching(/^IFCSYNC_MAX_UPLAOD .* Did you mean IFCSYNC_MAX_UPLOAD\?$/),
    expect.stringContaining("Did you mean harbour?"),
  ]);
});

test("a flag that has no effect beside the others is named, and the server still starts", async () => {
  const cli = new Cli(["serve", "--port", "0", "--data", scratchFolder(), "--nats-user", "a", "--encoding", "gbk"]);
  await cli.printed(/Address:/);
  await cli.stop();
  expect(cli.stderr).toContain("--nats-user has no effect without --nats");
  expect(cli.stderr).toContain("--encoding has no effect without a file");
});

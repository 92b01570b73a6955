import { expect, test } from "vitest";
import { Cli, ROOT } from "../support/cli.ts";

test.each([
  ["clash examples/structure.ifc examples/services.ifc", "Beam B2"],
  ["validate examples/building.ifc", "0 errors"],
])("this Node knows the V8 flags that `ifcsync %s` sets", async (command, result) => {
  const cli = new Cli(command.split(" "), { cwd: ROOT });
  await cli.ended;
  expect([cli.stdout, cli.stderr]).toEqual([expect.stringContaining(result), ""]);
});

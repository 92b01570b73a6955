import { expect, onTestFinished, test } from "vitest";
import { clientPython, PYTHON_CLIENT, runPython } from "../support/python.ts";
import { startServer } from "../support/server.ts";

test.skipIf(!clientPython)("the Python package passes its tests against a server", { timeout: 300_000 }, async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  const env = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token, IFCSYNC_NODE: process.execPath };
  const output = await runPython(["-m", "pytest", "-q", "-p", "no:cacheprovider", "tests"], env, PYTHON_CLIENT);
  expect(output).toMatch(/^\d+ passed/m);
  expect(output).not.toMatch(/\d+ skipped/);
});

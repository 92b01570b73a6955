import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { startServer } from "../support/server.ts";
import { modelFile, runChecker, STEP_MODELS } from "../support/shared.ts";

const server = await startServer();
afterAll(() => server.stop());

test.each(STEP_MODELS)("%s imports, and its export is the same to IfcOpenShell", async (name) => {
  await server.importModel(name, readFileSync(modelFile(name)));
  expect(await runChecker("ifc-same", [modelFile(name), await server.exportModel(name)])).toMatch(/^same/);
});

import { afterAll, beforeAll, expect, test } from "vitest";
import { meshesOf } from "../support/meshes.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { loadModel } from "../support/shared.ts";

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

test.each([
  "architecture/duplex-revit2011-ifc2x3.ifc.gz",
  "architecture/fzk-haus-archicad20-ifc4.ifc.gz",
  "architecture/pcert-architecture-sketchup-ifc4x3.ifc",
  "schedule/simple-house-bonsai-ifc4.ifc",
  "text/russian-house-renga-ifc2x3.ifc.gz",
])("an excerpt of %s draws as the whole file does", async (name) => {
  const model = name.replace(/\W/g, "-");
  const file = await loadModel(name);
  await server.importModel(model, file);
  const ask = async (body: object) => (await server.call("POST", `/v1/models/${model}/shapes`, { body })).body;
  const sample = (await ask({})).products.filter((_: unknown, at: number) => at % 4 === 0);
  const excerpt = await ask({ keys: sample.map(({ key }: { key: string }) => key) });
  const whole = await meshesOf(file, sample);
  expect(Object.values(whole).flat()).not.toEqual([]);
  expect(await meshesOf(excerpt.file, sample)).toEqual(whole);
});

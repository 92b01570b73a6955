import { cp, mkdtemp, readdir, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { pythonModules } from "../../scripts/reference-python.ts";
import { clientPython, PYTHON_CLIENT, runPython } from "../support/python.ts";
import { startServer } from "../support/server.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

test("the Python client's generated modules are what the OpenAPI document gives", async () => {
  const modules = Object.entries(await pythonModules());
  expect(modules).toHaveLength(3);
  for (const [path, text] of modules) {
    expect(await readFile(join(ROOT, path), "utf8"), "run `npm run reference`").toBe(text);
  }
});

test.skipIf(!clientPython)("pip installs the package, and the example runs on it with nothing else", async () => {
  const folder = await mkdtemp(join(tmpdir(), "ifcsync-pip-"));
  const server = await startServer();
  onTestFinished(async () => {
    await server.stop();
    await rm(folder, { recursive: true });
  });
  // From a copy, since setuptools builds in the source folder.
  const [source, target] = [join(folder, "source"), join(folder, "target")];
  await cp(PYTHON_CLIENT, source, { recursive: true });
  await runPython(["-m", "pip", "install", "--no-index", "--no-build-isolation", "--target", target, source]);
  expect(await readdir(join(target, "ifcsync"))).toContain("py.typed");

  await server.importModel("example");
  const env = { PYTHONPATH: target, IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token };
  // -S hides every other installed package.
  const output = await runPython(["-S", join(ROOT, "examples/fire_ratings.py")], env);
  expect(output).toMatch(/Merged as revision 2\.\n.*Refused: .*OverallWidth/s);
  const doors = await server.entities("example", "IfcDoor");
  expect(doors.length).toBeGreaterThan(0);
  for (const door of doors) expect(door.properties.Pset_DoorCommon.FireRating).toMatch(/^EI/);
});

import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { expectCheckoutBesideColleague } from "../support/checkout.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { clientPython, runPython } from "../support/python.ts";
import { startServer, type TestServer } from "../support/server.ts";

const EXAMPLE = fileURLToPath(new URL("../../examples/checkout.py", import.meta.url));

describe.skipIf(!clientPython)("an IfcOpenShell script in a checkout", () => {
  let server: TestServer;
  beforeAll(async () => {
    server = await startServer();
  });
  afterAll(() => server.stop());

  test("changes the building while someone else edits it, and both sets of changes stand", async () => {
    await server.importModel("building", exampleBuilding());
    await expectCheckoutBesideColleague(server, "building");
  });

  test("examples/checkout.py rates the doors, and then finds nothing to do", async () => {
    await server.importModel("example");
    const run = () => runPython([EXAMPLE], { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token });
    expect(await run()).toBe("Revision 2\n");
    const doors = await server.entities("example", "IfcDoor");
    expect(doors.length).toBeGreaterThan(0);
    for (const { key } of doors) {
      expect((await server.entity("example", key)).properties.Pset_DoorCommon.FireRating).toMatch(/^EI/);
    }
    expect(await run()).toBe("Every door has a rating\n");
  });
});

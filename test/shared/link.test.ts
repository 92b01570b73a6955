import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { Cli, scratchFolder } from "../support/cli.ts";
import { startServer } from "../support/server.ts";
import { loadModel, SHARED } from "../support/shared.ts";
import { rate, rename } from "../support/sites/review-site.ts";

/** It knows nothing of the link. It saves twice from one memory, and between the two waits for a line. */
const SCRIPT = `
import sys, ifcopenshell, ifcopenshell.api.pset as pset
path, first, second = sys.argv[1:]
model = ifcopenshell.open(path)
wall = model.by_guid(first)
pset.edit_pset(model, pset=pset.add_pset(model, product=wall, name="Site"), properties={"Crew": "North"})
name, wall.Name = wall.Name, "Trial"
model.write(path)
sys.stdin.readline()
wall.Name = name
model.by_guid(second).Description = "Checked on site"
model.write(path)
`;

test("an IfcOpenShell script and a colleague both change the Duplex, with the link killed in between", async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  await server.importModel("duplex", await loadModel("architecture/duplex-revit2011-ifc2x3.ifc.gz"));
  const [first, second, third] = await server.entities("duplex", "IfcWallStandardCase");
  const before = await server.entity("duplex", first.key);
  const file = join(scratchFolder(), "duplex.ifc");
  const env = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: (await server.makeToken("author")).token };
  const start = () => new Cli(["link", "duplex", file, "--pull", "--settle", "200"], { env });

  const killed = start();
  await killed.printed(/Pulled revision 1/);
  const script = promisify(execFile)(join(SHARED, "tools/ifc-python"), ["-c", SCRIPT, file, first.key, second.key]);
  onTestFinished(() => void script.child.kill());
  await killed.printed(/Pushed duplex.ifc as revision 2/);
  await server.commit("duplex", [rate(first.key, "EI 90")]);
  await killed.printed(/Pulled revision 3/);
  await killed.stop("SIGKILL");

  await server.commit("duplex", [rename(second.key, "Party wall"), rename(third.key, "Gable")]);
  script.child.stdin?.end("\n");
  await script;
  await start().printed(/Pushed duplex.ifc as revision 5: 2 changes.*Pulled revision 5/s);

  const walls = await Promise.all([first, second, third].map(({ key }) => server.entity("duplex", key)));
  expect(walls).toMatchObject([
    {
      attributes: { Name: before.attributes.Name },
      properties: { Site: { Crew: "North" }, Pset_WallCommon: { FireRating: "EI 90" } },
    },
    { attributes: { Name: "Party wall", Description: "Checked on site" } },
    { attributes: { Name: "Gable" } },
  ]);
  expect(readFileSync(file).equals(await server.exportModel("duplex"))).toBe(true);
});

import { onTestFinished, test } from "vitest";
import { expectCheckoutBesideColleague } from "../support/checkout.ts";
import { clientPython } from "../support/python.ts";
import { startServer } from "../support/server.ts";
import { loadModel } from "../support/shared.ts";

test.skipIf(!clientPython)("an IfcOpenShell script changes the Duplex while someone else edits it", async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  await server.importModel("duplex", await loadModel("architecture/duplex-revit2011-ifc2x3.ifc.gz"));
  await expectCheckoutBesideColleague(server, "duplex");
});

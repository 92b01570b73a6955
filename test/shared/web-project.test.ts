import { test } from "vitest";
import { useEditor } from "../support/browser.ts";
import { loadModel } from "../support/shared.ts";
import { playProject } from "../support/sites/project-week.ts";

const editor = useEditor();

test("a manager sets up the Duplex's two models for four firms, and its approved milestone keeps its bytes", async () => {
  const architecture = Buffer.from(await loadModel("architecture/duplex-revit2011-ifc2x3.ifc.gz"));
  const electrical = Buffer.from(await loadModel("mep/duplex-electrical-revit2013-ifc2x3.ifc.gz"));
  await playProject(editor, { architecture, electrical });
});

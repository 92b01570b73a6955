import { test } from "vitest";
import { useEditor } from "../support/browser.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { playProject } from "../support/sites/project-week.ts";

const editor = useEditor();

test("a manager sets up a project for four firms, and its approved milestone keeps its bytes", {
  timeout: 360_000,
}, async () => {
  const file = Buffer.from(exampleBuilding());
  await playProject(editor, { architecture: file, electrical: file });
});

import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { startServer } from "../support/server.ts";
import { ifcFindings, modelFile } from "../support/shared.ts";

const server = await startServer();
afterAll(() => server.stop());

const name = "revisions/walls-archicad-rev2.ifc";

test("IfcOpenShell finds nothing new in a real model that is marked with what was deleted", async () => {
  await server.importModel("m", readFileSync(modelFile(name)));
  const [first, second, third] = await server.entities("m", "IfcWall");
  const { status } = await server.commit("m", [
    { op: "delete", id: first.key },
    { op: "move", id: second.key, by: [1, 0, 0] },
    { op: "setProperty", id: third.key, pset: "Review", name: "Status", value: "Open" },
  ]);
  expect(status).toBe(201);
  const { changes } = (await server.call("GET", "/v1/models/m/diff?from=1")).body;
  expect(changes.filter(({ changeAction }) => changeAction === "MODIFIED")).toMatchObject([
    {
      type: "IfcDoor",
      fields: [
        { path: ["host"], before: first.key, after: null },
        { path: ["opening"], after: null },
      ],
    },
    { key: second.key, moved: [1, 0, 0], fields: [] },
    { key: third.key, summary: ['Review.Status set to "Open"'] },
  ]);
  const marked = await server.call("GET", "/v1/models/m/export?since=1&deleted=true");
  expect(marked.bytes.includes(".DELETED.")).toBe(true);
  const found = async (file) => (await ifcFindings(file)).map(({ rule, instance }) => `${rule} ${instance}`);
  const [before, after] = await Promise.all([found(modelFile(name)), found(marked.bytes)]);
  expect(after.filter((finding) => !before.includes(finding))).toEqual([]);
});

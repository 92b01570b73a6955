import { expect, onTestFinished, test } from "vitest";
import { addressPolicy } from "#addresses";
import { connect } from "#client";
import { stepFile } from "../support/models/building.ts";
import { guid } from "../support/models/small-model.ts";
import { eventually, subscribe } from "../support/receiver.ts";
import { startServer } from "../support/server.ts";

const WALL = guid("wall");

const coded = (code: string) =>
  stepFile("IFC4", [
    `#1=IFCPROJECT('${guid("project")}',$,'Depot',$,$,$,$,$,$);`,
    `#2=IFCWALL('${WALL}',$,'Gable',$,$,$,$,$,$);`,
    `#3=IFCCLASSIFICATIONREFERENCE($,'${code}',$,$,$,$);`,
    `#4=IFCRELASSOCIATESCLASSIFICATION('${guid("coding")}',$,$,$,(#2),#3);`,
  ]);

async function start() {
  const server = await startServer({ webhookAddresses: addressPolicy(true) });
  await server.importModel("m", coded("21.11"));
  const client = await connect({ server: server.url, model: "m", token: server.token });
  onTestFinished(async () => {
    client.close();
    await server.stop();
  });
  return { server, client };
}

test("a pushed code shows on the wall in the diff, the log, blame and webhooks, and an edit of it is undone", async () => {
  const { server, client } = await start();
  const receiver = await subscribe(server, "m", { filter: { types: ["IfcWall"], paths: ["classifications"] } });
  const pushed = await server.call("POST", "/v1/models/m/pushes?base=1", { body: coded("22.11") });
  expect(pushed.status, pushed.body.detail).toBe(201);

  const field = { path: ["classifications", ""], before: "21.11", after: "22.11" };
  expect((await server.call("GET", "/v1/models/m/diff?from=1&to=2")).body.changes).toMatchObject([
    { key: WALL, fields: [field], summary: ['classification changed from "21.11" to "22.11"'] },
  ]);
  const { commits } = await client.log({ entity: WALL, changes: "matching" });
  expect(commits.at(-1)).toMatchObject({ revision: 2, changes: [{ key: WALL, fields: [field] }] });
  const blamed = async () => (await client.blame(WALL)).fields.find(({ path }) => path[0] === "classifications");
  expect(await blamed()).toMatchObject({ value: "22.11", before: "21.11", revision: 2 });
  await eventually(() => expect(receiver.calls[0].data.changes).toMatchObject([{ key: WALL, fields: [field] }]));

  await client.set(guid("coding"), ["RelatingClassification", "Identification"], "23.11");
  await client.undo();
  expect(await blamed()).toMatchObject({ value: "22.11", before: "23.11", revision: 4 });
});

test("the SDK asks what a delete would do, and nothing changes", async () => {
  const { server, client } = await start();
  expect(await client.previewDelete([WALL])).toEqual({
    revision: 1,
    ops: [{ op: "delete", id: WALL, cascade: false }],
    goes: [{ type: "IfcWall", count: 1, entities: [{ key: WALL, name: "Gable" }] }],
    relationships: 1,
    propertySets: 0,
    stays: [],
  });
  expect((await server.entity("m", WALL)).type).toBe("IfcWall");
});

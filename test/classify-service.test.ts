import { expect, onTestFinished, test } from "vitest";
import { addressPolicy } from "#addresses";
import { connect } from "#client";
import { eventually, subscribe } from "./support/receiver.ts";
import { startServer } from "./support/server.ts";
import { A, B, smallModel } from "./support/small-model.ts";

const WALLS = { system: "Uniclass", code: "EF_25_10", name: "Walls" };
const FIELD = { path: ["classifications", "Uniclass"], before: null, after: "EF_25_10" };

async function start() {
  const server = await startServer({ webhookAddresses: addressPolicy(true) });
  await server.importModel("m", smallModel("IFC4"));
  const client = await connect({ server: server.url, model: "m", token: server.token });
  onTestFinished(async () => {
    client.close();
    await server.stop();
  });
  const codes = async (key: string) => (await server.entity("m", key)).classifications;
  return { server, client, codes };
}

test("a code shows before it lands, reaches the log, blame and webhooks, and is undone and redone", async () => {
  const { server, client, codes } = await start();
  const receiver = await subscribe(server, "m", { filter: { types: ["IfcWall"], paths: ["classifications"] } });
  await client.load(A);
  const landing = client.classify(A, WALLS.system, WALLS.code, { name: WALLS.name });
  expect(client.get(A).classifications).toEqual([WALLS]);
  await landing;
  expect(client.get(A).classifications).toEqual([WALLS]);
  const { commits } = await client.log({ entity: A, changes: "matching" });
  expect(commits.at(-1)).toMatchObject({ revision: 2, changes: [{ key: A, fields: [FIELD] }] });
  expect((await client.blame(A)).fields).toContainEqual(expect.objectContaining({ path: FIELD.path, revision: 2 }));
  await eventually(() => expect(receiver.calls[0].data.changes).toMatchObject([{ key: A, fields: [FIELD] }]));

  await client.undo();
  expect([client.get(A).classifications, await codes(A)]).toEqual([[], []]);
  await client.redo();
  expect([client.get(A).classifications, await codes(A)]).toEqual([[WALLS], [WALLS]]);
});

test("a push keeps a code given meanwhile, and conflicts where the file gives that element another", async () => {
  const { server, client, codes } = await start();
  const push = (wall: number) =>
    server.call("POST", "/v1/models/m/pushes?base=1", {
      body: smallModel("IFC4", [
        "#200=IFCCLASSIFICATION($,$,$,'Uniclass',$,$,$);",
        "#201=IFCCLASSIFICATIONREFERENCE($,'EF_25_30',$,#200,$,$);",
        `#202=IFCRELASSOCIATESCLASSIFICATION('0coding_______________',#5,$,$,(#${wall}),#201);`,
      ]),
    });
  await client.classify(A, WALLS.system, WALLS.code, { name: WALLS.name });
  const rival = await push(45);
  expect([rival.status, await codes(A)]).toEqual([409, [WALLS]]);
  expect(rival.body.conflicts).toMatchObject([{ key: A, path: FIELD.path, theirs: "EF_25_10", yours: "EF_25_30" }]);
  expect((await push(55)).status).toBe(201);
  expect([await codes(A), await codes(B)]).toEqual([[WALLS], [{ system: "Uniclass", code: "EF_25_30", name: null }]]);
});

import { expect, onTestFinished, test } from "vitest";
import { addressPolicy } from "#addresses";
import { connect } from "#client";
import { A, B, smallModel } from "../support/models/small-model.ts";
import { eventually, subscribe } from "../support/receiver.ts";
import { startServer } from "../support/server.ts";

const WALLS = { system: "Uniclass", code: "EF_25_10", name: "Walls" };
const FIELD = { path: ["classifications", "Uniclass"], before: null, after: "EF_25_10" };

async function start(file = smallModel("IFC4")) {
  const server = await startServer({ webhookAddresses: addressPolicy(true) });
  await server.importModel("m", file);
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

/** The wall with this number is EF_25_30. */
const coded = (wall: number) =>
  smallModel("IFC4", [
    "#200=IFCCLASSIFICATION($,$,$,'Uniclass',$,$,$);",
    "#201=IFCCLASSIFICATIONREFERENCE($,'EF_25_30',$,#200,$,$);",
    `#202=IFCRELASSOCIATESCLASSIFICATION('0coding_______________',#5,$,$,(#${wall}),#201);`,
  ]);
const FILED = { system: "Uniclass", code: "EF_25_30", name: null };

test("a push keeps a code given meanwhile to another element", async () => {
  const { server, client, codes } = await start();
  await client.classify(A, WALLS.system, WALLS.code, { name: WALLS.name });
  expect((await server.call("POST", "/v1/models/m/pushes?base=1", { body: coded(55) })).status).toBe(201);
  expect([await codes(A), await codes(B)]).toEqual([[WALLS], [FILED]]);
});

test.each([
  { file: "gives another code", base: smallModel("IFC4"), body: coded(45), yours: "EF_25_30", prefer: "file" },
  { file: "gives another code", base: smallModel("IFC4"), body: coded(45), yours: "EF_25_30", prefer: "server" },
  { file: "takes the code away", base: coded(45), body: smallModel("IFC4"), yours: null, prefer: "file" },
])("a push that $file conflicts with a code given meanwhile, until the $prefer stands", async (each) => {
  const { server, client, codes } = await start(each.base);
  const push = (more = "") => server.call("POST", `/v1/models/m/pushes?base=1${more}`, { body: each.body });
  await client.classify(A, WALLS.system, WALLS.code, { name: WALLS.name });
  const { status, body } = await push();
  expect([status, await codes(A)]).toEqual([409, [WALLS]]);
  expect(body.conflicts).toMatchObject([{ key: A, path: FIELD.path, theirs: "EF_25_10", yours: each.yours }]);
  expect((await push(`&prefer=${each.prefer}`)).status).toBeLessThan(300);
  expect(await codes(A)).toEqual(each.prefer === "server" ? [WALLS] : each.yours ? [FILED] : []);
});

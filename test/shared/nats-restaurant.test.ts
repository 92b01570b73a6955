import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { natsForTest, rename, startNode } from "../support/nodes.ts";
import { loadModel } from "../support/shared.ts";

const CHANGED = 20_000;
const hashOf = (bytes: Uint8Array) => createHash("sha256").update(bytes).digest("hex");

test("on NATS the restaurant imports, and a commit that changes 20,000 entities lands whole", async () => {
  const nats = await natsForTest();
  const [a, b] = await Promise.all([startNode(nats, "--only", "sync"), startNode(nats, "--only", "sync")]);
  const file = await loadModel("large/restaurant-revit2012-ifc2x3.ifc.gz");
  expect(Math.round(file.length / 1e6)).toBe(27);
  await a.importModel("restaurant", file);
  expect(hashOf(await b.exportModel("restaurant"))).toBe(hashOf(await a.exportModel("restaurant")));

  const keys = [];
  for (let after = ""; after !== undefined; ) {
    const query = `limit=5000${after && `&after=${encodeURIComponent(after)}`}`;
    const { body } = await a.call("GET", `/v1/models/restaurant/entities?${query}`);
    keys.push(...body.entities.map(({ key }) => key));
    after = body.next;
  }
  // The file has fewer entities than that, so the commit creates the rest.
  const ops = keys.flatMap((key, at) => rename(key, `renamed ${at}`));
  while (ops.length < CHANGED)
    ops.push({ op: "create", type: "IfcBuildingElementProxy", attributes: { Name: `renamed ${ops.length}` } });
  const { status, body } = await a.commit("restaurant", ops);
  expect([status, body.detail, body.revision]).toEqual([201, undefined, 2]);
  expect(new Set(body.changes.map(({ key }) => key)).size).toBeGreaterThanOrEqual(CHANGED);

  const seen = (await b.call("GET", "/v1/models/restaurant/commits/2")).body;
  expect([seen.hash, seen.changes.length]).toEqual([body.hash, body.changes.length]);
  const exported = await b.exportModel("restaurant");
  expect(exported.toString("latin1").match(/'renamed \d+'/g)).toHaveLength(CHANGED);
  expect(hashOf(exported)).toBe(hashOf(await a.exportModel("restaurant")));
});

import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { readPack } from "#geometry";
import type { Scene } from "#protocol";
import { streamOfMeshes } from "#store";
import { metric, natsForTest, startNode } from "../support/nodes.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { block, blocksFile } from "../support/sites/clash-site.ts";
import { BEND, PIPE, placedSite, RAIL } from "../support/sites/placed-site.ts";

const MESHED = "ifcsync_meshed_shapes_total";
const PATIENT = { timeout: 30_000 };
const move = (id: string, x: number) => [{ op: "move", id, by: [x, 0, 0] }];
/** The pipe's extrusion. */
const deepen = (value: number) => [{ op: "set", id: "#266", attribute: "Depth", value, shared: true }];

async function importSite(on: TestServer, name: string): Promise<string> {
  const { status } = await on.call("PUT", `/v1/models/${name}?project=${name}`, { body: placedSite() });
  expect(status).toBe(201);
  return name;
}

async function sceneOf(on: TestServer, model: string, query = "", token?: string): Promise<Scene> {
  for (;;) {
    const { status, body } = await on.call("GET", `/v1/models/${model}/scene?${query}`, { token });
    expect(status, JSON.stringify(body)).toBe(200);
    if (body.pending === 0) return body;
  }
}

const elementOf = ({ elements }: Scene, key: string) => elements.find((element) => element.key === key);

/** From the packs, which must hold every mesh that the scene names. */
async function heightOf(on: TestServer, model: string, scene: Scene, key: string): Promise<number> {
  const packs = await Promise.all(scene.packs.map((pack) => on.call("GET", `/v1/models/${model}/meshes/${pack}`)));
  const meshes = new Map(packs.flatMap(({ bytes }) => [...readPack(new Uint8Array(bytes))]));
  for (const { mesh } of Object.values(scene.shapes).flat()) expect(meshes.has(mesh)).toBe(true);
  const [{ mesh, matrix: m = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] }] = scene.shapes[elementOf(scene, key)?.shape ?? ""];
  const p = meshes.get(mesh)?.positions ?? [];
  const heights = Array.from(
    { length: p.length / 3 },
    (_, i) => m[2] * p[3 * i] + m[6] * p[3 * i + 1] + m[10] * p[3 * i + 2],
  );
  return Math.max(...heights) - Math.min(...heights);
}

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

test("a move meshes nothing, a new shape is meshed alone, and `since` gives only what differs", async () => {
  const model = await importSite(server, "moves");
  const first = await sceneOf(server, model);
  expect(first.unmeshed).toEqual([]);
  expect(await heightOf(server, model, first, PIPE)).toBeCloseTo(2, 3);
  const meshed = (await metric(server, MESHED)) ?? 0;

  await server.commit(model, move(PIPE, 5));
  const moved = await sceneOf(server, model, "since=1");
  expect(moved).toMatchObject({ revision: 2, since: 1, removed: [], elements: [{ key: PIPE }] });
  expect(moved.elements[0].matrix[12]).toBe(35);
  expect(await metric(server, MESHED)).toBe(meshed);

  await server.commit(model, deepen(7));
  await server.commit(model, [{ op: "delete", id: RAIL }]);
  const reshaped = await sceneOf(server, model, "since=2");
  expect(reshaped).toMatchObject({ revision: 4, removed: [RAIL], elements: [{ key: PIPE }] });
  expect(await heightOf(server, model, reshaped, PIPE)).toBeCloseTo(7, 3);
  expect(await metric(server, MESHED)).toBe(meshed + 1);

  expect(await sceneOf(server, model, "at=2&since=1")).toEqual(moved);
  expect((await sceneOf(server, model, "at=1")).elements).toEqual(expect.arrayContaining(first.elements));
  expect((await server.call("GET", `/v1/models/${model}/scene?at=9`)).status).toBe(404);
});

test("a branch has its own scene, and a client sees only a published one", async () => {
  const model = await importSite(server, "rights");
  const [path, project] = [`/v1/models/${model}`, `/v1/projects/${model}`];
  await server.call("POST", `${project}/milestones`, { body: { name: "Tender", state: "published" } });
  await server.call("POST", `${path}/branches`, { body: { name: "idea" } });
  await server.call("POST", `${path}/commits?branch=idea`, { body: { ops: move(BEND, 1) } });
  await server.commit(model, move(BEND, 2));
  const xOf = async (query: string, token?: string) =>
    elementOf(await sceneOf(server, model, query, token), BEND)?.matrix[12];
  expect([await xOf(""), await xOf("branch=idea")]).toEqual([36, 35]);

  await server.call("PUT", `${project}/members/cleo`, { body: { role: "client" } });
  const { token } = (await server.call("POST", "/v1/tokens", { body: { user: "cleo", role: "member" } })).body;
  expect(await xOf("at=Tender", token)).toBe(34);
  expect((await server.call("GET", `${path}/scene`, { token })).status).toBe(403);
  const [pack] = (await sceneOf(server, model, "at=Tender", token)).packs;
  const { status, headers } = await server.call("GET", `${path}/meshes/${pack}?at=Tender`, { token });
  expect([status, headers.get("cache-control")]).toEqual([200, "private, max-age=31536000, immutable"]);
  await importSite(server, "other");
  expect((await server.call("GET", `/v1/models/other/meshes/${pack}`)).status).toBe(404);
});

test("a client's pack holds no mesh of an unpublished revision", async () => {
  const model = "unpublished";
  const blocks = [block(1, "Kept", [0, 0, 0]), block(2, "Dropped", [5, 0, 0], [2, 3, 4])];
  await server.call("PUT", `/v1/models/${model}?project=${model}`, { body: blocksFile("IFCWALL", blocks) });
  const project = `/v1/projects/${model}`;
  const meshesOf = ({ shapes }: Scene) => new Set(Object.values(shapes).flatMap((parts) => parts.map((p) => p.mesh)));
  const draft = await sceneOf(server, model);
  await server.commit(model, [{ op: "delete", id: blocks[1].key }]);
  await server.call("POST", `${project}/milestones`, { body: { name: "Tender", state: "published" } });
  await server.call("PUT", `${project}/members/carl`, { body: { role: "client" } });
  const { token } = (await server.call("POST", "/v1/tokens", { body: { user: "carl", role: "member" } })).body;
  const scene = await sceneOf(server, model, "at=Tender", token);
  expect(meshesOf(scene)).not.toEqual(meshesOf(draft));
  const packs = await Promise.all(
    scene.packs.map((pack) => server.call("GET", `/v1/models/${model}/meshes/${pack}?at=Tender`, { token })),
  );
  expect(new Set(packs.flatMap(({ bytes }) => [...readPack(new Uint8Array(bytes)).keys()]))).toEqual(meshesOf(scene));
});

test("an offset turns and shifts the frame until it is removed", async () => {
  const model = await importSite(server, "offsets");
  const path = `/v1/projects/${model}/offsets`;
  const { frame } = await sceneOf(server, model);
  const offset = { by: [1, 2, 3], rotation: 90 };
  expect((await server.call("PUT", `${path}/${model}`, { body: offset })).body).toEqual(offset);
  expect((await server.call("GET", path)).body).toEqual({ offsets: { [model]: offset } });
  const turned = [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 1, 2, 3, 1];
  expect((await sceneOf(server, model)).frame).toEqual(turned.map((value) => expect.closeTo(value, 9)));
  expect((await server.call("PUT", `${path}/unknown`, { body: offset })).status).toBe(400);
  expect((await server.call("DELETE", `${path}/${model}`)).status).toBe(204);
  expect((await sceneOf(server, model)).frame).toEqual(frame);
});

test("meshes are made after an import, outlive a restart, are made again when lost, and go with the model", async () => {
  const own = await startServer({ meshAfterMs: 0, meshFromBytes: 0 });
  onTestFinished(() => own.stop());
  const model = await importSite(own, "kept");
  await expect.poll(() => metric(own, MESHED), PATIENT).toBeGreaterThan(0);
  const scene = await sceneOf(own, model);
  await own.restart();
  expect(await sceneOf(own, model)).toEqual(scene);
  expect(await metric(own, MESHED)).toBe(0);

  const stream = streamOfMeshes(own.store.catalog.requireModel(model).id);
  await own.node.log.remove(stream);
  expect((await own.call("GET", `/v1/models/${model}/meshes/${scene.packs[0]}`)).status).toBe(404);
  expect(await heightOf(own, model, await sceneOf(own, model), PIPE)).toBeCloseTo(2, 3);

  expect(await own.node.log.streams()).toContain(stream);
  await own.call("PATCH", `/v1/models/${model}`, { body: { archived: true } });
  await own.call("DELETE", `/v1/models/${model}`);
  expect(await own.node.log.streams()).not.toContain(stream);
});

test("on NATS a geometry process does the meshing, and the sync node goes on when it is killed", async () => {
  const nats = await natsForTest();
  const sync = await startServer({ nats: nats.url, only: "sync" });
  onTestFinished(() => sync.stop());
  const geometry = await startNode(nats, "--only", "geometry");
  const model = await importSite(sync, "cluster");
  expect(await heightOf(sync, model, await sceneOf(sync, model), PIPE)).toBeCloseTo(2, 3);
  expect(await metric(geometry, MESHED)).toBeGreaterThan(0);
  expect(await metric(sync, MESHED)).toBe(0);

  await geometry.cli.stop("SIGKILL");
  await sync.commit(model, deepen(7));
  expect(await heightOf(sync, model, await sceneOf(sync, model), PIPE)).toBeCloseTo(7, 3);
  expect(await metric(sync, MESHED)).toBe(1);
});

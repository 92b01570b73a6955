import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Box3, type Object3D, Vector3 } from "three";
import { GLTFLoader } from "three/examples/jsm/loaders/GLTFLoader.js";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { exportProject } from "#client";
import { backupItems } from "#store";
import { runCli, scratchFolder } from "../support/cli.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { startServer, type TestServer } from "../support/server.ts";

let server: TestServer;
let wall: string;

beforeAll(async () => {
  server = await startServer();
  for (const name of ["house", "twin"]) {
    await server.call("PUT", `/v1/models/${name}?project=site`, { body: exampleBuilding() });
  }
  wall = (await server.entities("house", "IfcWall"))[0].key;
});
afterAll(() => server.stop());

const load = (bytes: Uint8Array) => new GLTFLoader().parseAsync(new Uint8Array(bytes).buffer, "");

async function exported(path: string) {
  const { status, bytes, headers } = await server.call("GET", path);
  expect([status, headers.get("content-type")]).toEqual([200, "model/gltf-binary"]);
  return load(bytes);
}

function centreOfWall(model: Object3D): Vector3 {
  const node = model.children.find(({ userData }) => userData.GlobalId === wall);
  return new Box3().setFromObject(node ?? expect.unreachable()).getCenter(new Vector3());
}

const rounded = (vector: Vector3): number[] => vector.toArray().map((value) => +value.toFixed(3) + 0);

describe("a glb", () => {
  it("has each element by its GlobalId, in metres with y up, at any revision", async () => {
    const moved = await server.commit("house", [{ op: "move", id: wall, by: [1, 2, 3] }]);
    expect(moved.status).toBeLessThan(300);
    const [before] = (await exported("/v1/models/house/export?format=glb&at=1")).scene.children;
    const [after] = (await exported("/v1/models/house/export?format=glb")).scene.children;
    expect(rounded(centreOfWall(after).sub(centreOfWall(before)))).toEqual([1, 3, -2]);

    const { elements } = (await server.call("GET", "/v1/models/house/scene")).body;
    const keys = elements.flatMap(({ key, kind }: { key: string; kind: string }) => (kind === "element" ? key : []));
    expect(after.children.map(({ userData }) => userData.GlobalId).sort()).toEqual(keys.sort());
  });

  it("holds a project's models in their places, with each mesh once, near the origin", async () => {
    await server.call("PUT", "/v1/projects/site/offsets/house", { body: { by: [155_000, 463_000, 0] } });
    await server.call("PUT", "/v1/projects/site/offsets/twin", { body: { by: [155_050, 463_000, 0] } });
    const { scene, asset, parser } = await exported("/v1/projects/site/export?format=glb");
    const twin = await exported("/v1/models/twin/export?format=glb");
    expect(scene.children.map(({ name }) => name)).toEqual(["house", "twin"]);
    expect(rounded(centreOfWall(scene.children[1]).sub(centreOfWall(scene.children[0])))).toEqual([49, -3, 2]);
    expect(centreOfWall(scene.children[0]).length()).toBeLessThan(100);
    expect(asset.extras.origin[1]).toBeCloseTo(463_000, -2);
    expect(parser.json.accessors.length).toBe(twin.parser.json.accessors.length);
  });

  it("refuses what only an IFC file can do", async () => {
    const { status, body } = await server.call("GET", "/v1/models/house/export?format=glb&since=1");
    expect([status, body.detail]).toEqual([400, "since does not go with format=glb."]);
  });

  it("is written by the command line and by the SDK", async () => {
    const file = join(scratchFolder(), "site.glb");
    await runCli(["export", "--project", "site", "-o", file], {
      env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token },
    });
    expect((await load(readFileSync(file))).scene.children).toHaveLength(2);
    const bytes = await exportProject({ server: server.url, token: server.token, project: "site", format: "glb" });
    expect(readFileSync(file).equals(bytes)).toBe(true);
  });
});

describe("a model's meshes", () => {
  it("are in no backup, and are deleted with it", async () => {
    await server.importModel("shed");
    await exported("/v1/models/shed/export?format=glb");
    const stream = `meshes-${server.store.catalog.requireModel("shed").id}`;
    expect(await server.store.environment.log.streams()).toContain(stream);
    const copied = new Set<string>();
    for await (const item of backupItems(server.store.environment.log)) copied.add(item.stream);
    expect([copied.has(stream.replace("meshes", "model")), copied.has(stream)]).toEqual([true, false]);
    await server.call("PATCH", "/v1/models/shed", { body: { archived: true } });
    await server.call("DELETE", "/v1/models/shed");
    expect(await server.store.environment.log.streams()).not.toContain(stream);
  });
});

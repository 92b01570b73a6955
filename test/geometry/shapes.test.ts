import { afterAll, beforeAll, expect, test } from "vitest";
import { reshapedBy } from "../../packages/web/src/view/reshaped.ts";
import { meshesOf } from "../support/meshes.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { startServer, type TestServer } from "../support/server.ts";

const SOUTH_WALL = "01BCGp0Yocu5MSarxaIOll";
const DOOR = "1s$_9XNF7DUZsWncK7NrSc";
const WINDOWS = ["2Ki1yasij7zLbFh9KV9kDT", "2Yr$42jPhT6evCQKvkstWW"];

let server: TestServer;
let token: string;
beforeAll(async () => {
  server = await startServer();
  await server.importModel("house");
  ({ token } = await server.makeToken("reader", "viewer"));
});
afterAll(() => server.stop());

const ask = (body: object, model = "house") => server.call("POST", `/v1/models/${model}/shapes`, { token, body });
const products = async (body: object, kind: string): Promise<string[]> =>
  (await ask(body)).body.products.flatMap((each: { key: string; kind: string }) =>
    each.kind === kind ? each.key : [],
  );

test("lists the products with a body, and the storeys in metres", async () => {
  const { body } = await ask({});
  expect(body.file).toBeUndefined();
  expect(body.storeys.map(({ height }: { height: number }) => height)).toEqual([0, 3]);
  expect(body.products).toContainEqual({ key: SOUTH_WALL, instance: 46, type: "IfcWall", kind: "element" });
  expect(await products({}, "space")).toHaveLength(6);

  await server.importModel("small", exampleBuilding().toString().replace("$,.METRE.", ".MILLI.,.METRE."));
  expect((await ask({}, "small")).body.storeys[1].height).toBeCloseTo(0.003);
});

test("an excerpt is small, and draws as the whole file does", async () => {
  const { body } = await ask({ keys: [SOUTH_WALL, DOOR, "no such key"] });
  expect(body.products).toHaveLength(2);
  expect(body.file.length).toBeLessThan(exampleBuilding().length / 5);
  const meshes = await meshesOf(body.file, body.products);
  expect(meshes[SOUTH_WALL]).not.toEqual([]);
  expect(meshes).toEqual(await meshesOf(exampleBuilding(), body.products));
});

test("dependents are what is placed on a product, cut by it or styled by it", async () => {
  const dependents = (key: string, kind = "element") => products({ keys: [key], dependents: true }, kind);
  expect((await dependents(SOUTH_WALL)).sort()).toEqual([SOUTH_WALL, DOOR, ...WINDOWS].sort());
  const [opening] = await dependents(SOUTH_WALL, "opening");
  expect((await dependents(opening)).sort()).toEqual([SOUTH_WALL, DOOR].sort());
  const slate = await dependents("#1152");
  expect(slate.sort()).toEqual(["15$Tj4Z3XnRgvXndBRQ9NO", "2TA$nfMEFYe39WUtyqUuHZ"]);
});

test("a deleted product has a shape at an earlier revision", async () => {
  await server.importModel("edited");
  await server.commit("edited", [{ op: "delete", id: DOOR }]);
  expect((await ask({ keys: [DOOR] }, "edited")).body.products).toEqual([]);
  expect((await ask({ keys: [DOOR], at: 1 }, "edited")).body.file).toContain(DOOR);
  expect((await ask({ at: 3 }, "edited")).status).toBe(404);
  expect((await ask({ keys: Array(10_001).fill(DOOR) })).status).toBe(400);
});

test("a commit has the view draw again only what it reshaped, such as the host of a deleted opening", async () => {
  await server.importModel("cut");
  const redrawn = async (op: object, kind = "element"): Promise<string[]> => {
    const keys = reshapedBy((await server.commit("cut", [op])).body);
    const { body } = await ask({ keys, dependents: true }, "cut");
    return body.products.flatMap((each: { key: string; kind: string }) => (each.kind === kind ? each.key : []));
  };
  expect(await redrawn({ op: "setProperty", id: SOUTH_WALL, pset: "Notes", name: "Seen", value: "yes" })).toEqual([]);
  const [opening] = await redrawn({ op: "move", id: SOUTH_WALL, by: [1, 0, 0] }, "opening");
  expect((await redrawn({ op: "move", id: opening, by: [0.1, 0, 0] })).sort()).toEqual([SOUTH_WALL, DOOR]);
  expect(await redrawn({ op: "delete", id: opening })).toContain(SOUTH_WALL);
});

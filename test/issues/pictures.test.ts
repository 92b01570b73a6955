import { afterAll, beforeAll, expect, test } from "vitest";
import type { Camera, View } from "#protocol";
import type { PictureRequest } from "#store";
import { readPng } from "../support/png.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { block, blocksFile } from "../support/sites/clash-site.ts";

const FREE = block(1, "free", [0, 0, 0]);
const SCREENED = block(2, "screened", [100, 0, 0]);
const BOXED = block(3, "boxed", [200, 0, 0]);
const MOVING = block(4, "moving", [300, 0, 0]);
const SCREEN = block(11, "screen", [100, -1, -10], [20, 0.2, 20]);
const CASING = block(12, "casing", [200, 0, -0.2], [1.4, 1.4, 1.4]);

let server: TestServer;
let ducts: string;
let walls: string;
beforeAll(async () => {
  server = await startServer();
  const add = async (name: string, body: string) => {
    expect((await server.call("PUT", `/v1/models/${name}?project=site`, { body })).status).toBe(201);
    return server.store.catalog.modelsOf("site").find((model) => model.name === name)?.id ?? "";
  };
  ducts = await add("ducts", blocksFile("IFCDUCTSEGMENT", [FREE, SCREENED, BOXED, MOVING]));
  walls = await add("walls", blocksFile("IFCWALL", [SCREEN, CASING]));
});
afterAll(() => server.stop());

const draw = (request: Partial<PictureRequest>) =>
  server.store.geometry.call("picture", { project: "site", ...request });
const of = ({ key }: { key: string }, more: Partial<PictureRequest> = {}) =>
  draw({ elements: [{ model: ducts, key }], ...more });
/** Looks north at a block, with 100 pixels to the metre. */
const facing = (x: number): Camera => ({
  kind: "orthogonal",
  position: [x, -5, 0.5],
  direction: [0, 1, 0],
  up: [0, 0, 1],
  height: 6,
});

test("a new camera has the whole element in its picture, and the pin stands in it", async () => {
  const { view, png, point, revisions, pending } = await of(FREE);
  expect(view).toEqual({ camera: expect.objectContaining({ kind: "perspective", fieldOfView: 45 }) });
  expect({ point, revisions, pending }).toEqual({
    point: [0, 0, 0.5],
    revisions: { [ducts]: 1, [walls]: 1 },
    pending: false,
  });
  const { marked, width, height } = readPng(png);
  expect(marked.share).toBeGreaterThan(0.15);
  expect(Math.min(marked.left, marked.top, width - marked.right, height - marked.bottom)).toBeGreaterThan(20);
});

test("the camera goes round another model's wall, and cuts only what hides an element from every side", async () => {
  const screened = await of(SCREENED);
  expect(screened.view.camera?.position[1]).toBeGreaterThan(-0.9);
  expect(screened.view.clippingPlanes).toBeUndefined();
  const boxed = await of(BOXED);
  expect(boxed.view.clippingPlanes?.[0]).toMatchObject({ direction: [0, 0, 1] });
  for (const { png } of [screened, boxed]) expect(readPng(png).marked.share).toBeGreaterThan(0.1);
});

test("a given camera is kept and drawn to scale, with the right and the top where they belong", async () => {
  const camera = { ...facing(-1), position: [-1, -5, 0] };
  const { view, png } = await of(FREE, { view: { camera } });
  expect(view).toEqual({ camera });
  expect(readPng(png).marked).toMatchObject({ left: 450, right: 549, top: 200, bottom: 299 });
  const perspective: Camera = {
    kind: "perspective",
    position: [0, -3.5, 0.5],
    direction: [0, 2, 0],
    up: [0, 0, 1],
    fieldOfView: 90,
    aspectRatio: 2,
  };
  const wide = readPng((await of(FREE, { view: { camera: perspective } })).png);
  expect(wide.marked).toMatchObject({ left: 550, right: 649, top: 250, bottom: 349 });
});

test("what is hidden shines through, until a clipping plane or the visibility takes the wall away", async () => {
  const picture = async (view: View) => readPng((await of(SCREENED, { view: { camera: facing(100), ...view } })).png);
  const square = (100 * 100) / (800 * 600);
  const hidden = await picture({});
  expect([hidden.marked.share, hidden.drawn.share]).toEqual([0, 1]);
  expect(hidden.shiningThrough.share).toBeGreaterThan(square * 0.9);
  for (const view of [
    { clippingPlanes: [{ location: [0, -0.7, 0], direction: [0, -1, 0] }] },
    { visibility: { default: true, exceptions: [{ globalId: SCREEN.key }] } },
    { visibility: { default: false, exceptions: [{ globalId: SCREENED.key }] } },
  ]) {
    const { marked, drawn } = await picture(view);
    expect(marked.share).toBeCloseTo(square, 6);
    expect(drawn.share).toBeCloseTo(square, 6);
  }
  const halved = await picture({ clippingPlanes: [{ location: [0, 0, 0.5], direction: [0, 0, 1] }] });
  expect(halved.drawn).toMatchObject({ top: 300, bottom: 599 });
});

test("a view's selection is framed, in the view's colours", async () => {
  const components = [{ globalId: FREE.key }];
  const { png, point } = await draw({
    view: { selection: components, colouring: [{ colour: "8000FF00", components }] },
  });
  expect(point).toEqual([0, 0, 0.5]);
  expect(readPng(png).area((red, green, blue) => green > 80 && red + blue === 0).share).toBeGreaterThan(0.15);
});

test("a spot is framed closely, however large its elements", async () => {
  const spot = [108, -1, 5];
  const { view, point } = await draw({ elements: [{ model: walls, key: SCREEN.key }], point: spot, snapshot: false });
  expect(point).toEqual(spot);
  expect(Math.hypot(...spot.map((value, axis) => value - (view.camera?.position[axis] ?? 0)))).toBeLessThan(6);
});

test("of two elements at a spot, the camera is on the side where the smaller is seen, and each has its colour", async () => {
  const elements = [
    { model: walls, key: SCREEN.key },
    { model: ducts, key: SCREENED.key },
  ];
  const { view, png } = await draw({ elements, point: [100, -0.5, 0.5] });
  expect(view.camera?.position[1]).toBeGreaterThan(-0.9);
  const { marked, area } = readPng(png);
  expect(marked.share).toBeGreaterThan(0.02);
  expect(area((red, _, blue) => blue > 2 * red).share).toBeGreaterThan(marked.share);
});

test("pictures follow commits and offsets, and can show an earlier revision or a model in its own axes", async () => {
  expect((await of(MOVING)).point).toEqual([300, 0, 0.5]);
  expect((await server.commit("ducts", [{ op: "move", id: MOVING.key, by: [0, 7, 0] }])).status).toBeLessThan(300);
  expect((await of(MOVING)).point).toEqual([300, 7, 0.5]);
  expect((await of(MOVING, { sources: { [ducts]: { at: "1" } } })).point).toEqual([300, 0, 0.5]);
  const offset = await server.call("PUT", "/v1/projects/site/offsets/ducts", { body: { by: [0, 0, 10] } });
  expect(offset.status).toBeLessThan(300);
  expect((await of(MOVING)).point).toEqual([300, 7, 10.5]);
  expect((await of(MOVING, { model: ducts })).point).toEqual([300, 7, 0.5]);
  expect((await server.commit("ducts", [{ op: "delete", id: MOVING.key }])).status).toBeLessThan(300);
  const gone = await of(MOVING, { model: ducts });
  expect(gone.point).toBeUndefined();
  expect(readPng(gone.png).marked.share).toBe(0);
});

test("a camera that looks nowhere gives no picture", async () => {
  const view = { camera: { ...facing(0), direction: [0, 0, 0] } };
  expect(await of(FREE, { view })).toMatchObject({ view, png: undefined });
});

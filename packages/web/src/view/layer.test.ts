import { type BufferGeometry, InstancedBufferGeometry, Matrix4, Mesh, Plane, Ray, Vector3, Vector4 } from "three";
import { expect, test } from "vitest";
import type { OutlinedMesh } from "#geometry";
import { Layer } from "./layer.ts";
import { Look } from "./materials.ts";
import { firstHit } from "./picking.ts";
import { type Product, productOf } from "./solids.ts";

const MAP = new Vector3(500_000.123, 6_000_000.456, 12);
const FRAME = new Matrix4().setPosition(MAP).toArray();

/** A level strip of triangles that face up, a metre wide and a metre long. */
function strip(steps: number): OutlinedMesh {
  const rungs = Array.from({ length: steps + 1 }, (_, at) => at);
  return {
    positions: new Float32Array(rungs.flatMap((at) => [at / steps, 0, 0, at / steps, 1, 0])),
    triangles: new Uint32Array(rungs.slice(1).flatMap((at) => [-2, 0, -1, 0, 1, -1].map((step) => at * 2 + step))),
    edges: new Uint32Array([0, 1]),
  };
}
const meshes = new Map([
  ["coarse", strip(1)],
  ["fine", strip(1024)],
]);

function product(key: string, mesh: string, place: Matrix4): Product {
  const element = { key, type: "IfcSlab", kind: "element" as const, shape: mesh, matrix: place.toArray() };
  return productOf(element, [{ mesh }], meshes, FRAME) as Product;
}

function layerOf(products: Product[]): Layer {
  const layer = new Layer("house", { section: { value: new Vector4() }, ink: { value: new Vector4() } });
  layer.add(products);
  layer.paint(() => ({ bits: Look.drawn }));
  layer.cull({ position: MAP, focalLength: 1, pixel: 0 });
  return layer;
}

/** The first triangle of each instance, as the graphics card gets it, measured from `MAP`. */
function firstTriangles(layer: Layer): { corners: Vector3[]; isInstanced: boolean }[] {
  return layer.root.children.flatMap((chunk) =>
    chunk.children
      .flatMap((batch) => batch.children)
      .flatMap((drawing) => {
        if (!(drawing instanceof Mesh) || !drawing.visible) return [];
        const { attributes, index }: BufferGeometry = drawing.geometry;
        const isInstanced = drawing.geometry instanceof InstancedBufferGeometry;
        return Array.from({ length: isInstanced ? attributes.place.count : 1 }, (_, instance) => {
          const place = isInstanced ? new Matrix4().fromArray(attributes.place.array, instance * 16) : new Matrix4();
          const corners = [0, 1, 2].map((at) =>
            new Vector3()
              .fromBufferAttribute(attributes.position, index?.getX(at) ?? -1)
              .applyMatrix4(place)
              .add(chunk.position)
              .sub(MAP),
          );
          return { corners, isInstanced };
        });
      }),
  );
}

const at = (x: number, y = 0, z = 0): Matrix4 => new Matrix4().makeTranslation(x, y, z);

test("keeps a hundredth of a millimetre at map coordinates, though another element lies far away", () => {
  const layer = layerOf([product("a", "coarse", at(3.00012)), product("stray", "coarse", at(-400_000.00034))]);
  const [near, stray] = firstTriangles(layer).map(({ corners }) => corners[0].x);
  expect(near).toBeCloseTo(3.00012, 5);
  expect(stray).toBeCloseTo(-400_000.00034, 5);
});

test("instances a large mesh that is used often, copies a small one, and keeps mirrored ones facing out", () => {
  const mirrored = at(20).scale(new Vector3(-1, 1, 1));
  const layer = layerOf([
    product("small", "coarse", mirrored),
    ...[at(2), at(4), mirrored].map((place, n) => product(`large ${n}`, "fine", place)),
  ]);
  const drawn = firstTriangles(layer);
  expect(drawn.map(({ corners, isInstanced }) => [Math.round(corners[0].x), isInstanced])).toEqual([
    [2, true],
    [4, true],
    [19, true],
    [20, false],
  ]);
  for (const {
    corners: [a, b, c],
  } of drawn)
    expect(b.clone().sub(a).cross(c.clone().sub(a)).z).toBeGreaterThan(0);
});

test("skips what is smaller than a pixel until the camera comes near", () => {
  const layer = layerOf([
    product("slab", "coarse", at(1)),
    product("screw", "coarse", at(5).scale(new Vector3(0.01, 0.01, 0.01))),
  ]);
  const seenFrom = (height: number): number[] => {
    layer.cull({ position: new Vector3(5, 0, height).add(MAP), focalLength: 3.5, pixel: 2 / 900 });
    return firstTriangles(layer).map(({ corners }) => Math.round(corners[0].x));
  };
  expect(seenFrom(100)).toEqual([1]);
  expect(seenFrom(5)).toEqual([1, 5]);
});

test("draws an intricate mesh with fewer triangles from afar, within a pixel of its place", () => {
  const layer = layerOf([product("grating", "fine", at(0))]);
  const seenFrom = (height: number) => {
    layer.cull({ position: new Vector3(0, 0, height).add(MAP), focalLength: 4, pixel: 1 / 256 });
    const { geometry } = layer.root.getObjectByProperty("isMesh", true) as Mesh;
    geometry.computeBoundingBox();
    return {
      triangles: (geometry.index?.count ?? 0) / 3,
      size: geometry.boundingBox?.getSize(new Vector3()).toArray(),
    };
  };
  expect(seenFrom(80)).toEqual({ triangles: 32, size: [1, 1, 0] });
  expect(seenFrom(2)).toEqual({ triangles: 2048, size: [1, 1, 0] });
});

test("picks the nearest face that a slanted section leaves, and a ghost only if there is nothing else", () => {
  const layer = layerOf([product("upper", "coarse", at(0, 0, 3)), product("lower", "coarse", at(0))]);
  const down = new Ray(new Vector3(0.1, 0.2, 10).add(MAP), new Vector3(0, 0, -1));
  const pick = (section?: Plane) => firstHit([...layer.bodies.values()], down, section);
  expect(pick()).toMatchObject({ model: "house", key: "upper", corner: [MAP.x, MAP.y, 15] });
  expect(new Vector3(...(pick()?.point ?? [])).distanceTo(new Vector3(0.1, 0.2, 3).add(MAP))).toBeLessThan(1e-6);
  const slanted = new Plane().setFromNormalAndCoplanarPoint(new Vector3(1, 0, 1).normalize(), MAP.clone().setZ(14));
  expect(pick(slanted)?.key).toBe("lower");
  layer.paint(({ element }) => ({ bits: Look.drawn | (element.key === "upper" ? Look.ghost : 0) }));
  expect(pick()?.key).toBe("lower");
  layer.remove("lower");
  expect(pick()?.key).toBe("upper");
});

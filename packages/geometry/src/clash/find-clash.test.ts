import { describe, expect, it } from "vitest";
import type { Body, Matrix, Mesh, Point } from "../mesh.ts";
import { type Box, boxesMeet, grown } from "./box.ts";
import { BoxIndex } from "./box-index.ts";
import { findClash } from "./find-clash.ts";

type Outline = [number, number][];

function at(x = 0, y = 0, z = 0, angle = 0): Matrix {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [cos, sin, 0, 0, -sin, cos, 0, 0, 0, 0, 1, 0, x, y, z, 1];
}

function meshOf(faces: Point[][]): Mesh {
  const corners = faces.flatMap((face) => face.slice(2).flatMap((corner, index) => [face[0], face[index + 1], corner]));
  return { positions: Float32Array.from(corners.flat()), triangles: Uint32Array.from(corners.keys()) };
}

const level = (outline: Outline, z: number): Point[] => outline.map(([x, y]) => [x, y, z]);
const band = (from: Point[], to: Point[]): Point[][] =>
  from.map((corner, index) => [corner, from[(index + 1) % from.length], to[(index + 1) % to.length], to[index]]);
const prism = (outline: Outline, low: number, high: number): Point[][] => [
  level(outline, low),
  level(outline, high),
  ...band(level(outline, low), level(outline, high)),
];
const square = (x: number, y: number): Outline => [
  [0, 0],
  [x, 0],
  [x, y],
  [0, y],
];
const circle = (radius: number, sides: number): Outline =>
  Array.from({ length: sides }, (_, side) => [
    radius * Math.cos((side / sides) * 2 * Math.PI),
    radius * Math.sin((side / sides) * 2 * Math.PI),
  ]);
const bodyOf = (faces: Point[][], matrix = at()): Body => ({ parts: [{ mesh: meshOf(faces) }], matrix });
const block = (x: number, y: number, z: number, matrix = at()): Body => bodyOf(prism(square(x, y), 0, z), matrix);
const pipe = (radius: number, matrix = at()): Body => bodyOf(prism(circle(radius, 20), -1, 1), matrix);

/** 0.2 thick and 2 in radius, with an opening of radius 0.1. */
function slab(matrix = at()): Body {
  const [outer, inner] = [circle(2, 32), circle(0.1, 32)];
  const rings = [level(outer, 0), level(outer, 0.2), level(inner, 0.2), level(inner, 0)];
  return bodyOf(
    rings.flatMap((ring, index) => band(ring, rings[(index + 1) % 4])),
    matrix,
  );
}

function seeded(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

describe("shapes with known answers", () => {
  const cube = block(1, 1, 1);

  it("measures an overlap, and marks a point that both hold", () => {
    const found = findClash(cube, block(1, 1, 1, at(0.7)));
    expect(found).toMatchObject({ kind: "overlap", depth: 0.3 });
    expect(found?.point).toEqual([0.85, 0.5, 0.5].map((value) => expect.closeTo(value, 1)));
    expect(
      findClash(cube, block(1, 1, 1, at(0.95 + Math.SQRT1_2, 0.5 - Math.SQRT1_2, 0, Math.PI / 4)))?.depth,
    ).toBeCloseTo(0.05, 5);
  });

  it("lets faces touch, and overlap by the tolerance", () => {
    expect(findClash(cube, block(1, 1, 1, at(1)), { tolerance: 0 })).toBeUndefined();
    expect(findClash(slab(), slab(at(0.3, 0, 0.2)), { tolerance: 0 })).toBeUndefined();
    expect(findClash(cube, block(1, 1, 1, at(0.998)))).toBeUndefined();
    expect(findClash(cube, block(1, 1, 1, at(0.997)))?.depth).toBe(0.003);
    expect(findClash(cube, block(1, 1, 1, at(0.9)), { tolerance: 0.11 })).toBeUndefined();
  });

  it("finds a body wholly inside another, and a copy", () => {
    expect(findClash(cube, block(0.2, 0.2, 0.2, at(0.1, 0.4, 0.4)))).toMatchObject({ kind: "containment", depth: 0.3 });
    expect(findClash(slab(), block(0.1, 0.1, 0.1, at(1, 0, 0.05)))?.kind).toBe("containment");
    expect(findClash(cube, block(1, 1, 1))).toMatchObject({ kind: "duplicate", depth: 1 });
    expect(findClash(slab(), slab(at(0.001)))).toMatchObject({ kind: "duplicate", depth: 0.2 });
    expect(findClash(block(1, 1, 0.001), block(1, 1, 0.001))?.kind).toBe("duplicate");
    expect(findClash(block(1, 1, 0.001), block(1, 1, 0.001, at(0, 0, 0.001)))).toBeUndefined();
  });

  it("lets a pipe through an opening, unless it is too wide or off centre", () => {
    expect(findClash(slab(), pipe(0.08))).toBeUndefined();
    expect(findClash(slab(), pipe(0.1))).toBeUndefined();
    expect(findClash(slab(), pipe(0.11))?.depth).toBeCloseTo(0.01, 2);
    expect(findClash(slab(), pipe(0.08, at(0.05)))?.depth).toBeCloseTo(0.03, 2);
    expect(findClash(slab(), pipe(0.02, at(1)))?.kind).toBe("overlap");
  });

  it("measures how far a post is sunk into a slab that has an opening elsewhere", () => {
    expect(findClash(slab(), block(0.05, 0.05, 2, at(1, 0, 0.05)))?.depth).toBeCloseTo(0.15, 5);
  });

  it("measures by how much a clearance is missed", () => {
    const found = findClash(cube, block(1, 1, 1, at(1.03)), { clearance: 0.05 });
    expect(found).toMatchObject({ kind: "clearance", depth: 0.02 });
    expect(found?.point[0]).toBe(1.015);
    expect(findClash(cube, block(1, 1, 1, at(1.05)), { clearance: 0.05 })).toBeUndefined();
    expect(findClash(cube, block(1, 1, 1, at(1.03, 1.04)), { clearance: 0.06 })?.depth).toBe(0.01);
    expect(findClash(cube, block(1, 1, 1, at(1.04, 1.04)), { clearance: 0.05 })).toBeUndefined();
    expect(findClash(cube, block(1, 1, 1, at(1)), { clearance: 0.05 })?.depth).toBe(0.05);
    expect(findClash(slab(), pipe(0.08), { clearance: 0.05 })?.depth).toBeCloseTo(0.03, 2);
    expect(findClash(cube, block(0.2, 0.2, 0.2, at(0.4, 0.4, 0.4)), { clearance: 0.05 })?.kind).toBe("containment");
  });

  it("bears missing, reversed and doubled faces", () => {
    const faces = prism(square(1, 1), 0, 1);
    const open = faces.slice(1).map((face, index) => (index % 2 ? face.toReversed() : face));
    for (const broken of [open, [...faces, ...faces.map((face) => face.toReversed())]]) {
      expect(findClash(bodyOf(broken), block(0.2, 0.2, 0.2, at(0.4, 0.4, 0.4)))?.kind).toBe("containment");
      expect(findClash(bodyOf(broken), bodyOf(broken, at(0.9)))?.depth).toBeCloseTo(0.1, 5);
      expect(findClash(bodyOf(broken), bodyOf(broken, at(1)))).toBeUndefined();
    }
  });

  it("finds sheets that cross, but not one that stands on another", () => {
    const floor = bodyOf([level(square(1, 1), 0)]);
    const upright = (z: number): Body =>
      bodyOf(
        [
          [
            [0.5, 0, 0],
            [0.5, 1, 0],
            [0.5, 1, 1],
            [0.5, 0, 1],
          ],
        ],
        at(0, 0, z),
      );
    expect(findClash(floor, upright(-0.1))?.depth).toBeCloseTo(0.1, 5);
    expect(findClash(floor, upright(0))).toBeUndefined();
  });

  it("follows scaled and mirrored parts, far from the origin", () => {
    const matrix = [-2, 0, 0, 0, 0, 1, 0, 0, 0, 0, 3, 0, 2, 0, 0, 1];
    const wide: Body = { parts: [{ mesh: cube.parts[0].mesh, matrix }], matrix: at(5e5, 6e6) };
    expect(findClash(wide, block(1, 1, 1, at(5e5 + 1.99, 6e6, 1.5)))?.depth).toBe(0.01);
    expect(findClash(wide, block(1, 1, 1, at(5e5 + 2, 6e6, 1.5)), { tolerance: 0 })).toBeUndefined();
  });

  it("answers alike in both orders, and for a mesh with a face missing", () => {
    const random = seeded(17);
    let found = 0;
    for (let round = 0; round < 150; round++) {
      const matrix = at(random() * 2 - 0.5, random() * 2 - 0.5, random() * 2 - 1, random() * 6);
      const faces = prism(square(0.1 + random(), 0.1 + random()), 0, 0.1 + random());
      const [whole, open] = [bodyOf(faces, matrix), bodyOf(faces.slice(1), matrix)];
      const exact = findClash(cube, whole);
      expect(findClash(whole, cube)).toEqual(exact);
      expect(findClash(open, cube, { clearance: 0.2 })).toEqual(findClash(cube, open, { clearance: 0.2 }));
      if (!exact || exact.depth > 0.005) expect(Boolean(findClash(cube, open))).toBe(Boolean(exact));
      if (exact) found++;
    }
    expect(found).toBeGreaterThan(30);
  });
});

it("finds the same boxes in the index as by trying all, through moves and removals", () => {
  const random = seeded(5);
  const index = new BoxIndex<number>();
  const all = new Map<number, Box>();
  let found = 0;
  for (let round = 0; round < 2000; round++) {
    const [x, y, z] = [0, 1, 2].map(() => random() * 40 - 20);
    const box: Box = [x, y, z, x + random() ** 8 * 90, y + random() * 2, z + random()];
    const expected = [...all].filter(([, other]) => boxesMeet(grown(box, 1), other)).map(([key]) => key);
    expect(index.near(box, 1).sort()).toEqual(expected.sort());
    found += expected.length;
    const key = Math.floor(random() * 600);
    for (const keeper of [index, all]) round % 5 ? keeper.set(key, box) : keeper.delete(key);
  }
  expect(found).toBeGreaterThan(500);
});

import { expect, test } from "vitest";
import { atOnce } from "#formats";
import { ClashSet } from "./clash-set.ts";
import type { TestedElement } from "./tested-element.ts";

const TETRAHEDRON = {
  positions: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1),
  triangles: Uint32Array.of(0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3),
};
const DEFINITION = { a: { where: "IfcWall" }, b: { where: "IfcWall" } };

function wall(instance: number, more: Partial<TestedElement> = {}): TestedElement {
  const matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  const facts = { key: `w${instance}`, instance, type: "IfcWall", name: null, storey: null, joints: [instance] };
  const form = { shape: "s", matrix, body: { parts: [{ mesh: TETRAHEDRON }], matrix } };
  return { ...facts, ...form, model: "m", selectedBy: ["IfcWall"], inA: true, inB: true, ...more };
}

const add = (set: ClashSet, ...changed: TestedElement[]) => atOnce(set.update({ model: "m", changed, removed: [] }));

test("more clashes than the limit are refused with advice", () => {
  const set = new ClashSet(DEFINITION, 3);
  add(set, wall(1), wall(2), wall(3));
  expect(set.found.size).toBe(3);
  expect(() => add(set, wall(4))).toThrow("The test finds more than 3 clashes. Narrow its queries");
});

test("what is meant to touch is left out, and what has no mesh is listed", () => {
  const set = new ClashSet(DEFINITION);
  add(set, wall(1), wall(2, { joints: [1] }), wall(3, { body: undefined, reason: "too-slow" }));
  expect([set.found.size, [...set.untested].map(({ key }) => key)]).toEqual([0, ["w3"]]);
  add(set, wall(3));
  expect([set.found.size, set.untested.size]).toEqual([2, 0]);
});

import { expect, test } from "vitest";
import { atOnce } from "#formats";
import { placeModel } from "#model";
import { LONE, UPPER } from "../support/models/small-model.ts";
import { revertible } from "../support/reverting.ts";
import {
  COLUMN,
  FLIGHT,
  HOLE,
  HOST,
  LEAF,
  PIPE,
  placedSite,
  RAIL,
  STAIR,
  TILES,
} from "../support/sites/placed-site.ts";

const origins = ({ state }) => atOnce(placeModel(state)).elements.map(({ key, matrix }) => [key, matrix.slice(12, 15)]);

test.each([
  ["a door and its wall", [LEAF, HOST], [HOST, HOLE, LEAF]],
  ["a wall, its door and a pipe named twice", [HOST, LEAF, PIPE, PIPE], [HOST, HOLE, LEAF, PIPE]],
  ["a part and its whole", [FLIGHT, STAIR], [FLIGHT, RAIL]],
  ["a door and its storey", [LEAF, UPPER], [HOST, HOLE, LEAF, TILES, LONE]],
])("%s move once each, and back", (_name, [id, ...others], moved) => {
  const model = revertible(placedSite());
  const before = origins(model);
  const by = [1, 2, 4];
  model.commit({ op: "move", id, with: others, by });
  const expected = before.map(([key, at]) => [
    key,
    moved.includes(key) ? at.map((value, axis) => value + by[axis]) : at,
  ]);
  expect(origins(model)).toEqual(expected);
  expect(model.entity(UPPER).attributes.Elevation).toBe(others.includes(UPPER) ? 7 : 3);
  model.revert(2);
  expect(origins(model)).toEqual(before);
});

test("one that cannot move, or is unknown, refuses the whole move by name", () => {
  const model = revertible(placedSite());
  for (const key of [COLUMN, "nowhere"]) {
    expect(JSON.stringify(model.refusal({ op: "move", id: PIPE, with: [key], by: [1, 0, 0] }))).toMatch(
      key === COLUMN ? /grid/ : key,
    );
  }
});

import { expect, test } from "vitest";
import { writeHouse } from "../examples/building/house.ts";
import { exampleBuilding } from "./support/building.ts";

test("the example building is what its generator writes", () => {
  expect(writeHouse()).toBe(exampleBuilding().toString());
});

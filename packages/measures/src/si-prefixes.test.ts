import { expect, test } from "vitest";
import { prefixFactor } from "./si-prefixes.ts";

test("every prefix has its factor, and no prefix has none", () => {
  expect(["MILLI", "MICRO", "NANO", "MEGA", "", "null", "constructor"].map(prefixFactor)).toEqual([
    0.001, 0.000001, 1e-9, 1e6, 1, 1, 1,
  ]);
});

import { expect, test } from "vitest";
import { describeChange } from "./commits.ts";

test("a classification without a system is printed without an empty step", () => {
  const fields = ["", "Uniclass"].map((system) => ({ path: ["classifications", system], before: 1, after: 2 }));
  const lines = describeChange({ changeAction: "MODIFIED", type: "IfcWall", key: "wall", fields });
  expect(lines.slice(1)).toEqual(["    classifications: 1 -> 2", "    classifications.Uniclass: 1 -> 2"]);
});

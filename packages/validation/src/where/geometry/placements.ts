import { equal } from "../../engine/logic.ts";
import { DIM } from "../dim.ts";
import type { WhereRule } from "../where-rule.ts";

export const placements: readonly WhereRule[] = [
  {
    labels: ["IfcAxis2Placement3D.WR1", "IfcAxis2Placement3D.LocationIs3D"],
    reads: [["Location", DIM]],
    check(self) {
      const dim = self.one("Location")?.derive(DIM);
      if (equal(dim, 3) === false) return `its Location has ${dim} coordinates, and a 3D placement needs 3`;
    },
  },
];

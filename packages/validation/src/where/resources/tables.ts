import type { Test } from "../../engine/rule.ts";
import { repeats } from "../repeats.ts";
import type { WhereRule } from "../where-rule.ts";

const evenRows: Test = {
  reads: ["Rows/RowCells"],
  check(self) {
    const cells = self.one("Rows")?.count("RowCells");
    if (cells === undefined) return;
    const odd = self.all("Rows").find((row) => (row.count("RowCells") ?? cells) !== cells);
    if (odd) return `its row ${odd.label} has ${odd.count("RowCells")} cells, and needs ${cells} like the first`;
  },
};

const oneHeading: Test = {
  reads: ["Rows/IsHeading"],
  check: (self) =>
    repeats(
      self.all("Rows"),
      (row) => (row.flag("IsHeading") ? "heading" : undefined),
      (first, again) => `has both ${first.label} and ${again.label} as headings, and may have only one`,
    ),
};

export const tables: readonly WhereRule[] = [
  { labels: ["IfcTable.WR1"], ...evenRows },
  { labels: ["IfcTable.WR2"], schemas: ["IFC2X3"], ...evenRows },
  { labels: ["IfcTable.WR3"], ...oneHeading },
  { labels: ["IfcTable.WR2"], schemas: ["IFC4", "IFC4X3"], ...oneHeading },
];

import { say } from "#messages/entity-rules";
import type { Test } from "../../engine/rule.ts";
import { repeats } from "../repeats.ts";
import type { WhereRule } from "../where-rule.ts";

const evenRows: Test = {
  reads: ["Rows/RowCells"],
  check(self) {
    const cells = self.one("Rows")?.count("RowCells");
    if (cells === undefined) return;
    const odd = self.all("Rows").find((row) => (row.count("RowCells") ?? cells) !== cells);
    if (odd) return say("rowCells", { label: odd.label, count: odd.count("RowCells"), cells });
  },
};

const oneHeading: Test = {
  reads: ["Rows/IsHeading"],
  check: (self) =>
    repeats(
      self.all("Rows"),
      (row) => (row.flag("IsHeading") ? "heading" : undefined),
      (first, again) => say("twoHeadings", { label: first.label, other: again.label }),
    ),
};

export const tables: readonly WhereRule[] = [
  { labels: ["IfcTable.WR1"], ...evenRows },
  { labels: ["IfcTable.WR2"], schemas: ["IFC2X3"], ...evenRows },
  { labels: ["IfcTable.WR3"], ...oneHeading },
  { labels: ["IfcTable.WR2"], schemas: ["IFC4", "IFC4X3"], ...oneHeading },
];

import { say } from "#messages/shape-rules";
import { equal, less } from "../../engine/logic.ts";
import type { Node } from "../../engine/node.ts";
import type { Test } from "../../engine/rule.ts";
import type { WhereRule } from "../where-rule.ts";
import { labelsOf } from "./labels.ts";
import { smallerThan } from "./sizes.ts";

const TRIMMED = "IfcRectangularTrimmedSurface";

const hasWidth = (direction: string): Test => ({
  check(self) {
    const start = self.number(`${direction}1`);
    if (equal(start, self.number(`${direction}2`))) return say("emptyTrim", { direction, start });
  },
});

function senseFault(self: Node, direction: string): string | undefined {
  const [start, end] = [self.number(`${direction}1`), self.number(`${direction}2`)];
  const rises = less(start, end);
  if (equal(self.flag(`${direction}sense`), rises) === false) return say("sense", { direction, start, end, rises });
}

export const surfaces: readonly WhereRule[] = [
  { labels: labelsOf(TRIMMED, "WR1", "U1AndU2Different"), ...hasWidth("U") },
  { labels: labelsOf(TRIMMED, "WR2", "V1AndV2Different"), ...hasWidth("V") },
  {
    labels: labelsOf(TRIMMED, "WR3", "UsenseCompatible"),
    check(self) {
      const basis = self.one("BasisSurface");
      const wraps = basis?.is("IfcElementarySurface", "IfcSurfaceOfRevolution") && !basis.is("IfcPlane");
      if (!wraps) return senseFault(self, "U");
    },
  },
  { labels: labelsOf(TRIMMED, "WR4", "VsenseCompatible"), check: (self) => senseFault(self, "V") },
  { labels: ["IfcToroidalSurface.MajorLargerMinor"], ...smallerThan("MinorRadius", "MajorRadius") },
  {
    labels: ["IfcTriangulatedIrregularNetwork.NotClosed"],
    check(self) {
      if (self.flag("Closed")) return say("terrain");
    },
  },
];

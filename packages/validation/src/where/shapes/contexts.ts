import { say } from "#messages/shape-rules";
import { equal } from "../../engine/logic.ts";
import type { Derived } from "../../engine/rule.ts";
import { namedIfUserDefined } from "../resources/attribute-tests.ts";
import type { WhereRule } from "../where-rule.ts";
import { mustNotBe } from "./barred-classes.ts";

const SUB = "IfcGeometricRepresentationSubContext";

/** A subcontext has its parent's TrueNorth. Where that has none it derives one, which is always 2D. */
const NORTH_DIM: Derived<number> = {
  name: "NorthDim",
  on: ["IfcGeometricRepresentationContext"],
  reads: () => ["TrueNorth/DirectionRatios", ["ParentContext", NORTH_DIM]],
  compute: (self) =>
    self.is(SUB) ? self.one("ParentContext")?.derive(NORTH_DIM) : self.one("TrueNorth")?.count("DirectionRatios"),
};

export const contexts: readonly WhereRule[] = [
  {
    labels: ["IfcGeometricRepresentationContext.North2D"],
    reads: [NORTH_DIM],
    check(self) {
      const dim = self.derive(NORTH_DIM);
      if (equal(dim, 2) !== false) return;
      return say("trueNorth", { Whose: self.is(SUB) ? say("parents") : say("own"), dim });
    },
  },
  {
    labels: [`${SUB}.WR31`, `${SUB}.ParentNoSub`],
    ...mustNotBe("ParentContext", SUB, say("useMainContext")),
  },
  {
    labels: [`${SUB}.WR32`, `${SUB}.UserTargetProvided`],
    ...namedIfUserDefined("TargetView", "UserDefinedTargetView"),
  },
  {
    labels: [`${SUB}.NoCoordOperation`],
    reads: ["HasCoordinateOperation"],
    check(self) {
      const operation = self.one("HasCoordinateOperation");
      if (operation) return say("subcontextSource", { label: operation.label });
    },
  },
];

import { say } from "#messages/shape-rules";
import { equal } from "../../engine/logic.ts";
import type { Node } from "../../engine/node.ts";
import type { Test, Verdict } from "../../engine/rule.ts";
import { DIM } from "../dim.ts";
import type { WhereRule } from "../where-rule.ts";
import { mustNotBe, noneMayBe } from "./barred-classes.ts";

function flat(attribute: string, curve: Node | undefined): Verdict {
  const dim = curve?.derive(DIM);
  if (equal(dim, 2) === false) return say("profileDimension", { label: curve?.label, attribute, dim });
}

const flatCurve = (attribute: string): Test => ({
  reads: [[attribute, DIM]],
  check: (self) => flat(attribute, self.one(attribute)),
});

function ofType(self: Node, wanted: string | undefined, why = ""): Verdict {
  const type = self.item("ProfileType");
  if (equal(type, wanted) === false) return say("profileType", { type, wanted, Why: why });
}

export const profiles: readonly WhereRule[] = [
  { labels: ["IfcArbitraryClosedProfileDef.WR1"], ...flatCurve("OuterCurve") },
  { labels: ["IfcArbitraryClosedProfileDef.WR2"], ...mustNotBe("OuterCurve", "IfcLine", say("useClosedCurve")) },
  {
    labels: ["IfcArbitraryClosedProfileDef.WR3"],
    ...mustNotBe("OuterCurve", "IfcOffsetCurve2D", say("drawOutline")),
  },
  {
    labels: ["IfcArbitraryOpenProfileDef.WR11"],
    check: (self) => (self.is("IfcCenterLineProfileDef") ? undefined : ofType(self, "CURVE")),
  },
  { labels: ["IfcArbitraryOpenProfileDef.WR12"], ...flatCurve("Curve") },
  { labels: ["IfcArbitraryProfileDefWithVoids.WR1"], check: (self) => ofType(self, "AREA") },
  {
    labels: ["IfcArbitraryProfileDefWithVoids.WR2"],
    each: "InnerCurves",
    reads: [["InnerCurves", DIM]],
    check: (_, curve) => flat("InnerCurves", curve),
  },
  { labels: ["IfcArbitraryProfileDefWithVoids.WR3"], ...noneMayBe("InnerCurves", "IfcLine", say("useClosedCurve")) },
  {
    labels: ["IfcCompositeProfileDef.WR1", "IfcCompositeProfileDef.InvariantProfileType"],
    reads: ["Profiles/ProfileType"],
    check(self) {
      const first = self.one("Profiles")?.item("ProfileType");
      const odd = self.all("Profiles").find((profile) => equal(profile.item("ProfileType"), first) === false);
      if (odd) return say("mixedProfiles", { first, label: odd.label });
    },
  },
  {
    labels: ["IfcCompositeProfileDef.WR2", "IfcCompositeProfileDef.NoRecursion"],
    ...noneMayBe("Profiles", "IfcCompositeProfileDef", say("listParts")),
  },
  {
    labels: ["IfcDerivedProfileDef.WR1", "IfcDerivedProfileDef.InvariantProfileType"],
    reads: ["ParentProfile/ProfileType"],
    check: (self) => ofType(self, self.one("ParentProfile")?.item("ProfileType"), say("asParent")),
  },
  { labels: ["IfcOpenCrossProfileDef.CorrectProfileType"], check: (self) => ofType(self, "CURVE") },
  {
    labels: ["IfcOpenCrossProfileDef.CorrespondingSlopeWidths"],
    check(self) {
      const [slopes, widths] = [self.count("Slopes"), self.count("Widths")];
      if (equal(slopes, widths) === false) return say("slopesAndWidths", { slopes, widths });
    },
  },
  {
    labels: ["IfcOpenCrossProfileDef.CorrespondingTags"],
    check(self) {
      const [slopes, tags] = [self.count("Slopes"), self.count("Tags")];
      if (slopes === undefined || tags === undefined || tags === slopes + 1) return;
      return say("tags", { tags, slopes, points: slopes + 1 });
    },
  },
];

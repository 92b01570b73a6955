import { say } from "#messages/shape-rules";
import { equal } from "../../engine/logic.ts";
import type { Node } from "../../engine/node.ts";
import type { Derived } from "../../engine/rule.ts";
import { schemaTypo } from "../schema-typo.ts";
import { neverRefersTo, refersTo } from "../target-classes.ts";
import type { WhereRule } from "../where-rule.ts";
import { membersShareDim } from "./dimensions.ts";
import { labelsOf } from "./labels.ts";

const EDGE_CURVES = ["IfcLine", "IfcConic", "IfcPolyline", "IfcBSplineCurve"];

/** The vertices of an edge, in the direction in which it is used. */
const ENDS: Derived<{ readonly start?: number; readonly end?: number }> = {
  name: "Ends",
  on: ["IfcEdge"],
  reads: () => [["EdgeElement", ENDS]],
  compute(self) {
    if (!self.is("IfcOrientedEdge")) return { start: self.one("EdgeStart")?.id, end: self.one("EdgeEnd")?.id };
    const ends = self.one("EdgeElement")?.derive(ENDS);
    return self.flag("Orientation") ? ends : { start: ends?.end, end: ends?.start };
  },
};

const isAdvanced = (face: Node): boolean => face.is("IfcAdvancedFace");
const edgesOf = (bound: Node): Node[] => bound.one("Bound")?.all("EdgeList") ?? [];

export const topology: readonly WhereRule[] = [
  { labels: labelsOf("IfcPolyLoop", "WR21", "AllPointsSameDim"), ...membersShareDim("Polygon") },
  {
    labels: labelsOf("IfcFace", "WR1", "HasOuterBound"),
    check(self) {
      if (self.count("Bounds") === 1) return;
      const outer = self.all("Bounds").filter((bound) => bound.is("IfcFaceOuterBound")).length;
      if (outer > 1) return say("outerBounds", { outer });
    },
  },
  {
    labels: labelsOf("IfcOrientedEdge", "WR1", "EdgeElementNotOriented"),
    ...neverRefersTo("EdgeElement", "IfcOrientedEdge"),
  },
  {
    labels: labelsOf("IfcEdgeLoop", "WR1", "IsClosed"),
    reads: [["EdgeList", ENDS]],
    check(self) {
      const edges = self.all("EdgeList");
      const [start, end] = [edges.at(0)?.derive(ENDS)?.start, edges.at(-1)?.derive(ENDS)?.end];
      if (equal(start, end) === false) return say("openLoop", { end, start });
    },
  },
  {
    labels: [...labelsOf("IfcEdgeLoop", "WR2", "IsContinuous"), ...labelsOf("IfcPath", "WR1", "IsContinuous")],
    reads: [["EdgeList", ENDS]],
    check(self) {
      let reached: number | undefined;
      for (const edge of self.all("EdgeList")) {
        const ends = edge.derive(ENDS);
        if (equal(reached, ends?.start) === false) return say("edgeGap", { label: edge.label, reached });
        reached = ends?.end;
      }
    },
  },
  {
    labels: ["IfcAdvancedFace.ApplicableSurface"],
    ...refersTo("FaceSurface", "IfcElementarySurface", "IfcSweptSurface", "IfcBSplineSurface"),
  },
  {
    labels: ["IfcAdvancedFace.RequiresEdgeCurve"],
    reads: ["Bounds/Bound/EdgeList/EdgeElement"],
    each: "Bounds",
    check(_, bound) {
      const odd = edgesOf(bound).find((edge) => !edge.one("EdgeElement")?.is("IfcEdgeCurve"));
      if (odd) return say("edgeElement", { label: odd.label });
    },
  },
  {
    labels: ["IfcAdvancedFace.ApplicableEdgeCurves"],
    reads: ["Bounds/Bound/EdgeList/EdgeElement/EdgeGeometry"],
    each: "Bounds",
    check(_, bound) {
      const curveOf = (edge: Node): Node | undefined => edge.one("EdgeElement")?.one("EdgeGeometry");
      const odd = edgesOf(bound).find((edge) => !curveOf(edge)?.is(...EDGE_CURVES));
      if (odd) return say("edgeCurve", { label: odd.label, Curves: EDGE_CURVES.join(" or ") });
    },
  },
  {
    labels: ["IfcAdvancedBrep.HasAdvancedFaces"],
    reads: ["Outer/CfsFaces"],
    check(self) {
      const faces = self.one("Outer")?.all("CfsFaces");
      const odd = faces?.find((face) => !isAdvanced(face));
      if (odd) return say("advancedFace", { label: odd.label });
    },
  },
  {
    labels: ["IfcAdvancedBrepWithVoids.VoidsHaveAdvancedFaces"],
    reads: ["Voids/CfsFaces"],
    each: "Voids",
    check(_, shell) {
      if (shell.has("CfsFaces") && shell.all("CfsFaces").every(isAdvanced))
        return schemaTypo(say("advancedVoid", { label: shell.label }), say("oppositeTypo"));
    },
  },
];

import type { Rule } from "../../engine/rule.ts";
import { clause, inBoth } from "./clause.ts";
import { attributes, hasParts, material } from "./presence.ts";
import { lackOfTopology, TOPOLOGY } from "./topology.ts";

const VARYING = "IfcStructuralSurfaceMemberVarying";
const THICKNESSES = "Pset_StructuralSurfaceMemberVaryingThickness";

/** Section 6.4: members and connections. */
export const structuralItemRules: readonly Rule[] = [
  clause("6.4.12.1", "shall", "IfcRelConnectsStructuralMember", {
    check(self) {
      const member = self.one("RelatingStructuralMember");
      const connection = self.one("RelatedStructuralConnection");
      if (!member?.is("IfcStructuralCurveMember") || !connection || connection.is("IfcStructuralPointConnection"))
        return undefined;
      return {
        flaw: "connection",
        ...inBoth("wrongConnection", { member: member.label, connection: connection.label }),
      };
    },
  }),
  clause("6.4.12.5", "shall", "IfcStructuralCurveMember", material),
  clause("6.4.15.1", "shall", "IfcStructuralItem", {
    reads: [TOPOLOGY, "IsDecomposedBy"],
    check: (self) => (hasParts(self) ? undefined : lackOfTopology(self, "IfcTopologicalRepresentationItem")),
  }),
  // The coordinate system is that of a support, so a node without a condition has no use for one.
  clause(
    "6.4.22.2",
    "should",
    "IfcStructuralPointConnection",
    attributes(["ConditionCoordinateSystem"], (self) => self.has("AppliedCondition")),
  ),
  clause(
    "6.4.28.3",
    "should",
    "IfcStructuralSurfaceMember",
    attributes(["Thickness"], (self) => !self.is(VARYING)),
  ),
  clause("6.4.29.2", "should", VARYING, {
    reads: ["IsDefinedBy/RelatingPropertyDefinition/Name"],
    check(self) {
      // IFC2X3 holds the thicknesses in attributes.
      if (self.ifcClass.attribute("SubsequentThickness")) return undefined;
      const sets = self.all("IsDefinedBy").flatMap((link) => link.all("RelatingPropertyDefinition"));
      if (sets.some((set) => set.text("Name") === THICKNESSES)) return undefined;
      return {
        flaw: "pset",
        ...inBoth("noThickness", { thicknesses: THICKNESSES }),
      };
    },
  }),
  clause("6.4.29.3", "shall", VARYING, material),
];

import type { Node } from "../../engine/node.ts";
import type { Rule } from "../../engine/rule.ts";
import { type Advice, clause, type Demand, inBoth } from "./clause.ts";
import { attributes } from "./presence.ts";
import { lackOfTopology, TOPOLOGY } from "./topology.ts";

const BEARER = "AssignedToStructuralItem/RelatingElement";
const bearerOf = (activity: Node): Node | undefined => activity.one("AssignedToStructuralItem")?.one("RelatingElement");

const POINTS = ["IfcStructuralPointConnection"];
const CURVES = ["IfcStructuralCurveMember", "IfcStructuralCurveConnection"];
const SURFACES = ["IfcStructuralSurfaceMember", "IfcStructuralSurfaceConnection"];

// In IFC2X3, linear and planar actions have no such supertypes.
const CURVE_ACTIONS = ["IfcStructuralCurveAction", "IfcStructuralLinearAction"];
const SURFACE_ACTIONS = ["IfcStructuralSurfaceAction", "IfcStructuralPlanarAction"];

const SINGLE_FORCE = "IfcStructuralLoadSingleForce";
const DISPLACEMENT = "IfcStructuralLoadSingleDisplacement";
const LINEAR_FORCE = "IfcStructuralLoadLinearForce";
const PLANAR_FORCE = "IfcStructuralLoadPlanarForce";

/** An activity must locate itself where what bears it does not. */
const located = (itemClass: string, when: (bearer: Node | undefined, self: Node) => boolean): Demand => ({
  reads: [BEARER, TOPOLOGY],
  check: (self) => (when(bearerOf(self), self) ? lackOfTopology(self, itemClass) : undefined),
});

const onVertex = located("IfcVertexPoint", (bearer) => bearer?.is(...CURVES, ...SURFACES) === true);

/** The tables are not exhaustive, so only a bearer too small for the load contradicts them. */
const notBorneBy = (unfit: readonly string[], fit: string): Demand => ({
  reads: [BEARER],
  check(self) {
    const bearer = bearerOf(self);
    if (!bearer?.is(...unfit)) return undefined;
    return {
      flaw: "bearer",
      ...inBoth("wrongBearer", { bearer: bearer.label, fit }),
    };
  },
});

const wrongLoad = (load: Node, fit: string): Advice => ({
  flaw: "load",
  ...inBoth("wrongLoad", { load: load.label, fit }),
});

/** Discrete loads are single forces by nature. */
const notLoadedWith = (unfit: readonly string[], fit: string): Demand => ({
  reads: ["AppliedLoad/Values"],
  check(self) {
    const applied = self.one("AppliedLoad");
    if (!applied || self.item("PredefinedType") === "DISCRETE") return undefined;
    const load = [applied, ...applied.all("Values")].find((each) => each.is(...unfit));
    return load && wrongLoad(load, fit);
  },
});

/** The fewest values that describe a distribution. */
const VALUES_NEEDED = new Map([
  ["LINEAR", 2],
  ["POLYGONAL", 3],
  ["BILINEAR", 3],
  ["DISCRETE", 2],
]);

const enoughValues: Demand = {
  reads: ["AppliedLoad/Values"],
  check(self) {
    const distribution = self.item("PredefinedType") ?? "";
    const needed = VALUES_NEEDED.get(distribution);
    const load = self.one("AppliedLoad");
    if (!needed || !load) return undefined;
    const given = load.is("IfcStructuralLoadConfiguration") ? (load.count("Values") ?? 0) : 1;
    if (given >= needed) return undefined;
    return {
      flaw: "values",
      ...inBoth("fewLoads", { distribution, given, needed }),
    };
  },
};

/** Section 6.4: actions and reactions. */
export const structuralActivityRules: readonly Rule[] = [
  clause("6.4.6", "should", "IfcStructuralAction", attributes(["DestabilizingLoad"])),

  clause("6.4.10.2", "should", CURVE_ACTIONS, attributes(["ProjectedOrTrue"])),
  clause("6.4.10.2-values", "shall", CURVE_ACTIONS, enoughValues),
  clause("6.4.10.4", "may", CURVE_ACTIONS, notBorneBy(POINTS, "IfcStructuralCurveMember")),
  clause("6.4.10.4", "may", CURVE_ACTIONS, notLoadedWith([SINGLE_FORCE, PLANAR_FORCE], LINEAR_FORCE)),
  clause(
    "6.4.10.5",
    "shall",
    CURVE_ACTIONS,
    located("IfcEdgeCurve", (bearer) => bearer?.is(...SURFACES) === true),
  ),

  clause("6.4.14.4", "may", "IfcStructuralCurveReaction", notBorneBy(POINTS, "IfcStructuralCurveMember")),
  clause(
    "6.4.14.5",
    "shall",
    "IfcStructuralCurveReaction",
    located("IfcEdgeCurve", (bearer) => bearer?.is(...SURFACES) === true),
  ),

  clause("6.4.21.3", "may", "IfcStructuralPointAction", {
    reads: [BEARER],
    check(self) {
      const load = self.one("AppliedLoad");
      return load?.is(DISPLACEMENT) && bearerOf(self)?.is("IfcStructuralMember")
        ? wrongLoad(load, SINGLE_FORCE)
        : undefined;
    },
  }),
  clause("6.4.21.4", "shall", "IfcStructuralPointAction", onVertex),
  clause("6.4.23.4", "shall", "IfcStructuralPointReaction", onVertex),

  clause("6.4.26.2", "should", SURFACE_ACTIONS, attributes(["ProjectedOrTrue"])),
  clause("6.4.26.2-values", "shall", SURFACE_ACTIONS, enoughValues),
  clause("6.4.26.4", "may", SURFACE_ACTIONS, notBorneBy([...POINTS, ...CURVES], "IfcStructuralSurfaceMember")),
  clause("6.4.26.4", "may", SURFACE_ACTIONS, notLoadedWith([SINGLE_FORCE, LINEAR_FORCE], PLANAR_FORCE)),
  // A shape of its own is the only sign that an action covers just a part of its surface.
  clause(
    "6.4.26.5",
    "shall",
    SURFACE_ACTIONS,
    located("IfcFaceSurface", (bearer, self) => !bearer || (bearer.is(...SURFACES) && self.has("Representation"))),
  ),

  clause(
    "6.4.30.4",
    "may",
    "IfcStructuralSurfaceReaction",
    notBorneBy([...POINTS, ...CURVES], "IfcStructuralSurfaceMember"),
  ),
];

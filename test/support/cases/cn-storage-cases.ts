import { a } from "../models/sketch.ts";

const shaped = (...Representations) => ({ Representation: a("IfcProductDefinitionShape", { Representations }) });
const shape = (RepresentationType, item = a("IfcBlock")) =>
  a("IfcShapeRepresentation", { RepresentationType, Items: [item] });
const mapped = (MappedRepresentation) =>
  shape(
    "MappedRepresentation",
    a("IfcMappedItem", { MappingSource: a("IfcRepresentationMap", { MappedRepresentation }) }),
  );
const placed = () => ({ ObjectPlacement: a("IfcLocalPlacement") });
const drawn = () => ({ ...placed(), ...shaped(shape("CSG")) });
const located = (item) => ({ ...placed(), ...shaped(a("IfcTopologyRepresentation", { Items: [a(item)] })) });
const madeOf = (RelatingMaterial) => ({ HasAssociations: a("IfcRelAssociatesMaterial", { RelatingMaterial }) });
const withParts = () => ({ IsDecomposedBy: a("IfcRelAggregates") });
const on = (bearer) => ({
  AssignedToStructuralItem: a("IfcRelConnectsStructuralActivity", { RelatingElement: a(`IfcStructural${bearer}`) }),
});
const load = (kind) => ({ AppliedLoad: a(`IfcStructuralLoad${kind}`) });
const loads = (kind, length) => ({
  AppliedLoad: a("IfcStructuralLoadConfiguration", {
    Values: Array.from({ length }, () => a(`IfcStructuralLoad${kind}`)),
  }),
});
const group = (PredefinedType) => a("IfcStructuralLoadGroup", { PredefinedType });
const loadCase = () => a("IfcStructuralLoadCase", { PredefinedType: "LOAD_CASE" });
const action = () => a("IfcStructuralPointAction");
const model = () => a("IfcStructuralAnalysisModel");
const assigning = (RelatingGroup, ...RelatedObjects) => ({ RelatingGroup, RelatedObjects });
const joining = (member, connection) => ({
  RelatingStructuralMember: a(`IfcStructural${member}`),
  RelatedStructuralConnection: a(`IfcStructural${connection}`),
});
const defined = (Name) => ({
  IsDefinedBy: a("IfcRelDefinesByProperties", { RelatingPropertyDefinition: a("IfcPropertySet", { Name }) }),
});

export const typedAs = (type, values = {}) => ({
  IsTypedBy: a("IfcRelDefinesByType", { RelatingType: a(type, values) }),
});

/** Such as `SINK GAS`. */
export function port(spelled: string, more = {}) {
  const [FlowDirection, SystemType] = spelled.split(" ");
  return a("IfcDistributionPort", { FlowDirection, SystemType, ...more });
}

export const ports = (...spelled: string[]) => ({
  IsNestedBy: a("IfcRelNests", { RelatedObjects: spelled.map((each) => port(each)) }),
});

const constituent = (Name) =>
  madeOf(a("IfcMaterialConstituentSet", { MaterialConstituents: [a("IfcMaterialConstituent", { Name })] }));

const TYPED = {
  "6.3.3": "IfcFooting",
  "6.3.5": "IfcPile",
  "6.3.8": "IfcReinforcingBar",
  "6.3.12": "IfcReinforcingMesh",
  "6.3.15": "IfcTendon",
  "6.3.16": "IfcTendonAnchor",
};

const PLUMBING = [
  ["6.5.3", "IfcFireSuppressionTerminal", "FIREHYDRANT", "SINK FIREPROTECTION", "SOURCE FIREPROTECTION"],
  ["6.5.5", "IfcInterceptor", "GREASE", "SINK DRAINAGE", "SOURCE DRAINAGE"],
  ["6.5.7", "IfcSanitaryTerminal", "BATH", "SINK DOMESTICCOLDWATER", "SINK DOMESTICHOTWATER", "SOURCE DRAINAGE"],
  ["6.5.9", "IfcStackTerminal", "COWL", "SINK EXHAUST"],
  ["6.5.11", "IfcWasteTerminal", "GULLYTRAP", "SINK WASTEWATER", "SOURCE WASTEWATER"],
];

const HVAC = [
  ["6.6.3", "IfcAirTerminal", "DIFFUSER", "SOURCE", "SINK AIRCONDITIONING"],
  ["6.6.4", "IfcAirTerminalBox", null, "SINK GAS", "SOURCE AIRCONDITIONING"],
  ["6.6.7", "IfcAirToAirHeatRecovery", null, "SINK GAS", "SINK"],
  ["6.6.9", "IfcBoiler", "WATER", "SOURCE GAS", "SOURCE DOMESTICHOTWATER"],
  ["6.6.11", "IfcBurner", null, "SINK OIL", "SOURCEANDSINK GAS"],
  ["6.6.13", "IfcChiller", "AIRCOOLED", "SINK CONDENSERWATER", "SINK VENTILATION"],
];

const OTHER = { PredefinedType: "USERDEFINED" };
const STRESSED = { ...OTHER, TensionForce: 1, PreStress: 1, AnchorageSlip: 1 };
const ASSIGNS = "IfcRelAssignsToGroup";
const CURVE_ACTION = "IfcStructuralCurveAction";
const SURFACE_ACTION = "IfcStructuralSurfaceAction";
const VARYING = "IfcStructuralSurfaceMemberVarying";

/** The place, the severity, the class, values that break the rule, and one or more sets of values that hold it. */
export const CASES = [
  ...Object.entries(TYPED).flatMap(([clause, type]) => [
    [`${clause}.1`, "error", type, {}, drawn(), withParts()],
    [`${clause}.2`, type === "IfcTendon" ? "error" : "warning", type, {}, typedAs(`${type}Type`)],
  ]),
  ["6.3.7", "error", "IfcReinforcementDefinitionProperties", {}, { DefinitionType: "Main" }],
  [
    "6.3.8.4",
    "warning",
    "IfcReinforcingBar",
    shaped(mapped(shape("Brep"))),
    shaped(mapped(shape("AdvancedSweptSolid"))),
    {},
  ],
  [
    "6.3.8.5",
    "warning",
    "IfcReinforcingBar",
    OTHER,
    { ...OTHER, ...typedAs("IfcReinforcingBarType", { CrossSectionArea: 1 }) },
  ],
  ["6.3.12.3", "warning", "IfcReinforcingMesh", drawn(), shaped(shape("Curve3D"), shape("AdvancedSweptSolid"))],
  ["6.3.12.4", "warning", "IfcReinforcingMesh", {}, OTHER, typedAs("IfcReinforcingMeshType", OTHER)],
  ["6.3.14.1", "error", "IfcSurfaceFeature", {}, drawn()],
  [
    "6.3.14.4",
    "warning",
    "IfcSurfaceFeature",
    drawn(),
    shaped(mapped(shape("SurfaceModel", a("IfcShellBasedSurfaceModel")))),
  ],
  ["6.3.14.5", "warning", "IfcSurfaceFeature", {}, OTHER],
  ["6.3.15.5", "error", "IfcTendon", STRESSED, { ...STRESSED, MinCurvatureRadius: 1 }],
  ["6.3.16.4", "warning", "IfcTendonAnchor", {}, OTHER],
  ["6.3.19.1", "error", "IfcVoidingFeature", {}, drawn()],
  ["6.3.19.5", "warning", "IfcVoidingFeature", {}, OTHER],

  ["6.4.6", "warning", "IfcStructuralPointAction", {}, { DestabilizingLoad: false }],
  ["6.4.8.1", "error", "IfcStructuralAnalysisModel", {}, { IsGroupedBy: a(ASSIGNS) }, withParts()],
  ["6.4.8.2", "warning", "IfcStructuralAnalysisModel", {}, { SharedPlacement: a("IfcLocalPlacement") }],
  [
    "6.4.8.2",
    "warning",
    "IfcStructuralAnalysisModel",
    { SharedPlacement: a("IfcLocalPlacement"), PredefinedType: "IN_PLANE_LOADING_2D" },
    {
      SharedPlacement: a("IfcLocalPlacement"),
      PredefinedType: "IN_PLANE_LOADING_2D",
      OrientationOf2DPlane: a("IfcAxis2Placement3D"),
    },
  ],
  ["6.4.8.2", "warning", ASSIGNS, assigning(model(), a("IfcBeam")), assigning(model(), a("IfcStructuralCurveMember"))],
  [
    "6.4.8.2",
    "warning",
    "IfcRelAggregates",
    { RelatingObject: model(), RelatedObjects: [a("IfcBeam")] },
    { RelatingObject: model(), RelatedObjects: [model()] },
  ],
  ["6.4.10.2", "warning", CURVE_ACTION, {}, { ProjectedOrTrue: "TRUE_LENGTH" }],
  [
    "6.4.10.2-values",
    "error",
    CURVE_ACTION,
    { PredefinedType: "LINEAR", ...load("LinearForce") },
    { PredefinedType: "LINEAR", ...loads("LinearForce", 2) },
  ],
  ["6.4.10.4", "warning", CURVE_ACTION, on("PointConnection"), on("SurfaceMember"), {}],
  [
    "6.4.10.4",
    "warning",
    CURVE_ACTION,
    loads("PlanarForce", 2),
    load("Temperature"),
    { PredefinedType: "DISCRETE", ...loads("SingleForce", 2) },
  ],
  [
    "6.4.10.5",
    "error",
    CURVE_ACTION,
    { ...on("SurfaceMember"), ...located("IfcEdge") },
    { ...on("SurfaceMember"), ...located("IfcEdgeCurve") },
    on("CurveMember"),
  ],
  [
    "6.4.12.1",
    "error",
    "IfcRelConnectsStructuralMember",
    joining("CurveMember", "CurveConnection"),
    joining("CurveMember", "PointConnection"),
    joining("SurfaceMember", "CurveConnection"),
  ],
  [
    "6.4.12.5",
    "error",
    "IfcStructuralCurveMember",
    { HasAssociations: a("IfcRelAssociatesDocument") },
    madeOf(a("IfcMaterial")),
    withParts(),
  ],
  ["6.4.14.4", "warning", "IfcStructuralCurveReaction", on("PointConnection"), on("CurveMember")],
  [
    "6.4.14.5",
    "error",
    "IfcStructuralCurveReaction",
    { ...on("SurfaceMember"), ...placed() },
    { ...on("SurfaceMember"), ...located("IfcEdgeCurve") },
  ],
  ["6.4.15.1", "error", "IfcStructuralCurveMember", drawn(), located("IfcEdge")],
  [
    "6.4.15.1",
    "error",
    "IfcStructuralPointConnection",
    { ...located("IfcVertexPoint"), ObjectPlacement: null },
    located("IfcVertexPoint"),
  ],
  ["6.4.17.2", "warning", "IfcStructuralLoadCase", {}, { SelfWeightCoefficients: [0, 0, -1] }],
  ["6.4.18.2", "warning", "IfcStructuralLoadGroup", { Coefficient: 1 }, { Coefficient: 1, Purpose: "ULS" }],
  [
    "6.4.18.4.1",
    "error",
    ASSIGNS,
    assigning(group("LOAD_GROUP"), action(), group("LOAD_GROUP")),
    assigning(group("LOAD_GROUP"), action()),
  ],
  ["6.4.18.4.2", "error", "IfcStructuralLoadGroup", { PredefinedType: "LOAD_CASE" }, { PredefinedType: "LOAD_GROUP" }],
  [
    "6.4.18.4.3",
    "error",
    ASSIGNS,
    assigning(loadCase(), loadCase()),
    assigning(loadCase(), action(), group("LOAD_GROUP")),
  ],
  [
    "6.4.18.4.4",
    "error",
    "IfcRelAssignsToGroupByFactor",
    assigning(group("LOAD_COMBINATION"), action()),
    assigning(group("LOAD_COMBINATION"), loadCase()),
  ],
  [
    "6.4.21.3",
    "warning",
    "IfcStructuralPointAction",
    { ...on("CurveMember"), ...load("SingleDisplacement") },
    { ...on("CurveMember"), ...load("SingleForce") },
    { ...on("PointConnection"), ...load("SingleDisplacement") },
  ],
  [
    "6.4.21.4",
    "error",
    "IfcStructuralPointAction",
    { ...on("CurveMember"), ...placed() },
    { ...on("CurveMember"), ...located("IfcVertexPoint") },
    on("PointConnection"),
  ],
  [
    "6.4.22.2",
    "warning",
    "IfcStructuralPointConnection",
    { AppliedCondition: a("IfcBoundaryNodeCondition") },
    { AppliedCondition: a("IfcBoundaryNodeCondition"), ConditionCoordinateSystem: a("IfcAxis2Placement3D") },
    {},
  ],
  [
    "6.4.23.4",
    "error",
    "IfcStructuralPointReaction",
    { ...on("SurfaceMember"), ...placed() },
    { ...on("SurfaceMember"), ...located("IfcVertexPoint") },
  ],
  ["6.4.25.2", "warning", "IfcStructuralResultGroup", {}, { ResultForLoadGroup: loadCase() }],
  [
    "6.4.25.2",
    "warning",
    ASSIGNS,
    assigning(a("IfcStructuralResultGroup"), action()),
    assigning(a("IfcStructuralResultGroup"), a("IfcStructuralPointReaction")),
  ],
  ["6.4.26.2", "warning", SURFACE_ACTION, {}, { ProjectedOrTrue: "TRUE_LENGTH" }],
  [
    "6.4.26.2-values",
    "error",
    SURFACE_ACTION,
    { PredefinedType: "BILINEAR", ...loads("PlanarForce", 2) },
    { PredefinedType: "BILINEAR", ...loads("PlanarForce", 3) },
  ],
  ["6.4.26.4", "warning", SURFACE_ACTION, on("CurveMember"), on("SurfaceMember")],
  ["6.4.26.4", "warning", SURFACE_ACTION, load("LinearForce"), load("PlanarForce")],
  ["6.4.26.5", "error", SURFACE_ACTION, placed(), located("IfcFaceSurface"), on("SurfaceMember")],
  [
    "6.4.26.5",
    "error",
    SURFACE_ACTION,
    { ...on("SurfaceMember"), ...located("IfcFace") },
    { ...on("SurfaceMember"), ...located("IfcFaceSurface") },
  ],
  ["6.4.28.3", "warning", "IfcStructuralSurfaceMember", {}, { Thickness: 0.2 }],
  ["6.4.29.2", "warning", VARYING, defined("Other"), defined("Pset_StructuralSurfaceMemberVaryingThickness")],
  ["6.4.29.3", "error", VARYING, {}, madeOf(a("IfcMaterial"))],
  ["6.4.30.4", "warning", "IfcStructuralSurfaceReaction", on("CurveConnection"), on("SurfaceConnection")],

  ...[...PLUMBING, ...HVAC, ["6.6.15", "IfcCoil"]].flatMap(([clause, type]) => [
    [`${clause}.1`, "error", type, placed(), drawn()],
    [`${clause}.1`, "error", type, shaped(shape("CSG")), drawn()],
  ]),
  ...PLUMBING.flatMap(([clause, type, PredefinedType, ...rows]) => [
    [`${clause}.2`, "error", type, {}, typedAs(`${type}Type`)],
    [
      `${clause}.2`,
      "error",
      type,
      typedAs(`${type}Type`, constituent("Lid")),
      { ...typedAs(`${type}Type`, constituent("Lid")), ...constituent("Casing") },
    ],
    [
      `${clause}.3`,
      "error",
      type,
      { PredefinedType, ...ports("SINK GAS", ...rows.slice(1)) },
      { PredefinedType, ...ports("SINK GAS", ...rows) },
    ],
  ]),
  ...HVAC.map(([clause, type, PredefinedType, wrong, right]) => [
    `${clause}.3`,
    "warning",
    type,
    { PredefinedType, ...ports(wrong) },
    { PredefinedType, ...ports(right) },
    { PredefinedType },
  ]),
];

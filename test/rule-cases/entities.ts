import { underlying } from "#schema";
import { a, typed } from "../support/models/sketch.ts";

const concrete = (ifcClass) => (ifcClass.abstract ? ifcClass.children.map(concrete).find(Boolean) : ifcClass);

/** The values of an instance that breaks the rules and of one that holds, of the label's class or a subtype. */
const rule = (labels: string, breaks, holds, rest = {}) => {
  const side = (values) => (schema, owner) =>
    a(concrete(schema.findClass(owner)).name, typeof values === "function" ? values(schema, owner) : values);
  return { labels: labels.trim().split(/\s+/), breaks: breaks && side(breaks), holds: side(holds), ...rest };
};

const some = (...types) => types.map((type) => a(type));
const related =
  (...types) =>
  () => ({ RelatedObjects: some(...types) });
/** Each instance gets a relationship of its own. */
const inverse =
  (name, ...relationships) =>
  () => ({ [name]: relationships.map((make) => make()) });
const rel =
  (type, values = () => ({})) =>
  () =>
    a(type, values());
const refers = (name, type) => () => ({ [name]: a(type) });

const userDefined = (labels, enumeration, name) =>
  rule(labels, { [enumeration]: "USERDEFINED" }, { [enumeration]: "USERDEFINED", [name]: "Special" });
const needs = (labels, given, needed, rest = {}) => rule(labels, { [given]: 1 }, { [given]: 1, [needed]: 1 }, rest);

function patterns(schema) {
  const Named = { ObjectType: "Special", ElementType: "Special", ProcessType: "Special", ResourceType: "Special" };
  const typedBy = (type) => inverse("IsTypedBy", rel("IfcRelDefinesByType", refers("RelatingType", type)));
  return schema.classes.flatMap((ifcClass) =>
    ifcClass.rules.flatMap((label) => {
      const id = `${ifcClass.name}.${label}`;
      if (
        label === "CorrectPredefinedType" ? ifcClass.rooted : schema.name === "IFC2X3" && ifcClass.isA("IfcElementType")
      ) {
        const allowed = underlying(ifcClass.attribute("PredefinedType").type).items.includes("USERDEFINED");
        const broken = { PredefinedType: "USERDEFINED" };
        return [allowed ? rule(id, broken, { ...broken, ...Named }) : rule(id, undefined, {})];
      }
      if (!/^Correct(Type|Style)Assigned$/.test(label) || ifcClass.name === "IfcEvent") return [];
      const own = `${ifcClass.name}Type`;
      if (schema.name === "IFC4" && ifcClass.name === "IfcTransformer") return [rule(id, typedBy(own), {})];
      const type = schema.findClass(own);
      return [rule(id, typedBy("IfcTypeProduct"), type ? typedBy(concrete(type).name) : {})];
    }),
  );
}

const kinds = [
  userDefined(
    `IfcCovering.WR61 IfcElementAssembly.WR1 IfcFooting.WR1 IfcOccupant.WR31 IfcPile.WR1 IfcRailing.WR61 IfcSlab.WR61
    IfcTendon.WR1 IfcStructuralAnalysisModel.HasObjectType IfcStructuralCurveAction.HasObjectType
    IfcStructuralCurveMember.HasObjectType IfcStructuralCurveReaction.HasObjectType IfcStructuralLoadGroup.HasObjectType
    IfcStructuralSurfaceAction.HasObjectType IfcStructuralSurfaceMember.HasObjectType IfcSurfaceFeature.HasObjectType
    IfcStructuralSurfaceReaction.HasPredefinedType IfcVoidingFeature.HasObjectType`,
    "PredefinedType",
    "ObjectType",
  ),
  userDefined("IfcElectricDistributionPoint.WR31", "DistributionPointFunction", "UserDefinedFunction"),
  userDefined(
    "IfcEvent.CorrectTypeAssigned IfcEventType.CorrectEventTriggerType",
    "EventTriggerType",
    "UserDefinedEventTriggerType",
  ),
  userDefined("IfcProcedure.WR4", "ProcedureType", "UserDefinedProcedureType"),
  userDefined("IfcReinforcingBar.WR1", "BarRole", "ObjectType"),
  userDefined("IfcRelSequence.CorrectSequenceType", "SequenceType", "UserDefinedSequenceType"),
  userDefined("IfcStructuralLoadGroup.HasObjectType", "ActionType", "ObjectType"),
  userDefined("IfcStructuralLoadGroup.HasObjectType", "ActionSource", "ObjectType"),
  userDefined("IfcStructuralResultGroup.HasObjectType", "TheoryType", "ObjectType"),
  userDefined("IfcTimeSeriesSchedule.WR41", "TimeSeriesScheduleType", "ObjectType"),
  userDefined("IfcWorkControl.WR1", "WorkControlType", "UserDefinedControlType"),
  rule(
    "IfcServiceLifeFactor.WR31",
    { PredefinedType: "USERDEFINED" },
    { PredefinedType: "B_DESIGNLEVEL" },
    { unconfirmed: "It accepts USERDEFINED, though this class has no ObjectType that could exist" },
  ),
  rule(
    "IfcObject.WR1",
    inverse("IsDefinedBy", rel("IfcRelDefinesByType"), rel("IfcRelDefinesByType")),
    inverse("IsDefinedBy", rel("IfcRelDefinesByType"), rel("IfcRelDefinesByProperties")),
  ),
];

const shape = (type) => a("IfcProductDefinitionShape", { Representations: some(type) });
const attributes = [
  rule(
    `IfcBuildingElementProxy.WR1 IfcBuildingElementProxy.HasObjectName IfcConditionCriterion.WR1 IfcMove.WR3
    IfcProcedure.WR3 IfcProcedure.HasName IfcProject.WR31 IfcProject.HasName IfcPropertySet.WR31 IfcPropertySet.ExistsName
    IfcPropertySetTemplate.ExistsName IfcProxy.WR1 IfcTask.WR3 IfcTask.HasName IfcTypeObject.WR1 IfcTypeObject.NameRequired`,
    {},
    { Name: "" },
  ),
  rule(
    "IfcGrid.WR41 IfcGrid.HasPlacement IfcPositioningElement.HasPlacement",
    {},
    refers("ObjectPlacement", "IfcLocalPlacement"),
  ),
  rule(
    "IfcProduct.WR1 IfcProduct.PlacementForShapeRepresentation",
    { Representation: shape("IfcShapeRepresentation") },
    { Representation: shape("IfcShapeRepresentation"), ObjectPlacement: a("IfcLocalPlacement") },
  ),
  rule("IfcProduct.PlacementForShapeRepresentation", undefined, { Representation: shape("IfcTopologyRepresentation") }),
  rule(
    "IfcReinforcingBarType.BendingShapeCodeProvided IfcReinforcingMeshType.BendingShapeCodeProvided",
    { BendingParameters: [typed("IfcLengthMeasure", 1)] },
    { BendingParameters: [typed("IfcLengthMeasure", 1)], BendingShapeCode: "21" },
  ),
];

const named = (type, ...names) => names.map((Name) => a(type, { Name }));
const unique = (labels, attribute, type) =>
  rule(
    labels,
    () => ({ [attribute]: named(type, "A", "B", "A") }),
    () => ({ [attribute]: named(type, "A", "a") }),
  );
const definedBy = (...definitions) => ({
  IsDefinedBy: definitions.map((RelatingPropertyDefinition) =>
    a("IfcRelDefinesByProperties", { RelatingPropertyDefinition }),
  ),
});
const [sharedSet] = named("IfcPropertySet", "A");
const names = [
  unique("IfcPropertySet.WR32 IfcPropertySet.UniquePropertyNames", "HasProperties", "IfcPropertySingleValue"),
  unique("IfcElementQuantity.UniqueQuantityNames", "Quantities", "IfcQuantityLength"),
  unique(
    "IfcPropertySetTemplate.UniquePropertyNames IfcComplexPropertyTemplate.UniquePropertyNames",
    "HasPropertyTemplates",
    "IfcSimplePropertyTemplate",
  ),
  unique("IfcTypeObject.UniquePropertySetNames", "HasPropertySets", "IfcPropertySet"),
  rule(
    "IfcObject.UniquePropertySetNames",
    definedBy(...named("IfcPropertySet", "A", "A")),
    definedBy(sharedSet, sharedSet, ...named("IfcElementQuantity", "A", "A")),
  ),
  rule(
    "IfcObject.UniquePropertySetNames",
    definedBy(typed("IfcPropertySetDefinitionSet", named("IfcPropertySet", "A", "A"))),
    definedBy(typed("IfcPropertySetDefinitionSet", named("IfcPropertySet", "A", "B"))),
  ),
];

const aggregation = rel("IfcRelAggregates");
const partOf = (type, relationship = "IfcRelAggregates") =>
  inverse("Decomposes", rel(relationship, refers("RelatingObject", type)));
const decomposition = [
  rule("IfcSpatialStructureElement.WR41", {}, partOf("IfcProject")),
  rule("IfcSpatialStructureElement.WR41", partOf("IfcWall"), partOf("IfcSite")),
  rule("IfcSpatialStructureElement.WR41", partOf("IfcSite", "IfcRelNests"), partOf("IfcSite"), { schemas: ["IFC2X3"] }),
  rule("IfcProject.WR33 IfcProject.NoDecomposition", partOf("IfcSite"), {}),
  rule(
    "IfcRamp.WR1 IfcRoof.WR1 IfcStair.WR1",
    () => ({ IsDecomposedBy: aggregation(), Representation: shape("IfcShapeRepresentation") }),
    inverse("IsDecomposedBy", aggregation),
  ),
  rule("IfcStair.WR1", inverse("IsDecomposedBy", aggregation, aggregation), {
    Representation: shape("IfcShapeRepresentation"),
  }),
  rule(
    "IfcSlabElementedCase.HasDecomposition IfcWallElementedCase.HasDecomposition",
    {},
    inverse("IsDecomposedBy", aggregation),
  ),
  rule("IfcFeatureElement.NotContained", refers("ContainedInStructure", "IfcRelContainedInSpatialStructure"), {}),
  rule("IfcFeatureElementSubtraction.IsNotFilling", refers("FillsVoids", "IfcRelFillsElement"), {}),
  rule("IfcFeatureElementSubtraction.HasNoSubtraction", refers("HasOpenings", "IfcRelVoidsElement"), {}),
];

const OLD = { schemas: ["IFC2X3"] };
const NEW = { schemas: ["IFC4", "IFC4X3"] };
const definesType = (labels, kind) =>
  rule(labels, refers("DefinesType", "IfcWallType"), (schema) => ({
    DefinesType: a(`${kind}${schema.name === "IFC2X3" ? "Style" : "Type"}`),
  }));
const doorsAndWindows = [
  needs("IfcDoorLiningProperties.WR31 IfcWindowLiningProperties.WR31", "LiningThickness", "LiningDepth", OLD),
  needs("IfcDoorLiningProperties.WR31 IfcWindowLiningProperties.WR31", "LiningDepth", "LiningThickness", NEW),
  needs("IfcDoorLiningProperties.WR32", "ThresholdThickness", "ThresholdDepth", OLD),
  needs("IfcDoorLiningProperties.WR32", "ThresholdDepth", "ThresholdThickness", NEW),
  needs("IfcDoorLiningProperties.WR33", "TransomOffset", "TransomThickness"),
  needs("IfcDoorLiningProperties.WR34", "CasingThickness", "CasingDepth"),
  needs("IfcWindowLiningProperties.WR32", "SecondTransomOffset", "FirstTransomOffset"),
  needs("IfcWindowLiningProperties.WR33", "SecondMullionOffset", "FirstMullionOffset"),
  definesType(
    "IfcDoorLiningProperties.WR35 IfcDoorPanelProperties.WR31 IfcDoorPanelProperties.ApplicableToType",
    "IfcDoor",
  ),
  definesType("IfcWindowLiningProperties.WR34 IfcWindowPanelProperties.ApplicableToType", "IfcWindow"),
  rule("IfcDoorLiningProperties.WR35", {}, refers("DefinesType", "IfcDoorStyle"), { schemas: ["IFC4"] }),
];

const madeOf = (...types) =>
  inverse("HasAssociations", ...types.map((type) => rel("IfcRelAssociatesMaterial", refers("RelatingMaterial", type))));
const materials = [
  rule(
    "IfcWall.WR1 IfcBuildingElement.MaxOneMaterialAssociation IfcBuiltElement.MaxOneMaterialAssociation",
    madeOf("IfcMaterial", "IfcMaterial"),
    madeOf("IfcMaterial"),
  ),
  rule(
    `IfcPlateStandardCase.HasMaterialLayerSetUsage IfcSlabStandardCase.HasMaterialLayerSetusage
    IfcWallStandardCase.HasMaterialLayerSetUsage IfcWallStandardCase.WR1`,
    madeOf("IfcMaterial"),
    madeOf("IfcMaterialLayerSetUsage"),
  ),
  rule(
    `IfcBeamStandardCase.HasMaterialProfileSetUsage IfcColumnStandardCase.HasMaterialProfileSetUsage
    IfcMemberStandardCase.HasMaterialProfileSetUsage`,
    madeOf("IfcMaterialProfileSetUsage", "IfcMaterialProfileSetUsage"),
    madeOf("IfcMaterialProfileSetUsage"),
  ),
];

const groups = (...types) => inverse("IsGroupedBy", rel("IfcRelAssignsToGroup", related(...types)));
const types = (name, type) => inverse(name, rel("IfcRelDefinesByType", related(type)));
const listing = (labels, attribute, wrong, right) =>
  rule(
    labels,
    () => ({ [attribute]: some(right, wrong) }),
    () => ({ [attribute]: some(right) }),
  );
const members = [
  rule("IfcAsset.WR1", groups("IfcWall", "IfcSpace"), groups("IfcWall")),
  rule("IfcInventory.WR41 IfcZone.WR1", groups("IfcSpace", "IfcWall"), groups("IfcSpace")),
  rule("IfcTypeProduct.WR41", types("ObjectTypeOf", "IfcTask"), types("ObjectTypeOf", "IfcWall")),
  rule("IfcTypeProduct.ApplicableOccurrence", types("Types", "IfcTask"), types("Types", "IfcWall")),
  listing("IfcRelAssociates.WR21", "RelatedObjects", "IfcRelAggregates", "IfcPropertySet"),
  listing(
    "IfcRelAssociatesMaterial.WR22 IfcRelAssociatesMaterial.AllowedElements",
    "RelatedObjects",
    "IfcTask",
    "IfcWallType",
  ),
  listing(
    "IfcRelAssociatesMaterial.WR21 IfcRelAssociatesMaterial.NoVoidElement",
    "RelatedObjects",
    "IfcOpeningElement",
    "IfcWall",
  ),
  listing("IfcRelSchedulesCostItems.WR11", "RelatedObjects", "IfcWall", "IfcCostItem"),
  listing("IfcRelDefinesByProperties.NoRelatedTypeObject", "RelatedObjects", "IfcWallType", "IfcWall"),
  listing(
    "IfcRelContainedInSpatialStructure.WR31 IfcRelReferencedInSpatialStructure.WR31",
    "RelatedElements",
    "IfcSpace",
    "IfcWall",
  ),
  listing("IfcRelReferencedInSpatialStructure.AllowedRelatedElements", "RelatedElements", "IfcSite", "IfcSpace"),
  listing(
    "IfcProject.WR32 IfcProject.CorrectContext",
    "RepresentationContexts",
    "IfcGeometricRepresentationSubContext",
    "IfcGeometricRepresentationContext",
  ),
  rule(
    "IfcRelAssigns.WR1",
    { RelatedObjectsType: "PROCESS", RelatedObjects: some("IfcWall") },
    { RelatedObjectsType: "PRODUCT", RelatedObjects: some("IfcWall") },
  ),
  rule(
    "IfcRelNests.WR1",
    { RelatingObject: a("IfcTask"), RelatedObjects: some("IfcMove") },
    { RelatingObject: a("IfcTask"), RelatedObjects: some("IfcTask") },
  ),
];

const notItself = (labels, relating, relatedName, type) => {
  const [one, other] = some(type, type);
  const end = (sketch) => ({
    [relating]: one,
    [relatedName]: relatedName.endsWith("s") && relatedName !== "RelatedProcess" ? [sketch] : sketch,
  });
  return rule(labels, end(one), end(other));
};
const boundary = (PhysicalOrVirtualBoundary, type?) => () => ({
  PhysicalOrVirtualBoundary,
  RelatedBuildingElement: type && a(type),
});
const relationships = [
  notItself(
    "IfcRelDecomposes.WR31 IfcRelAggregates.NoSelfReference IfcRelNests.NoSelfReference",
    "RelatingObject",
    "RelatedObjects",
    "IfcWall",
  ),
  ...Object.entries({
    Actor: "IfcActor",
    Control: "IfcCostItem",
    Group: "IfcGroup",
    Process: "IfcTask",
    Product: "IfcWall",
    Resource: "IfcCrewResource",
  }).map(([kind, type]) =>
    notItself(
      `IfcRelAssignsTo${kind}.WR1 IfcRelAssignsTo${kind}.NoSelfReference`,
      `Relating${kind}`,
      "RelatedObjects",
      type,
    ),
  ),
  notItself("IfcRelDeclares.NoSelfReference", "RelatingContext", "RelatedDefinitions", "IfcProjectLibrary"),
  notItself("IfcRelPositions.NoSelfReference", "RelatingPositioningElement", "RelatedProducts", "IfcReferent"),
  notItself(
    `IfcRelConnectsElements.WR31 IfcRelConnectsElements.NoSelfReference IfcRelInterferesElements.NotSelfReference
    IfcRelInterferesElements.NoSelfReference`,
    "RelatingElement",
    "RelatedElement",
    "IfcWall",
  ),
  notItself("IfcRelConnectsPorts.NoSelfReference", "RelatingPort", "RelatedPort", "IfcDistributionPort"),
  notItself(
    "IfcRelSequence.WR1 IfcRelSequence.AvoidInconsistentSequence",
    "RelatingProcess",
    "RelatedProcess",
    "IfcTask",
  ),
  {
    labels: ["IfcComplexPropertyTemplate.NoSelfReference"],
    breaks() {
      const template = a("IfcComplexPropertyTemplate");
      template.values.HasPropertyTemplates = [template];
      return template;
    },
    holds: () => a("IfcComplexPropertyTemplate", { HasPropertyTemplates: some("IfcComplexPropertyTemplate") }),
  },
  rule(
    "IfcRelConnectsPathElements.NormalizedRelatedPriorities",
    { RelatedPriorities: [1, 101] },
    { RelatedPriorities: [0, 100] },
  ),
  rule(
    "IfcRelConnectsPathElements.NormalizedRelatingPriorities",
    { RelatingPriorities: [-1] },
    { RelatingPriorities: [] },
  ),
  rule(
    "IfcRelSpaceBoundary.WR1 IfcRelSpaceBoundary.CorrectPhysOrVirt",
    boundary("PHYSICAL", "IfcVirtualElement"),
    boundary("PHYSICAL", "IfcWall"),
  ),
  rule("IfcRelSpaceBoundary.WR1", boundary("PHYSICAL"), boundary("VIRTUAL")),
  rule("IfcRelSpaceBoundary.WR1", boundary("VIRTUAL", "IfcOpeningElement"), boundary("NOTDEFINED", "IfcWall")),
  rule(
    "IfcRelSpaceBoundary.CorrectPhysOrVirt",
    boundary("VIRTUAL", "IfcWall"),
    boundary("VIRTUAL", "IfcOpeningElement"),
  ),
  rule("IfcRelAssignsTasks.WR1 IfcRelOverridesProperties.WR1", related("IfcTask", "IfcTask"), related("IfcTask")),
];

const operatesOn = (type) => inverse("OperatesOn", rel("IfcRelAssignsToProcess", related(type)));
const resourceOf = (...assigned) =>
  inverse(
    "ResourceOf",
    ...assigned.map((RelatedObjectsType) => rel("IfcRelAssignsToResource", () => ({ RelatedObjectsType }))),
  );
const target = (labels, attribute, wrong, right) => rule(labels, refers(attribute, wrong), refers(attribute, right));
const processes = [
  target("IfcProcedure.WR1 IfcTask.WR1", "Decomposes", "IfcRelAggregates", "IfcRelNests"),
  target("IfcProcedure.WR2 IfcTask.WR2", "IsDecomposedBy", "IfcRelAggregates", "IfcRelNests"),
  rule("IfcMove.WR1", {}, operatesOn("IfcWall")),
  rule("IfcMove.WR2", operatesOn("IfcWall"), operatesOn("IfcActor")),
  rule(
    "IfcConstructionMaterialResource.WR1 IfcConstructionProductResource.WR1",
    resourceOf("PRODUCT", "PRODUCT"),
    resourceOf("PRODUCT"),
  ),
  rule(
    "IfcConstructionMaterialResource.WR2 IfcConstructionProductResource.WR2",
    resourceOf("ACTOR"),
    resourceOf("PRODUCT"),
  ),
  rule("IfcRelAssignsTasks.WR2", related("IfcWall"), related("IfcTask")),
  target("IfcRelAssignsTasks.WR3", "RelatingControl", "IfcCostSchedule", "IfcWorkPlan"),
  target("IfcRelSchedulesCostItems.WR12", "RelatingControl", "IfcWorkPlan", "IfcCostSchedule"),
];

const load = (owner, wrong, right) =>
  target(
    `IfcStructural${owner}.WR61 IfcStructural${owner}.SuitableLoadType`,
    "AppliedLoad",
    `IfcStructuralLoad${wrong}`,
    `IfcStructuralLoad${right}`,
  );
const predefined = (labels, wrong, right) => rule(labels, { PredefinedType: wrong }, { PredefinedType: right });
const locatedBy = (...items) => ({
  VaryingThicknessLocation: a("IfcShapeAspect", {
    ShapeRepresentations: [a("IfcShapeRepresentation", { Items: some(...items) })],
  }),
});
const structural = [
  load("LinearAction", "PlanarForce", "LinearForce"),
  load("PlanarAction", "LinearForce", "Temperature"),
  load("PointAction", "LinearForce", "SingleForce"),
  load("PointReaction", "Temperature", "SingleDisplacement"),
  predefined(
    "IfcStructuralLinearAction.ConstPredefinedType IfcStructuralPlanarAction.ConstPredefinedType",
    "DISCRETE",
    "CONST",
  ),
  predefined("IfcStructuralLoadCase.IsLoadCasePredefinedType", "LOAD_GROUP", "LOAD_CASE"),
  predefined("IfcStructuralCurveAction.SuitablePredefinedType", "EQUIDISTANT", "SINUS"),
  predefined("IfcStructuralCurveReaction.SuitablePredefinedType", "SINUS", "EQUIDISTANT"),
  rule(
    "IfcStructuralCurveAction.ProjectedIsGlobal IfcStructuralSurfaceAction.ProjectedIsGlobal",
    { ProjectedOrTrue: "PROJECTED_LENGTH", GlobalOrLocal: "LOCAL_COORDS" },
    { ProjectedOrTrue: "PROJECTED_LENGTH", GlobalOrLocal: "GLOBAL_COORDS" },
  ),
  rule("IfcStructuralSurfaceMemberVarying.WR61", {}, { Thickness: 1 }),
  rule(
    "IfcStructuralSurfaceMemberVarying.WR62",
    locatedBy("IfcCartesianPoint", "IfcCartesianPoint"),
    locatedBy("IfcCartesianPoint"),
  ),
  rule("IfcStructuralSurfaceMemberVarying.WR63", locatedBy("IfcDirection"), locatedBy("IfcCartesianPoint")),
];

export const cases = (schema) =>
  [
    patterns(schema),
    kinds,
    attributes,
    names,
    decomposition,
    doorsAndWindows,
    materials,
    members,
    relationships,
    processes,
    structural,
  ].flat();

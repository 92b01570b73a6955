import { type Attribute, type IfcClass, type Inverse, type Type, underlying } from "#schema";

/** The inverses that the IFC4 XSD has in place of an explicit attribute, in its order. "?" holds one at most. */
const INVERSES: Record<string, readonly string[]> = {
  IfcClassification: ["HasReferences"],
  IfcClassificationReference: ["HasReferences"],
  IfcContext: ["IsDefinedBy", "Declares"],
  IfcElement: ["HasProjections?", "HasOpenings?"],
  IfcGeometricRepresentationContext: ["HasSubContexts", "HasCoordinateOperation?"],
  IfcMaterial: ["HasRepresentation?"],
  IfcMaterialDefinition: ["HasProperties"],
  IfcObject: ["IsTypedBy?", "IsDefinedBy"],
  IfcObjectDefinition: ["IsNestedBy", "IsDecomposedBy"],
  IfcOpeningElement: ["HasFillings?"],
  IfcProductDefinitionShape: ["HasShapeAspects"],
  IfcProfileDef: ["HasProperties"],
  IfcRepresentationItem: ["StyledByItem?"],
  IfcSpatialElement: ["ContainsElements", "ReferencesElements"],
  IfcTessellatedFaceSet: ["HasColours?", "HasTextures"],
};

/** The explicit attributes that the IFC4 XSD leaves out. It gives the last one no inverse either. */
const LEFT_OUT = new Set([
  "IfcClassificationReference.ReferencedSource",
  "IfcCoordinateOperation.SourceCRS",
  "IfcGeometricRepresentationSubContext.ParentContext",
  "IfcIndexedColourMap.MappedTo",
  "IfcIndexedTextureMap.MappedTo",
  "IfcMaterialDefinitionRepresentation.RepresentedMaterial",
  "IfcMaterialProperties.Material",
  "IfcProfileProperties.ProfileDefinition",
  "IfcRelAggregates.RelatingObject",
  "IfcRelContainedInSpatialStructure.RelatingStructure",
  "IfcRelDeclares.RelatingContext",
  "IfcRelDefinesByProperties.RelatedObjects",
  "IfcRelDefinesByType.RelatedObjects",
  "IfcRelFillsElement.RelatingOpeningElement",
  "IfcRelNests.RelatingObject",
  "IfcRelProjectsElement.RelatingElement",
  "IfcRelReferencedInSpatialStructure.RelatingStructure",
  "IfcRelVoidsElement.RelatingBuildingElement",
  "IfcShapeAspect.PartOfProductDefinitionShape",
  "IfcStyledItem.Item",
  "IfcRelDefinesByObject.RelatingObject",
]);

/** The lists of text that the IFC4 XSD gives an element for each member. */
const WRAPPED = new Set([
  "IfcClassification.ReferenceTokens",
  "IfcPostalAddress.AddressLines",
  "IfcTextStyleFontModel.FontFamily",
]);

export interface InverseSlot {
  readonly form: "one" | "many";
  readonly inverse: Inverse;
}

/** "text" is an XML attribute. "elsewhere" is written as an inverse, by the instances that it refers to. */
export type Slot = InverseSlot | { readonly form: "text" | "element" | "elsewhere"; readonly attribute: Attribute };

/** Where each of a class's values goes, in the order of its XSD type. */
export function layoutOf(ifcClass: IfcClass, old: boolean): Slot[] {
  if (old) return ifcClass.attributes.map((attribute) => ({ form: "element", attribute }));
  // The XSD makes an attribute derived by a restriction, which drops the inverses as well.
  const restricted = ifcClass.attributes.some(({ derived }) => derived);
  const slots: Slot[] = [];
  for (let level: IfcClass | undefined = ifcClass; level; level = level.parent) {
    const own = ifcClass.attributes.filter(({ declaredBy }) => declaredBy.name === level?.name);
    slots.unshift(
      ...own.map((attribute) => ({ form: formOf(attribute), attribute })),
      ...(restricted ? [] : inversesOf(level)),
    );
  }
  return slots;
}

function inversesOf(level: IfcClass): InverseSlot[] {
  return (INVERSES[level.name] ?? []).flatMap((entry): InverseSlot[] => {
    const inverse = level.inverse(entry.replace("?", ""));
    return inverse ? [{ form: entry.endsWith("?") ? "one" : "many", inverse }] : [];
  });
}

function formOf({ declaredBy, name, type }: Attribute): "text" | "element" | "elsewhere" {
  const key = `${declaredBy.name}.${name}`;
  if (LEFT_OUT.has(key)) return "elsewhere";
  return WRAPPED.has(key) || underlying(type).kind === "binary" || !isText(type) ? "element" : "text";
}

function isText(declared: Type, inList = false): boolean {
  const type = underlying(declared);
  if ("of" in type) return (!inList || type.min === type.max) && isText(type.of, true);
  return type.kind !== "class" && type.kind !== "select";
}

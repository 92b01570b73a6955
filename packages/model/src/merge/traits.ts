import { type IfcClass, underlying } from "#schema";
import type { Graph } from "../graph.ts";
import { isA } from "../graphs/keyed-graph.ts";
import { describes } from "../ops/ownership.ts";

/** How an attribute counts when two instances are compared. */
export type Use = "ignored" | "ordered" | "unordered" | "parent" | "describes";

export interface Traits {
  readonly uses: readonly Use[];
  /** One thing that many refer to, such as a material. Geometry and properties are mere values. */
  readonly library: boolean;
  /** It stays the same thing whatever a commit edits in it: a renamed material is still that material. */
  readonly lasting: boolean;
  /** Of the owner history, which comes with a commit's stamp and is never merged. */
  readonly history: boolean;
  /** The attributes by which a style, a layer or the like names what it describes. */
  readonly describing: readonly number[];
}

const HISTORY = ["IfcOwnerHistory", "IfcPerson", "IfcOrganization", "IfcPersonAndOrganization", "IfcApplication"];
const SHARED = [
  ...HISTORY,
  "IfcRepresentationContext",
  "IfcRepresentationMap",
  "IfcMaterial",
  "IfcMaterialLayerSet",
  "IfcMaterialProfileSet",
  "IfcMaterialConstituentSet",
  "IfcPresentationStyle",
  "IfcPresentationLayerAssignment",
  "IfcNamedUnit",
  "IfcDerivedUnit",
  "IfcClassification",
  "IfcExternalReference",
];
const LIBRARY = [...SHARED, "IfcExternalInformation", "IfcPropertyEnumeration", "IfcCoordinateReferenceSystem"];
const LASTING = [...SHARED, "IfcLibraryInformation", "IfcDocumentInformation", "IfcGridAxis"];

/** This attribute leads to what belongs to something else. */
export const PARENT = "PlacementRelTo";

export const isSet = (graph: Graph, id: number): boolean => isA(graph, id, "IfcPropertySetDefinition");

export const isProperty = (graph: Graph, id: number): boolean =>
  isA(graph, id, "IfcProperty") || isA(graph, id, "IfcPhysicalQuantity");

const known = new Map<IfcClass, Traits>();

export function traitsOf(ifcClass: IfcClass): Traits {
  let traits = known.get(ifcClass);
  if (traits) return traits;
  const uses = ifcClass.attributes.map((attribute): Use => {
    if (attribute.derived || (ifcClass.rooted && attribute.index < 2)) return "ignored";
    if (attribute.name === PARENT) return "parent";
    if (describes(attribute)) return "describes";
    const { kind } = underlying(attribute.type);
    return kind === "set" || kind === "bag" ? "unordered" : "ordered";
  });
  const among = (names: string[]): boolean => names.some((name) => ifcClass.isA(name));
  traits = {
    uses,
    library: among(LIBRARY),
    lasting: among(LASTING),
    history: among(HISTORY),
    describing: ifcClass.attributes.filter(describes).map(({ index }) => index),
  };
  known.set(ifcClass, traits);
  return traits;
}

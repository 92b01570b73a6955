import { type IfcClass, underlying } from "#schema";
import { describes } from "../ops/ownership.ts";
import { hashText } from "./hashing.ts";

/** How an attribute counts when two instances are compared. */
export type Use = "ignored" | "ordered" | "unordered" | "parent" | "describes";

export interface Traits {
  readonly seed: number;
  readonly uses: readonly Use[];
  /** One thing that many refer to, such as a material. Geometry and properties are mere values. */
  readonly library: boolean;
  /** Of the owner history, which a push never compares. */
  readonly history: boolean;
}

const HISTORY = ["IfcOwnerHistory", "IfcPerson", "IfcOrganization", "IfcPersonAndOrganization", "IfcApplication"];
const LIBRARY = [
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
  "IfcExternalInformation",
  "IfcExternalReference",
  "IfcPropertyEnumeration",
  "IfcCoordinateReferenceSystem",
];

const known = new Map<IfcClass, Traits>();

export function traitsOf(ifcClass: IfcClass): Traits {
  let traits = known.get(ifcClass);
  if (traits) return traits;
  const uses = ifcClass.attributes.map((attribute): Use => {
    if (attribute.derived || (ifcClass.rooted && attribute.index < 2)) return "ignored";
    if (attribute.name === "PlacementRelTo") return "parent";
    if (describes(attribute)) return "describes";
    const { kind } = underlying(attribute.type);
    return kind === "set" || kind === "bag" ? "unordered" : "ordered";
  });
  const among = (names: string[]): boolean => names.some((name) => ifcClass.isA(name));
  traits = { seed: hashText(ifcClass.keyword), uses, library: among(LIBRARY), history: among(HISTORY) };
  known.set(ifcClass, traits);
  return traits;
}

import type { Graph } from "#model";
import { Node } from "../../engine/node.ts";
import { type Datum, toDatum } from "../datum.ts";
import type { Flow } from "../reach.ts";
import type { Facet } from "../specification.ts";
import { UNIT_PARTS, type Units } from "../units.ts";
import { FROM_TYPE, relatedTo, typeOf } from "./typing.ts";

const MEMBERS = ["HasProperties", "Quantities", "Properties", "ExtendedProperties"];
const SET_CLASSES = ["IfcPropertySetDefinition", "IfcMaterialProperties", "IfcProfileProperties"];
const PROPERTY_CLASSES = ["IfcProperty", "IfcPhysicalQuantity"];
const VALUES = [
  ...["NominalValue", "EnumerationValues", "ListValues", "DefiningValues", "DefinedValues"],
  ...["LowerBoundValue", "UpperBoundValue", "SetPointValue"],
  ...["LengthValue", "AreaValue", "VolumeValue", "CountValue", "WeightValue", "TimeValue", "NumberValue"],
];
const OWN_UNITS = new Map(Object.entries({ DefiningValues: "DefiningUnit", DefinedValues: "DefinedUnit" }));

export const PROPERTIES: Flow = {
  reads: {
    ...FROM_TYPE.reads,
    ...UNIT_PARTS,
    ...Object.fromEntries(SET_CLASSES.map((name) => [name, ["Name", ...MEMBERS]])),
    ...Object.fromEntries(
      PROPERTY_CLASSES.map((name) => [
        name,
        ["Name", "Unit", "EnumerationReference", ...OWN_UNITS.values(), ...VALUES],
      ]),
    ),
    IfcPropertyEnumeration: ["Unit"],
    IfcTypeObject: ["HasPropertySets"],
    IfcRelDefinesByProperties: ["RelatingPropertyDefinition"],
  },
  gives: {
    ...FROM_TYPE.gives,
    IfcRelDefinesByProperties: ["RelatedObjects"],
    IfcMaterialProperties: ["Material"],
    IfcProfileProperties: ["ProfileDefinition"],
  },
  readsOwn: (ifcClass, index) => isPredefined(ifcClass) && index >= ROOT_ATTRIBUTES,
};

const ROOT_ATTRIBUTES = 4;

/** Such as IfcDoorPanelProperties, whose attributes are its properties. */
function isPredefined(ifcClass: Node["ifcClass"]): boolean {
  return ifcClass.isA("IfcPropertySetDefinition") && !MEMBERS.some((name) => ifcClass.attribute(name));
}

/** True of a set or property whose name none of the facets looks at. */
export function isOverlooked(graph: Graph, id: number, facets: readonly Facet[]): boolean {
  const ifcClass = graph.classOf(id);
  if (!ifcClass) return true;
  const node = Node.subject(graph, id, ifcClass);
  const kind = node.is(...SET_CLASSES) ? "set" : node.is(...PROPERTY_CLASSES) ? "property" : undefined;
  if (!kind) return false;
  const name = node.text("Name");
  return name === undefined || !facets.some(({ looksAt }) => looksAt?.(kind, name));
}

export interface Property {
  readonly name: string;
  /** Without those that are empty. */
  readonly values: readonly Datum[];
  /** It has no value, not even an empty one. */
  readonly unset: boolean;
  /** The infinity towards which a bounded value is open. */
  readonly openEnd?: number;
}

type Filter = (name: string) => boolean;

/** The wanted properties of each wanted set. An occurrence overrides its type property by property. */
export function propertySetsOf(node: Node, wantsSet: Filter, wants: Filter, units: Units): Map<string, Property[]> {
  const sets = new Map<string, Property[]>();
  for (const owner of [node, typeOf(node) ?? []].flat()) {
    const overriding = new Map(sets);
    for (const set of ownSets(owner)) {
      const name = set.text("Name");
      if (name === undefined || !wantsSet(name)) continue;
      const overridden = new Set(overriding.get(name)?.map((each) => each.name));
      const properties = propertiesIn(set, (each) => wants(each) && !overridden.has(each), units);
      sets.set(name, [...(sets.get(name) ?? []), ...properties]);
    }
  }
  return sets;
}

function ownSets(node: Node): Node[] {
  const sets = node.ifcClass.rooted
    ? [...node.all("HasPropertySets"), ...relatedTo(node, "IfcRelDefinesByProperties", "RelatingPropertyDefinition")]
    : [...node.all("IfcMaterialProperties.Material"), ...node.all("IfcProfileProperties.ProfileDefinition")];
  return sets.filter((set) => set.is(...SET_CLASSES));
}

function propertiesIn(set: Node, wants: Filter, units: Units): Property[] {
  if (isPredefined(set.ifcClass)) {
    const names = set.ifcClass.attributes.slice(ROOT_ATTRIBUTES).map(({ name }) => name);
    return names.filter(wants).map((name) => ({ name, values: valuesIn(set, name, units), unset: !set.has(name) }));
  }
  return MEMBERS.flatMap((name) => set.all(name)).flatMap((property) => {
    const name = property.text("Name");
    if (name === undefined || !property.is(...PROPERTY_CLASSES) || !wants(name)) return [];
    const held = VALUES.filter((attribute) => property.has(attribute));
    const [lower, upper] = [held.includes("LowerBoundValue"), held.includes("UpperBoundValue")];
    const values = held.flatMap((attribute) => valuesIn(property, attribute, units));
    return {
      name,
      values,
      unset: held.length === 0,
      openEnd: lower === upper ? undefined : lower ? Infinity : -Infinity,
    };
  });
}

function valuesIn(holder: Node, attribute: string, units: Units): Datum[] {
  const unit = (holder.one("EnumerationReference") ?? holder).one(OWN_UNITS.get(attribute) ?? "Unit");
  const type = holder.ifcClass.attribute(attribute)?.type;
  return [holder.value(attribute) ?? null]
    .flat()
    .flatMap((value) => toDatum(holder.graph.schema, value, type, (measure) => units.scaleOf(measure, unit)) ?? []);
}

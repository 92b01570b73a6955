// What an entity is related to, with the meanings that IfcOpenShell gives these words.
import { AGGREGATION, CLASSIFYING, CONTAINMENT, GROUPING, MATERIAL, membersOf, TYPING } from "#model";
import { type Found, idsIn, textIn } from "./found.ts";
import type { Lookups } from "./lookups.ts";
import { layoutOf, PARENT_KINDS } from "./relationships.ts";

const MATERIAL_ITEMS = ["MaterialLayers", "MaterialProfiles", "MaterialConstituents"];

export const follow = (lookups: Lookups, id: number, name: string): number[] => idsIn(lookups.attribute(id, name));

/** From `first` on, until it ends or comes round again. */
function chain(first: number | undefined, next: (id: number) => number | undefined): number[] {
  const ids = new Set<number>();
  for (let id = first; id !== undefined && !ids.has(id); id = next(id)) ids.add(id);
  return [...ids];
}

export function parentOf(lookups: Lookups, id: number): number | undefined {
  for (const kind of PARENT_KINDS) {
    const targets = lookups.targets(id, kind);
    if (targets.length > 0) return targets[0];
  }
  return undefined;
}

export const parentsOf = (lookups: Lookups, id: number): number[] =>
  PARENT_KINDS.flatMap((kind) => lookups.targets(id, kind));

export function isParent({ graph }: Lookups, id: number): boolean {
  for (const { source, attribute } of graph.referrers(id)) {
    const layout = layoutOf(graph.classOf(source));
    if (layout?.target === attribute && PARENT_KINDS.includes(layout.kind)) return true;
  }
  return false;
}

const ancestorsOf = (lookups: Lookups, id: number): number[] =>
  chain(parentOf(lookups, id), (each) => parentOf(lookups, each));

/** The structure that contains the entity, or else the nearest of its ancestors. */
function structureOf(lookups: Lookups, id: number): number | undefined {
  const direct = lookups.targets(id, CONTAINMENT)[0];
  if (direct !== undefined) return direct;
  return ancestorsOf(lookups, id).flatMap((each) => lookups.targets(each, CONTAINMENT))[0];
}

export const nearestAncestor = (lookups: Lookups, id: number, className: string): number | undefined =>
  ancestorsOf(lookups, id).find((each) => lookups.isA(each, className));

export const containerOf = (lookups: Lookups, id: number): number | undefined =>
  structureOf(lookups, id) ?? nearestAncestor(lookups, id, "IfcSpatialStructureElement");

export const locationOf = (lookups: Lookups, id: number): number | undefined =>
  structureOf(lookups, id) ?? lookups.targets(id, AGGREGATION)[0];

/** A location and all that it is a part of, below the project. */
export const enclosing = (lookups: Lookups, location: number): number[] =>
  chain(location, (each) => lookups.targets(each, AGGREGATION)[0]).filter((each) => !lookups.isA(each, "IfcProject"));

/** Its own or else its type's, and a set rather than its usage. */
export function materialOf(lookups: Lookups, id: number): number | undefined {
  let material: number | undefined = lookups.targets(id, MATERIAL)[0];
  if (material === undefined) {
    const type = lookups.targets(id, TYPING)[0];
    material = type === undefined ? undefined : lookups.targets(type, MATERIAL)[0];
  }
  if (material === undefined) return undefined;
  if (lookups.isA(material, "IfcMaterialLayerSetUsage")) return follow(lookups, material, "ForLayerSet")[0];
  return lookups.isA(material, "IfcMaterialProfileSetUsage") ? follow(lookups, material, "ForProfileSet")[0] : material;
}

export const itemsOf = (lookups: Lookups, material: number): Found =>
  MATERIAL_ITEMS.map((name) => lookups.attribute(material, name)).find((items) => items !== null) ?? null;

export function materialsIn(lookups: Lookups, material: number | undefined): number[] {
  if (material === undefined) return [];
  if (lookups.isA(material, "IfcMaterial")) return [material];
  if (lookups.isA(material, "IfcMaterialList")) return follow(lookups, material, "Materials");
  const items = itemsOf(lookups, material);
  return (items ? idsIn(items) : [material]).flatMap((item) => follow(lookups, item, "Material"));
}

export const systemOf = (lookups: Lookups, reference: number): number | undefined =>
  chain(reference, (each) => follow(lookups, each, "ReferencedSource")[0]).find((each) =>
    lookups.isA(each, "IfcClassification"),
  );

/** An occurrence's references hide those of its type in the same system. */
export function referencesOf(lookups: Lookups, id: number): readonly number[] {
  if (!lookups.graph.classOf(id)?.rooted) {
    return ["HasExternalReferences", "HasExternalReference"]
      .flatMap((name) => follow(lookups, id, name))
      .flatMap((relationship) => follow(lookups, relationship, "RelatingReference"));
  }
  const own = lookups.targets(id, CLASSIFYING);
  const type = lookups.targets(id, TYPING)[0];
  const inherited = type === undefined ? [] : lookups.targets(type, CLASSIFYING);
  if (inherited.length === 0) return own.length < 2 ? own : [...new Set(own)];
  const systems = new Set(own.map((each) => systemOf(lookups, each)));
  return [...new Set([...own, ...inherited.filter((each) => !systems.has(systemOf(lookups, each)))])];
}

export const codeOf = (lookups: Lookups, reference: number): Found =>
  lookups.attribute(reference, "Identification") ?? lookups.attribute(reference, "ItemReference");

export const groupsOf = (lookups: Lookups, id: number): readonly number[] => lookups.targets(id, GROUPING);

export const occurrencesOf = ({ graph }: Lookups, id: number): number[] => membersOf(graph, id, TYPING);

/** The type's, unless that says nothing. A user-defined one is the text that defines it. */
export function predefinedTypeOf(lookups: Lookups, id: number): Found {
  const read = (holder: number, ...fallbacks: string[]): Found => {
    const found = lookups.attribute(holder, "PredefinedType");
    if (found && textIn(found) !== "USERDEFINED") return found;
    return fallbacks.map((name) => lookups.attribute(holder, name)).find((each) => each !== null) ?? null;
  };
  const type = lookups.typeOf(id);
  const ofType = type === undefined ? null : read(type, "ElementType", "ProcessType");
  return textIn(ofType) && textIn(ofType) !== "NOTDEFINED" ? ofType : read(id, "ObjectType");
}

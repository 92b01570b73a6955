import { mapRefs, Ref, refsIn, type Value } from "#formats";
import type { Attribute } from "#schema";
import type { Edge, Graph } from "../graph.ts";
import { isEntity } from "../graphs/keyed-graph.ts";
import type { Draft } from "./draft.ts";

/** References by which one resource describes another, and does not use it: a style, a layer, a texture. */
const ATTACHING = new Set([
  "IfcStyledItem.Item",
  "IfcPresentationLayerAssignment.AssignedItems",
  "IfcShapeAspect.PartOfProductDefinitionShape",
  "IfcMaterialDefinitionRepresentation.RepresentedMaterial",
  "IfcMaterialProperties.Material",
  "IfcMaterialClassificationRelationship.ClassifiedMaterial",
  "IfcProfileProperties.ProfileDefinition",
  "IfcIndexedColourMap.MappedTo",
  "IfcIndexedTextureMap.MappedTo",
  "IfcTextureMap.MappedTo",
  "IfcExternalReferenceRelationship.RelatedResourceObjects",
  "IfcResourceApprovalRelationship.RelatedResourceObjects",
  "IfcResourceConstraintRelationship.RelatedResourceObjects",
]);

const describing = new WeakMap<Attribute, boolean>();

export function describes(attribute: Attribute): boolean {
  let known = describing.get(attribute);
  if (known === undefined) {
    known = ATTACHING.has(`${attribute.declaredBy.name}.${attribute.name}`);
    describing.set(attribute, known);
  }
  return known;
}

export type Role = "uses" | "describes" | "isPlacedBy";

export function roleOf(graph: Graph, { source, attribute }: Edge): Role {
  const declared = graph.classOf(source)?.attributes[attribute];
  if (declared?.name === "PlacementRelTo") return "isPlacedBy";
  return declared && describes(declared) ? "describes" : "uses";
}

export function edgesIn(graph: Graph, id: number, role: Role): Edge[] {
  return [...graph.referrers(id)].filter((edge) => roleOf(graph, edge) === role);
}

/** Whether at least `least` references use the instance. Stops counting there. */
export function isUsed(graph: Graph, id: number, least = 1): boolean {
  if (graph.referrerCount(id) < least) return false;
  let users = 0;
  for (const edge of graph.referrers(id)) if (roleOf(graph, edge) === "uses" && ++users === least) return true;
  return false;
}

/** Only these have styles, layers or properties, so the many users of a shared point or direction go unread. */
function canBeDescribed(graph: Graph, id: number): boolean {
  const ifcClass = graph.classOf(id);
  return !ifcClass?.isA("IfcDirection") && !ifcClass?.isA("IfcCartesianPoint") && !ifcClass?.isA("IfcPlacement");
}

/** A copy that looks the same: it has the styles and layers of the original, and its own of what cannot be shared. */
export function duplicate(draft: Draft, original: number, replacements = new Map<number, Value>()): number {
  const { graph } = draft;
  const attachments = canBeDescribed(graph, original) ? edgesIn(graph, original, "describes") : [];
  const copy = draft.copy(original, replacements);
  for (const [index, value] of graph.args(copy).entries()) {
    if (replacements.has(index)) continue;
    const own = refsIn(value).filter((part) => isExclusive(draft, copy, index, part));
    if (own.length === 0) continue;
    const copies = new Map(own.map((part) => [part, duplicate(draft, part)]));
    const withCopies = mapRefs(value, (part) => copies.get(part) ?? part);
    draft.set(copy, index, withCopies);
  }
  for (const { source, attribute } of attachments) {
    const declared = graph.classOf(source)?.attributes[attribute];
    if (declared && graph.memberCount(source, attribute) !== undefined) draft.addMember(source, declared, copy);
    else duplicate(draft, source, new Map([[attribute, new Ref(copy)]]));
  }
  return copy;
}

/** Whether the schema lets only one instance refer to `part` in this way. */
function isExclusive({ graph, origins }: Draft, holder: number, index: number, part: number): boolean {
  const holderClass = graph.classOf(holder);
  if (isEntity(graph, part) || origins.get(holder) === part) return false;
  const inverses = graph.classOf(part)?.inverses ?? [];
  return inverses.some(
    ({ max, attribute, source }) => max === 1 && attribute === index && holderClass?.isA(source.name),
  );
}

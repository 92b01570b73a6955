import type { ShapedProduct } from "#protocol";
import type { Graph } from "../graph.ts";
import { isA, type KeyedGraph, targetOf, textOf, typeName } from "../graphs/keyed-graph.ts";
import { isSpatial, referredBy } from "../reading/relations.ts";

/** The identifiers and types of representations that give no surface to draw. */
const BODILESS =
  /^(axis|footprint|annotation.*|plan|profile|box|boundingbox|cog|clearance|curve.*|point.*|geometriccurveset)$/i;

/** Those of some instances, by default of all, that are products with a body. */
export function shapedProducts(graph: KeyedGraph, ids = instancesOf(graph, "IfcProduct")): ShapedProduct[] {
  return [...ids]
    .filter((id) => isA(graph, id, "IfcProduct") && bodiesOf(graph, id).length > 0)
    .map((id) => ({ key: graph.keyOf(id), instance: id, type: typeName(graph, id), kind: kindOf(graph, id) }));
}

export function instancesOf(graph: Graph, type: string): Iterable<number> {
  const ifcClass = graph.schema.findClass(type);
  return ifcClass ? graph.idsOf(ifcClass) : [];
}

/** The representations that give a product a surface. */
export function bodiesOf(graph: Graph, product: number): number[] {
  const shape = targetOf(graph, product, "Representation");
  if (shape === undefined) return [];
  return referredBy(graph, shape, "Representations").filter(
    (id) =>
      isA(graph, id, "IfcShapeRepresentation") &&
      !["RepresentationIdentifier", "RepresentationType"].some((name) => BODILESS.test(textOf(graph, id, name) ?? "")),
  );
}

function kindOf(graph: Graph, id: number): ShapedProduct["kind"] {
  if (isA(graph, id, "IfcFeatureElementSubtraction")) return "opening";
  return isSpatial(graph, id) && !isA(graph, id, "IfcSite") ? "space" : "element";
}

import type { Node } from "../../engine/node.ts";
import { type Advice, inBoth } from "./clause.ts";

export const TOPOLOGY = "Representation/Representations/Items";

export const UNPLACED: Advice = {
  flaw: "placement",
  ...inBoth("noPlacement"),
};

/** What a product lacks of a placement and a topology representation with an item of this class. */
export function lackOfTopology(product: Node, itemClass: string): Advice[] {
  const lacks = product.has("ObjectPlacement") ? [] : [UNPLACED];
  const held = product
    .one("Representation")
    ?.all("Representations")
    .some((shape) => shape.is("IfcTopologyRepresentation") && shape.all("Items").some((item) => item.is(itemClass)));
  if (held) return lacks;
  return [
    ...lacks,
    {
      flaw: "topology",
      ...inBoth("noTopology", { itemClass }),
    },
  ];
}

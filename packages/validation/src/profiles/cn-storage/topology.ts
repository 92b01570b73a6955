import type { Node } from "../../engine/node.ts";
import type { Advice } from "./clause.ts";

export const TOPOLOGY = "Representation/Representations/Items";

export const UNPLACED: Advice = {
  flaw: "placement",
  en: "has no ObjectPlacement, so place it",
  zh: "没有位置，请添加 ObjectPlacement",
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
      en: `has no ${itemClass} to locate it, so add one in an IfcTopologyRepresentation`,
      zh: `缺少用于定位的 ${itemClass}，请在 IfcTopologyRepresentation 中添加`,
    },
  ];
}

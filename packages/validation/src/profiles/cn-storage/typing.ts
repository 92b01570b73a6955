import type { Node } from "../../engine/node.ts";

export const TYPE = "IsTypedBy/RelatingType";

export const typeOf = (object: Node): Node | undefined => object.one("IsTypedBy")?.one("RelatingType");

/** The type's has precedence, unless it is NOTDEFINED. It reads `${TYPE}/PredefinedType`. */
export function predefinedTypeOf(object: Node): string | undefined {
  const shared = typeOf(object)?.item("PredefinedType");
  return shared && shared !== "NOTDEFINED" ? shared : (object.item("PredefinedType") ?? shared);
}

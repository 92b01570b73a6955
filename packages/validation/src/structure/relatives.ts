import type { Node } from "../engine/node.ts";

/** Steps that are spelled out, since the inverses that they stand for differ between the schemas. */
const AGGREGATED = "IfcRelAggregates.RelatedObjects";
const NESTED = "IfcRelNests.RelatedObjects";
const TYPED = "IfcRelDefinesByType.RelatedObjects";

export const WHOLE = `${AGGREGATED}/RelatingObject`;
export const HOST = `${NESTED}/RelatingObject`;
export const TYPE = `${TYPED}/RelatingType`;

export const wholeOf = (self: Node): Node | undefined => self.one(AGGREGATED)?.one("RelatingObject");
export const hostOf = (self: Node): Node | undefined => self.one(NESTED)?.one("RelatingObject");
export const typeOf = (self: Node): Node | undefined => self.one(TYPED)?.one("RelatingType");

/** The attributes that say what USERDEFINED stands for. No class has more than one of them. */
export const OWN_TYPE_NAMES = ["ObjectType", "ElementType", "ProcessType", "ResourceType"];

import type { Node } from "../../engine/node.ts";
import { type Advice, type Demand, inBoth } from "./clause.ts";
import { TYPE, typeOf } from "./typing.ts";

/** Optional attributes that a clause asks for. One that the schema's class lacks is passed over. */
export function attributes(names: readonly string[], when?: (self: Node) => boolean): Demand {
  return {
    check: (self) => (when?.(self) === false ? undefined : names.filter((name) => lacks(self, name)).map(unset)),
  };
}

/** The same, where the object's type can give the value. */
export function sharedAttributes(names: readonly string[]): Demand {
  return {
    reads: names.map((name) => `${TYPE}/${name}`),
    check: (self) => names.filter((name) => lacks(self, name) && !typeOf(self)?.has(name)).map(unset),
  };
}

const lacks = (self: Node, name: string): boolean => self.ifcClass.attribute(name) !== undefined && !self.has(name);

const unset = (name: string): Advice => ({
  flaw: name,
  ...inBoth("noAttribute", { name }),
});

/** What the parts of a whole have, the whole need not repeat. It reads `IsDecomposedBy`. */
export const hasParts = (self: Node): boolean => self.one("IsDecomposedBy") !== undefined;

export const geometry: Demand = {
  reads: ["IsDecomposedBy"],
  check(self) {
    if (self.has("Representation") || hasParts(self)) return undefined;
    return {
      flaw: "geometry",
      ...inBoth("noGeometry"),
    };
  },
};

/** Any type will do, as the schema's CorrectTypeAssigned judges its class. */
export const typedBy = (typeClass: string): Demand => ({
  reads: ["IsTypedBy"],
  check(self) {
    if (!self.ifcClass.inverse("IsTypedBy") || self.one("IsTypedBy")) return undefined;
    return { flaw: "type", ...inBoth("noType", { typeClass }) };
  },
});

export const material: Demand = {
  reads: ["HasAssociations", "IsDecomposedBy"],
  check(self) {
    if (self.all("HasAssociations").some((link) => link.is("IfcRelAssociatesMaterial")) || hasParts(self))
      return undefined;
    return {
      flaw: "material",
      ...inBoth("noMaterial"),
    };
  },
};

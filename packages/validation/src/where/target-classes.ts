import type { Schema } from "#schema";
import type { Test } from "../engine/rule.ts";
import { either } from "./resources/attribute-tests.ts";

/** Such as `an IfcZone, IfcSpace or IfcSpatialZone`, of the classes that the schema has. */
export const anyOf = (schema: Schema, classes: readonly string[]): string =>
  `an ${either(classes.filter((name) => schema.findClass(name)))}`;

/** The attribute's target, or its first, is of one of the classes. TYPEOF of nothing is empty, so none breaks it too. */
export const refersTo = (attribute: string, ...classes: string[]): Extract<Test, { each?: undefined }> => ({
  check(self) {
    const target = self.one(attribute);
    if (!target?.is(...classes))
      return `its ${attribute} is ${target?.label ?? "missing"}, and must be ${anyOf(self.graph.schema, classes)}`;
  },
});

export const neverRefersTo = (attribute: string, className: string): Test => ({
  check(self) {
    const target = self.one(attribute);
    if (target?.is(className)) return `its ${attribute} is ${target.label}, and must not be an ${className}`;
  },
});

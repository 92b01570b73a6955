import { say } from "#messages/entity-rules";
import type { Schema } from "#schema";
import type { Test } from "../engine/rule.ts";
import { either } from "./resources/attribute-tests.ts";

/** Such as `an IfcZone, IfcSpace or IfcSpatialZone`, of the classes that the schema has. */
export const anyOf = (schema: Schema, classes: readonly string[]): string =>
  say("anyOf", { Classes: either(classes.filter((name) => schema.findClass(name))) });

/** The attribute's target, or its first, is of one of the classes. TYPEOF of nothing is empty, so none breaks it too. */
export const refersTo = (attribute: string, ...classes: string[]): Extract<Test, { each?: undefined }> => ({
  check(self) {
    const target = self.one(attribute);
    if (!target?.is(...classes))
      return say("targetClass", {
        attribute,
        Target: target?.label ?? say("missing"),
        Classes: anyOf(self.graph.schema, classes),
      });
  },
});

export const neverRefersTo = (attribute: string, className: string): Test => ({
  check(self) {
    const target = self.one(attribute);
    if (target?.is(className)) return say("barredTarget", { attribute, label: target.label, className });
  },
});

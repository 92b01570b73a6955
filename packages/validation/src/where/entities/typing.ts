import { say } from "#messages/entity-rules";
import type { Schema } from "#schema";
import type { Node } from "../../engine/node.ts";
import { schemaTypo } from "../schema-typo.ts";
import type { WhereRule } from "../where-rule.ts";
import { distinct, surplus } from "./rule-forms.ts";

const LABELS = ["CorrectTypeAssigned", "CorrectStyleAssigned"];

/** The rule of IfcEvent with this label is about its trigger. */
const NOT_ABOUT_TYPES = "IfcEvent";

function typeAssigned(schema: Schema, occurrence: string): WhereRule {
  const expected = `${occurrence}Type`;
  const fix = schema.findClass(expected)
    ? say("typeWanted", { expected })
    : say("typeImpossible", { name: schema.name, expected });
  const isMisspelt = schema.name === "IFC4" && occurrence === "IfcTransformer";
  return {
    labels: LABELS.map((label) => `${occurrence}.${label}`),
    reads: ["IsTypedBy/RelatingType"],
    readsNothingElse: true,
    check(self) {
      const relationship = self.one("IsTypedBy");
      const type = relationship?.one("RelatingType");
      if (relationship && !type?.is(expected))
        return say("wrongType", { Type: type?.label ?? say("nothingValid"), Fix: fix });
      if (type && isMisspelt) return schemaTypo(say("typedAs", { label: type.label }), say("transformerTypo"));
    },
  };
}

const typings = (self: Node): Node[] =>
  distinct(self.all("IsDefinedBy").filter((each) => each.is("IfcRelDefinesByType")));

export const typing = (schema: Schema): WhereRule[] => [
  ...schema.classes
    .filter(({ name, rules }) => name !== NOT_ABOUT_TYPES && LABELS.some((label) => rules.includes(label)))
    .map(({ name }) => typeAssigned(schema, name)),
  {
    labels: ["IfcObject.WR1"],
    reads: ["IsDefinedBy"],
    readsNothingElse: true,
    check: (self) =>
      surplus(typings(self), (extra, first) => say("twoTypes", { label: extra.label, other: first.label })),
  },
];

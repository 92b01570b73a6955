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
    ? `and needs an ${expected} or no type`
    : `and can have none, because ${schema.name} asks for an ${expected}, a class that it lacks`;
  const isMisspelt = schema.name === "IFC4" && occurrence === "IfcTransformer";
  return {
    labels: LABELS.map((label) => `${occurrence}.${label}`),
    reads: ["IsTypedBy/RelatingType"],
    readsNothingElse: true,
    check(self) {
      const relationship = self.one("IsTypedBy");
      const type = relationship?.one("RelatingType");
      if (relationship && !type?.is(expected)) return `has ${type?.label ?? "nothing valid"} as its type, ${fix}`;
      if (type && isMisspelt) return schemaTypo(`has ${type.label} as its type`, "it asks for an IfcTranformerType");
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
      surplus(
        typings(self),
        (extra, first) => `is typed by ${extra.label} as well as ${first.label}, and can have only one type`,
      ),
  },
];

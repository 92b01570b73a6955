import { z } from "zod";
import { property } from "./entity.ts";

/** What a value may be, as far as a form needs to know. */
export const valueForm = z
  .object({
    kind: z.enum(["string", "text", "integer", "real", "boolean", "logical", "enumeration", "other"]),
    valueType: z.string().optional().describe("Such as IfcLengthMeasure."),
    items: z.array(z.string()).optional().describe("Of an enumeration."),
    list: z.boolean().optional().describe("The value is an array of these."),
  })
  .meta({ id: "ValueForm" });
export type ValueForm = z.infer<typeof valueForm>;

const templateProperty = z.object({
  name: z.string(),
  type: z.string().describe("The class of the property or quantity."),
  form: valueForm,
});

export const setForm = z.object({
  name: z.string(),
  predefinedTypes: z.array(z.string()).optional().describe("Present if the set is only for these."),
  properties: z.array(templateProperty),
});
export type SetForm = z.infer<typeof setForm>;

export const classForm = z.object({
  name: z.string(),
  lineage: z.array(z.string()).describe("The class and its supertypes, nearest first."),
  attributes: z.array(z.object({ name: z.string(), optional: z.boolean(), form: valueForm })),
  templates: z.array(setForm).describe("The standard's property and quantity sets that apply to it."),
});
export type ClassForm = z.infer<typeof classForm>;

export const valueTypes = z.object({
  forms: z.record(z.string(), valueForm).describe("Of each type that a property's value may have."),
  units: z.record(z.string(), z.string()).describe("For each measure, the symbol of the model's unit, if it has one."),
});
export type ValueTypes = z.infer<typeof valueTypes>;

export const propertyTerms = z.object({
  properties: z.array(
    z.object({
      pset: z.string().describe("The key of the set."),
      name: z.string(),
      unit: z.string().optional().describe("The symbol of its own unit, which stands in place of the model's."),
      items: z.array(z.string()).optional().describe("The values of its own enumeration."),
    }),
  ),
});
export type PropertyTerms = z.infer<typeof propertyTerms>;

const MAX_KEYS = 100_000;
const keys = z.array(z.string().min(1).max(255)).min(1).max(MAX_KEYS);
const reading = {
  revision: z.int().describe("The answer has every commit up to this one, and may have later ones."),
  missing: z.array(z.string()).describe("The keys that the model lacks."),
};

export const propertyNamesRequest = z.strictObject({ keys });
export const propertyNames = z.object({
  ...reading,
  sets: z.array(z.object({ name: z.string(), properties: z.array(z.string()) })),
});
export type PropertyNames = z.infer<typeof propertyNames>;

const heldValue = property.omit({ name: true }).extend({
  key: z.string(),
  unit: z.string().optional().describe("The symbol of its own unit, which stands in place of the model's."),
  items: z.array(z.string()).optional().describe("The values of its own enumeration."),
  pset: z.string().optional().describe("The key of the set, where the entity has several of that name."),
});
export type HeldValue = z.infer<typeof heldValue>;

export const propertyValuesRequest = z.strictObject({ keys, pset: z.string(), name: z.string() });
export const propertyValues = z.object({
  ...reading,
  values: z.array(heldValue).describe("One for each entity that has the property, itself or from its type."),
});
export type PropertyValues = z.infer<typeof propertyValues>;

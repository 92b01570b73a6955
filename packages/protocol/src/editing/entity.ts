import { z } from "zod";
import { jsonValue } from "./value.ts";

/** Dates are ISO 8601, and a user is the person's identification or, without one, their name. */
export const ownerHistory = z
  .object({
    changeAction: z.string().nullable(),
    state: z.string().nullable(),
    owningUser: z.string().nullable(),
    owningApplication: z.string().nullable(),
    creationDate: z.string().nullable(),
    lastModifyingUser: z.string().nullable(),
    lastModifyingApplication: z.string().nullable(),
    lastModifiedDate: z.string().nullable(),
  })
  .meta({ id: "OwnerHistory" });
export type OwnerHistory = z.infer<typeof ownerHistory>;

export const property = z.object({
  name: z.string(),
  /** The class of the property or quantity. */
  type: z.string(),
  valueType: z.string().nullable(),
  value: jsonValue,
  /** Its instance, as `#n`. */
  ref: z.string(),
});
export type Property = z.infer<typeof property>;

export const propertySet = z.object({
  key: z.string(),
  globalId: z.string().nullable(),
  name: z.string(),
  type: z.string(),
  origin: z.enum(["occurrence", "type"]),
  properties: z.array(property),
});
export type PropertySet = z.infer<typeof propertySet>;

/** `system` is empty where the file names none. */
export const classification = z.object({ system: z.string(), code: z.string(), name: z.string().nullable() });
export type Classification = z.infer<typeof classification>;

/** An entity, or a resource: then `key` is `#n`, and all but `type` and `attributes` is empty. */
export const entity = z
  .object({
    key: z.string(),
    globalId: z.string().nullable(),
    /** Its number in the exported file. */
    instance: z.int(),
    type: z.string(),
    container: z.string().nullable(),
    definedBy: z.string().nullable(),
    /** As `#n`. */
    material: z.string().nullable(),
    groups: z.array(z.string()),
    /** Its own, and its type's in the other systems. */
    classifications: z.array(classification),
    attributes: z.record(z.string(), jsonValue),
    properties: z.record(z.string(), z.record(z.string(), jsonValue)),
    propertySets: z.array(propertySet),
    ownerHistory: ownerHistory.nullable(),
  })
  .meta({ id: "Entity" });
export type Entity = z.infer<typeof entity>;

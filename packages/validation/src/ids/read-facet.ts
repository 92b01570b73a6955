import { say } from "#messages/ids";
import { findSchema, SCHEMA_NAMES, type Schema } from "#schema";
import { show } from "../wording.ts";
import { type Constraint, readConstraint } from "./constraint.ts";
import { attributeFacet } from "./facets/attribute.ts";
import { classificationFacet } from "./facets/classification.ts";
import { entityFacet } from "./facets/entity.ts";
import { materialFacet } from "./facets/material.ts";
import { partOfFacet, RELATIONS } from "./facets/part-of.ts";
import { propertyFacet } from "./facets/property.ts";
import type { Patterns } from "./pattern.ts";
import type { Facet } from "./specification.ts";
import { allowOnly, optionalChild, refuse, requiredChild, type XmlElement } from "./xml.ts";

export const FACETS = ["entity", "partOf", "classification", "attribute", "property", "material"];

function inSomeSchema(has: (schema: Schema) => unknown): boolean {
  return SCHEMA_NAMES.some((name) => {
    const schema = findSchema(name);
    return schema && has(schema);
  });
}

/** `attributes` are those that its place allows it, beyond its own. */
export function readFacet(element: XmlElement, patterns: Patterns, attributes: readonly string[]): Facet {
  const required = (name: string): Constraint => readConstraint(requiredChild(element, name), patterns);
  const optional = (name: string): Constraint | undefined => optionalChild(element, name) && required(name);
  switch (element.name) {
    case "entity": {
      allowOnly(element, ["name", "predefinedType"], attributes);
      const name = required("name");
      for (const text of name.literals) {
        if (!inSomeSchema((schema) => schema.findClass(text)))
          refuse(element, say("unknownClass", { text: show(text) }));
        if (text !== text.toUpperCase()) refuse(element, say("classCapitals", { text, capitals: text.toUpperCase() }));
      }
      return entityFacet(name, optional("predefinedType"));
    }
    case "partOf": {
      allowOnly(element, ["entity"], [...attributes, "relation"]);
      const name = element.attributes.get("relation");
      const relation = name === undefined ? undefined : RELATIONS.get(name);
      if (name !== undefined && !relation)
        refuse(element, say("relation", { name: show(name), allowed: [...RELATIONS.keys()].map(show).join(", ") }));
      return partOfFacet(readFacet(requiredChild(element, "entity"), patterns, []), relation);
    }
    case "classification":
      allowOnly(element, ["value", "system"], attributes);
      return classificationFacet(optional("system"), optional("value"));
    case "attribute":
      allowOnly(element, ["name", "value"], attributes);
      return attributeFacet(required("name"), optional("value"));
    case "property": {
      allowOnly(element, ["propertySet", "baseName", "value"], [...attributes, "dataType"]);
      const type = element.attributes.get("dataType");
      if (type !== undefined && (type !== type.toUpperCase() || !inSomeSchema((schema) => schema.findType(type)))) {
        refuse(element, say("dataType", { type: show(type) }));
      }
      return propertyFacet(required("propertySet"), required("baseName"), type, optional("value"));
    }
    default:
      allowOnly(element, ["value"], attributes);
      return materialFacet(optional("value"));
  }
}

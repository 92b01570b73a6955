import { Int, Typed, type Value } from "#formats";
import type { Graph } from "#model";
import { unitTypeOf } from "#model";
import type { ClassForm, Entity, PropertyTerms, SetForm, ValueForm, ValueTypes } from "#protocol";
import { type IfcClass, type PropertyTemplate, type Schema, type Type, underlying } from "#schema";
import { Node } from "../engine/node.ts";
import { projectUnits } from "../ids/units.ts";
import { targetsFor } from "../psets/applicability.ts";
import { unitSymbol } from "./unit-symbol.ts";

/** A quantity has its name, description and unit first. */
const QUANTITY_VALUE = 3;
const OTHER: ValueForm = { kind: "other" };

export function classFormOf(schema: Schema, ifcClass: IfcClass): ClassForm {
  const lineage: string[] = [];
  for (let each: IfcClass | undefined = ifcClass; each; each = each.parent) lineage.push(each.name);
  const attributes = ifcClass.attributes
    .filter(({ derived }) => !derived)
    .map(({ name, optional, type }) => ({ name, optional, form: formOf(type) }));
  const templates = schema.templateNames.flatMap((name): SetForm[] => {
    const template = schema.findTemplate(name);
    const kinds = template ? targetsFor(schema, template, ifcClass).map((target) => target.predefinedType) : [];
    if (!template || kinds.length === 0) return [];
    const properties = [...template.properties.values()].map((property) => ({
      name: property.name,
      type: property.className,
      form: propertyForm(schema, property),
    }));
    return [{ name, predefinedTypes: kinds.every((kind) => kind !== undefined) ? kinds : undefined, properties }];
  });
  return { name: ifcClass.name, lineage, attributes, templates };
}

export function valueTypesOf(graph: Graph): ValueTypes {
  const select = graph.schema.findType("IfcValue");
  const types = select?.kind === "select" ? select.options : [];
  const assigned = new Map(
    projectUnits(graph).map((unit) => [unit.is("IfcMonetaryUnit") ? "MONETARYUNIT" : unit.item("UnitType"), unit]),
  );
  const units = types.flatMap(({ name }) => {
    const symbol = unitSymbol(assigned.get(unitTypeOf(name) ?? ""));
    return symbol ? [[name, symbol]] : [];
  });
  return {
    forms: Object.fromEntries(types.map((type) => [type.name, formOf(type)])),
    units: Object.fromEntries(units),
  };
}

/** The properties of an entity that bring a unit or an enumeration of their own. */
export function propertyTermsOf(graph: Graph, entity: Entity): PropertyTerms {
  const properties = entity.propertySets.flatMap((set) =>
    set.properties.flatMap(({ name, ref }) => {
      const { unit, items } = termsOfProperty(graph, Number(ref.slice(1)));
      return unit || items ? [{ pset: set.key, name, unit, items }] : [];
    }),
  );
  return { properties };
}

/** The unit and the enumeration that a property brings of its own. */
export function termsOfProperty(graph: Graph, id: number): { unit?: string; items?: string[] } {
  const ifcClass = graph.classOf(id);
  const property = ifcClass && Node.subject(graph, id, ifcClass);
  const enumeration = property?.one("EnumerationReference");
  const values = enumeration?.value("EnumerationValues");
  const unit = unitSymbol(property?.one("Unit") ?? enumeration?.one("Unit"));
  return { unit, items: Array.isArray(values) ? values.map(itemText) : undefined };
}

const itemText = (value: Value): string =>
  value instanceof Typed ? itemText(value.value) : value instanceof Int ? value.digits : String(value);

function formOf(type: Type | undefined): ValueForm {
  if (!type) return OTHER;
  const base = underlying(type);
  const valueType = type.kind === "defined" ? type.name : undefined;
  if ("of" in base) {
    const member = formOf(base.of);
    return member.list || member.kind === "other" ? OTHER : { ...member, list: true };
  }
  switch (base.kind) {
    case "enumeration":
      return { kind: "enumeration", items: [...base.items] };
    case "string":
      return { kind: valueType === "IfcText" ? "text" : "string", valueType };
    case "number":
      return { kind: "real", valueType };
    case "integer":
    case "real":
    case "boolean":
    case "logical":
      return { kind: base.kind, valueType };
    default:
      return OTHER;
  }
}

function propertyForm(schema: Schema, { className, valueType, enumeration }: PropertyTemplate): ValueForm {
  const ifcClass = schema.findClass(className);
  if (ifcClass?.isA("IfcPhysicalSimpleQuantity")) return formOf(ifcClass.attributes[QUANTITY_VALUE].type);
  const form = formOf(schema.findType(valueType ?? "IfcLabel"));
  if (className === "IfcPropertySingleValue") return form;
  if (className === "IfcPropertyListValue") return { ...form, list: true };
  if (className !== "IfcPropertyEnumeratedValue") return OTHER;
  return { ...form, list: true, items: enumeration?.length ? [...enumeration] : undefined };
}

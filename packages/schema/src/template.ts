import type { PropertyCell, TemplateRow } from "./table.ts";
import type { PropertyTemplate, SetTemplate } from "./types.ts";

const CLASS_OF_KIND: Readonly<Record<string, string>> = {
  P_SINGLEVALUE: "IfcPropertySingleValue",
  P_ENUMERATEDVALUE: "IfcPropertyEnumeratedValue",
  P_BOUNDEDVALUE: "IfcPropertyBoundedValue",
  P_LISTVALUE: "IfcPropertyListValue",
  P_TABLEVALUE: "IfcPropertyTableValue",
  P_REFERENCEVALUE: "IfcPropertyReferenceValue",
  P_COMPLEX: "IfcComplexProperty",
  Q_LENGTH: "IfcQuantityLength",
  Q_AREA: "IfcQuantityArea",
  Q_VOLUME: "IfcQuantityVolume",
  Q_COUNT: "IfcQuantityCount",
  Q_WEIGHT: "IfcQuantityWeight",
  Q_TIME: "IfcQuantityTime",
};

/** Finds templates by name, building each when it is first asked for. */
export function templateFinder(rows: readonly TemplateRow[]): (name: string) => SetTemplate | undefined {
  const byName = new Map(rows.map((row) => [row.name, row]));
  const built = new Map<string, SetTemplate>();
  return (name) => {
    const row = byName.get(name);
    if (row && !built.has(name)) built.set(name, buildTemplate(row));
    return built.get(name);
  };
}

function buildTemplate({ name, usage, appliesTo, properties }: TemplateRow): SetTemplate {
  return {
    name,
    kind: name.startsWith("Qto_") ? "quantities" : "properties",
    usage,
    appliesTo: appliesTo.map((entry) => {
      const [className, predefinedType] = entry.split("/");
      return predefinedType ? { className, predefinedType } : { className };
    }),
    properties: new Map(properties.map((cell) => [cell[0], buildProperty(cell)])),
  };
}

function buildProperty([name, kind, valueType, secondValueType, enumeration]: PropertyCell): PropertyTemplate {
  return {
    name,
    className: CLASS_OF_KIND[kind],
    valueType: valueType ?? undefined,
    secondValueType: secondValueType ?? undefined,
    enumeration,
  };
}

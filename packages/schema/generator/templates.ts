import { Enum, readStep, refsIn, Typed, type Value } from "#formats";
import type { PropertyCell, SchemaTable, TemplateRow } from "#schema";

/** Reads the IfcPropertySetTemplate instances of an IFC4 or IFC4X3 file, leaving out their descriptions. */
export function readTemplates(bytes: Uint8Array, schema: SchemaTable): TemplateRow[] {
  const file = readStep(bytes);
  const names = new Map([...schema.types, ...schema.classes].map(({ name }) => [name.toUpperCase(), name]));
  // Some templates give a type in capitals, and a few give a name that is no type at all.
  const typeName = (value: Value): string | null => names.get(text(value).toUpperCase()) ?? null;
  const argsOf = (id: number): Value[] => file.args(file.rowOf(id));
  const keywordAt = (row: number): string => file.keywords[file.keywordOf[row]];

  const readProperty = (id: number): PropertyCell => {
    const args = argsOf(id);
    // Three templates of IFC4 leave out OwnerHistory, so that their other attributes come one place early.
    const [name, , kind, valueType, secondValueType, enumerators] = args.slice(typeof args[1] === "string" ? 1 : 2);
    if (keywordAt(file.rowOf(id)) === "IFCCOMPLEXPROPERTYTEMPLATE") return [text(name), "P_COMPLEX"];
    const first = typeName(valueType);
    const second = typeName(secondValueType);
    const items = refsIn(enumerators).flatMap((enumeration) => argsOf(enumeration)[1]);
    // The standard's default, where a template has no type.
    const head = [text(name), text(kind) || "P_SINGLEVALUE"] as const;
    if (items.length > 0) return [...head, first, second, items.map(text)];
    if (second) return [...head, first, second];
    return first ? [...head, first] : head;
  };

  const rows: TemplateRow[] = [];
  for (let row = 0; row < file.count; row++) {
    if (keywordAt(row) !== "IFCPROPERTYSETTEMPLATE") continue;
    const [, , name, , usage, applicable, properties] = file.args(row);
    rows.push({
      name: text(name),
      usage: text(usage) || undefined,
      appliesTo: readApplicable(text(applicable)),
      properties: refsIn(properties).map(readProperty),
    });
  }
  return rows.sort((a, b) => (a.name < b.name ? -1 : 1));
}

function text(value: Value): string {
  if (value instanceof Typed) return text(value.value);
  if (value instanceof Enum) return value.name;
  return typeof value === "string" ? value.trim() : "";
}

/** Some entries start with the part of the standard that defines the class, as in `IFCKERNEL/IfcProduct`. */
function readApplicable(list: string): string[] {
  return list
    .split(",")
    .map((entry) => entry.trim().replace(/^IFC[A-Z]+\/(?=Ifc)/, ""))
    .filter((entry) => entry !== "");
}

import { Enum, readStep, refsIn, Typed, type Value } from "#formats";
import type { PropertyCell, TemplateRow } from "#schema";

/** Reads the IfcPropertySetTemplate instances of an IFC4 or IFC4X3 file, leaving out their descriptions. */
export function readTemplates(bytes: Uint8Array): TemplateRow[] {
  const file = readStep(bytes);
  const argsOf = (id: number): Value[] => file.args(file.rowOf(id));
  const keywordAt = (row: number): string => file.keywords[file.keywordOf[row]];

  const readProperty = (id: number): PropertyCell => {
    const [, , name, , kind, valueType, secondValueType, enumerators] = argsOf(id);
    if (keywordAt(file.rowOf(id)) === "IFCCOMPLEXPROPERTYTEMPLATE") return [text(name), "P_COMPLEX"];
    const first = text(valueType) || null;
    const second = text(secondValueType) || null;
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

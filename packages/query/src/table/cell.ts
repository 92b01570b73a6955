import type { Cell, JsonValue } from "#protocol";

/** A list is its members' texts, a reference its key, and a value of several parts each part after its name. */
export function cellOf(value: JsonValue | undefined): Cell {
  if (typeof value !== "object" || value === null) return value ?? null;
  if (Array.isArray(value)) return value.length > 1 ? value.map(textOf).join(", ") : cellOf(value[0]);
  if ("ref" in value) return value.ref;
  if ("value" in value) return cellOf(value.value);
  const parts = Object.entries(value.attributes).filter(([, part]) => part !== null);
  return parts.map(([name, part]) => `${name}: ${textOf(part)}`).join("; ");
}

function textOf(value: JsonValue): string {
  const cell = cellOf(value);
  return typeof cell === "boolean" ? String(cell).toUpperCase() : String(cell ?? "");
}

import { SI, type Unit, type Units } from "#model";
import { unitSymbolOf } from "#validation";
import { type CellUnit, siUnit } from "./column-units.ts";

/** Undefined where the model names none. */
export function assignedUnit(units: Units, kind: string): CellUnit | undefined {
  const id = units.assigned.get(kind);
  if (id === undefined) return undefined;
  const { name, ...size } = units.of(id);
  return { kind, symbol: unitSymbolOf(units.graph, id) ?? name, ...size };
}

/** Undefined for a number that has no unit, such as a ratio, or money in a model without a currency. */
export function cellUnit(units: Units, kind: string, unit: Unit): CellUnit | undefined {
  if (unit === SI) return siUnit(kind);
  const { name, ...size } = unit;
  return unit === units.ofKind(kind) ? assignedUnit(units, kind) : { kind, symbol: name, ...size };
}

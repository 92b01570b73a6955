// The rows of a warehouse's tables, whose columns are the same for every model. Numbers are in SI units.
import type { Cell, FlatTable, FlatTableName, JsonValue } from "#protocol";
import { setsMatching } from "../paths/properties.ts";
import { read } from "../paths/reading.ts";
import type { QueryIndex } from "../query-index.ts";
import { parsePath } from "../syntax/parse-path.ts";
import { cellOf } from "./cell.ts";
import { convertCell, shownUnit } from "./column-units.ts";
import { cellUnit } from "./model-units.ts";

export interface FlatLayout {
  /** Those after `model`, `revision`, `change` and `key`. */
  readonly columns: FlatTable["columns"];
  /** How many of them, with the key, tell a row from the others. */
  readonly identifying: number;
  readerOn(index: QueryIndex): (id: number) => Cell[][];
}

const texts = (...names: string[]): FlatTable["columns"] => names.map((name) => ({ name, type: "text" }));

const ELEMENT_PATHS = {
  ...{ global_id: "GlobalId", class: "class", name: "Name", description: "Description", object_type: "ObjectType" },
  ...{ predefined_type: "predefined_type", tag: "Tag", type_key: "type", type_name: "type.Name" },
  ...{ container_key: "container", container_name: "container.Name", storey: "storey.Name" },
  ...{ materials: "materials.Name", classifications: "classification" },
};

function elementReader(index: QueryIndex): (id: number) => Cell[][] {
  const readers = Object.entries(ELEMENT_PATHS).map(([name, path]): ((id: number) => Cell) => {
    const read = index.reader(parsePath(path));
    if (!name.endsWith("_key")) return (id) => textOrNull(cellOf(read(id).value));
    return (id) => {
      const { holder } = read(id);
      return holder === undefined ? null : index.state.graph.keyOf(holder);
    };
  });
  return (id) => [readers.map((read) => read(id))];
}

const textOrNull = (cell: Cell): string | null => (cell === null ? null : String(cell));

/** A row for each property that shows on an element: its own, or else its type's. */
function propertyReader({ lookups }: QueryIndex): (id: number) => Cell[][] {
  const row = (id: number, set: string, name: string): Cell[] => {
    const path = { text: "", keys: [], anySchema: false, target: { kind: "property", set, name } } as const;
    const { value, measure = null, unitType, unit, property } = read(lookups, id, path);
    const from = unitType && unit ? cellUnit(lookups.units, unitType, unit) : undefined;
    const to = from && shownUnit(from, "si", undefined);
    const inSi = (each: JsonValue) => (from && to && typeof each === "number" ? convertCell(each, from, to) : each);
    const cell = cellOf(Array.isArray(value) ? value.map(inSi) : inSi(value));
    const byType = ["string", "number", "boolean"].map((type) => (typeof cell === type ? cell : null));
    return [set, name, property?.inherited ?? false, measure, ...byType, to?.symbol ?? null];
  };
  return (id) =>
    [...setsMatching(lookups, id, undefined)].flatMap(([set, values]) =>
      [...values.keys()].map((name) => row(id, set, name)),
    );
}

export const FLAT_LAYOUTS: Record<FlatTableName, FlatLayout> = {
  elements: { columns: texts(...Object.keys(ELEMENT_PATHS)), identifying: 0, readerOn: elementReader },
  properties: {
    columns: [
      ...texts("set", "property"),
      { name: "inherited", type: "boolean" },
      ...texts("value_type", "text"),
      { name: "number", type: "number" },
      { name: "boolean", type: "boolean" },
      ...texts("unit"),
    ],
    identifying: 2,
    readerOn: propertyReader,
  },
};

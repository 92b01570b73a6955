import { type Unit, unitTypeOf } from "#model";
import type { Cell, ColumnTerms } from "#protocol";
import type { IfcClass } from "#schema";
import { termsOfProperty } from "#validation";
import type { Reading } from "../paths/reading.ts";
import type { QueryIndex } from "../query-index.ts";
import { isEditable } from "../sheet/editable.ts";
import type { ColumnPath } from "../syntax/parse-path.ts";
import { cellOf } from "./cell.ts";
import { cellTypeOf, declarationOf, doubtAbout } from "./column-facts.ts";
import type { MeasuredCells } from "./column-units.ts";
import { assignedUnit, cellUnit } from "./model-units.ts";

/** One model's share of a column, as plain data. */
export interface ColumnPart extends MeasuredCells {
  readonly declared: readonly ColumnTerms["type"][];
  readonly options: readonly string[];
  readonly editable: boolean;
  /** If the model knows nothing of its path: what may have been meant. */
  readonly unknown?: readonly string[] | undefined;
}

/** Gathers the cells of one path. Each `add` fills the next slot. */
export class ColumnReader {
  /** For each slot, the property set that holds its value. */
  readonly sets: (number | undefined)[] = [];
  private readonly cells: Cell[] = [];
  private readonly unitAt: number[] = [];
  private readonly units: MeasuredCells["units"][number][] = [];
  private readonly unitPlaces = new Map<string, Map<Unit, number>>();
  private readonly measures = new Set<string | undefined>();
  private readonly enumerated = new Set<number>();
  private readonly read: (id: number) => Reading;

  constructor(
    private readonly index: QueryIndex,
    readonly path: ColumnPath,
  ) {
    this.read = index.reader(path);
  }

  add(id: number): void {
    const { value, measure, unitType, unit, holder, property } = this.read(id);
    const place = unitType && unit ? this.placeOf(unitType, unit) : -1;
    const isList = Array.isArray(value);
    const cell = cellOf(value);
    // A list is a text, which no unit of the column covers.
    this.cells.push(
      isList && place >= 0 && typeof cell === "string" ? `${cell} ${this.units[place].unit.symbol}` : cell,
    );
    this.unitAt.push(place);
    this.sets.push(property?.set);
    if (value !== null) this.measures.add(measure);
    if (isList && property && holder !== undefined) this.enumerated.add(holder);
  }

  /** `checked`: whether an empty column is to be looked into, which can cost a pass over the model's properties. */
  part(slots: readonly number[], classes: readonly IfcClass[], checked: boolean): ColumnPart {
    const { lookups } = this.index;
    const { graph } = lookups;
    const cells = slots.map((slot) => this.cells[slot]);
    const declaration = declarationOf(graph.schema, this.path, classes);
    const found = [...this.measures].flatMap((name) => (name && graph.schema.findType(name)) || []);
    const types = found.length > 0 ? found : declaration.types;
    const isEmpty = cells.every((cell) => cell === null);
    // The header of an empty column tells in what unit to fill it in.
    const kind = isEmpty && types[0]?.kind === "defined" ? unitTypeOf(types[0].name) : undefined;
    if (kind) this.placeOf(kind, lookups.units.ofKind(kind));
    const own = new Set([...this.enumerated].flatMap((id) => termsOfProperty(graph, id).items ?? []));
    return {
      cells,
      units: this.units,
      unitAt: slots.map((slot) => this.unitAt[slot]),
      declared: [...new Set(types.map(cellTypeOf))],
      options: own.size > 0 ? [...own] : declaration.options,
      editable: isEditable(this.path),
      unknown: checked && isEmpty && cells.length > 0 ? doubtAbout(lookups, this.path, classes) : undefined,
    };
  }

  private placeOf(kind: string, of: Unit): number {
    const places = this.unitPlaces.get(kind) ?? new Map<Unit, number>();
    let place = places.get(of);
    if (place === undefined) {
      const { units } = this.index.lookups;
      const unit = cellUnit(units, kind, of);
      place = unit ? this.units.push({ unit, assigned: assignedUnit(units, kind) }) - 1 : -1;
      this.unitPlaces.set(kind, places.set(of, place));
    }
    return place;
  }
}

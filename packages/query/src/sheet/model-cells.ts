import { atOnce } from "#formats";
import { say } from "#messages/queries";
import { kindName, type ModelState, unitTypeOf } from "#model";
import { type Cell, columnPath, ProblemError, type TableUnits } from "#protocol";
import { checkPath } from "../check-names.ts";
import { Lookups } from "../paths/lookups.ts";
import { read } from "../paths/reading.ts";
import { type ColumnPath, parsePath } from "../syntax/parse-path.ts";
import { parseQuantity } from "../syntax/quantity.ts";
import { cellOf } from "../table/cell.ts";
import { type CellUnit, convertCell, shownUnit, siUnit } from "../table/column-units.ts";
import { cellUnit } from "../table/model-units.ts";
import { BadCell, quote } from "./bad-cell.ts";
import { type Field, fieldOf } from "./editable.ts";
import type { Notation } from "./entered-value.ts";
import type { Slot } from "./slot.ts";

export interface Column {
  readonly path: ColumnPath;
  /** Undefined if it is read-only. */
  readonly field: Field | undefined;
}

/** A cell as the model holds it, with its number in the model's own unit. */
export interface Held {
  readonly value: Cell;
  readonly unit: CellUnit | undefined;
}

export function inUnit({ value, unit }: Held, to: CellUnit | undefined): Cell {
  return typeof value === "number" && unit && unit.kind === to?.kind ? convertCell(value, unit, to) : value;
}

/** The cells of a model at one revision, and the units that a table of it shows them in. */
export class ModelCells {
  private readonly lookups: Lookups;

  constructor(
    readonly state: ModelState,
    readonly system: TableUnits,
  ) {
    this.lookups = new Lookups(state);
  }

  /** Or why the text is none. */
  column(text: string): Column | string {
    if (!columnPath.safeParse(text).success) return say("notPath");
    try {
      const path = parsePath(text, { anySchema: true });
      atOnce(checkPath(this.lookups, path));
      return { path, field: fieldOf(path) };
    } catch (error) {
      if (error instanceof ProblemError) return error.message;
      throw error;
    }
  }

  read({ path }: Column, id: number): Held {
    const { value, unit, unitType } = read(this.lookups, id, path);
    const own = unit && unitType ? cellUnit(this.lookups.units, unitType, unit) : undefined;
    const cell = cellOf(value);
    const isList = Array.isArray(value) && typeof cell === "string";
    return { value: isList && own ? `${cell} ${own.symbol}` : cell, unit: own };
  }

  /** Of a number that is yet to be written. */
  unitOf({ type, ownUnit }: Slot): CellUnit | undefined {
    const kind = type?.kind === "defined" ? unitTypeOf(type.name) : undefined;
    if (kind === undefined) return undefined;
    return ownUnit === undefined
      ? this.assigned(kind)
      : cellUnit(this.lookups.units, kind, this.lookups.units.of(ownUnit));
  }

  /** Takes a sheet's numbers to `to`. The unit in a header is nothing to a number that measures nothing. */
  converter(to: CellUnit | undefined, header: string | undefined): Notation["convert"] {
    return (number, own) => {
      if (!to) return own === undefined ? number : new BadCell(say("takesNoUnit", { own: quote(own) }));
      const from = this.unitNamed(own ?? header, to);
      if (from) return convertCell(number, from, to);
      return new BadCell(say("unknownUnit", { own: quote(own ?? header ?? ""), kind: kindName(to.kind) }));
    };
  }

  /** As it reads under a header. */
  shown(held: Held, header: string | undefined): Cell {
    return inUnit(held, held.unit && this.unitNamed(header, held.unit));
  }

  private assigned(kind: string): CellUnit | undefined {
    return cellUnit(this.lookups.units, kind, this.lookups.units.ofKind(kind));
  }

  /** The model's own units come first, since tools round a foot and a degree differently. */
  private unitNamed(symbol: string | undefined, like: CellUnit): CellUnit | undefined {
    const { kind } = like;
    const assigned = this.assigned(kind);
    const shown = shownUnit(like, this.system, assigned);
    if (symbol === undefined || symbol === shown.symbol) return shown;
    const own = [assigned, like, siUnit(kind)].find((unit) => unit?.symbol === symbol && unit.basis === like.basis);
    if (own) return own;
    const [zero, one] = [parseQuantity(`0 ${symbol}`), parseQuantity(`1 ${symbol}`)];
    return zero && one?.kind === kind
      ? { kind, symbol, factor: one.value - zero.value, offset: zero.value }
      : undefined;
  }
}

import { MAX_CELL_TEXT, type SheetCell, UnreadableCell } from "#formats";
import { say } from "#messages/queries";
import { type Cell, didYouMean, type JsonValue } from "#protocol";
import { underlying } from "#schema";
import { BadCell, quote } from "./bad-cell.ts";
import { type DecimalMark, isSameNumber, readNumber } from "./number-text.ts";
import type { Slot } from "./slot.ts";

/** How the numbers of one cell are written. */
export interface Notation {
  readonly mark?: DecimalMark | undefined;
  /** The mark that settles 1.234, and leaves 1,234 open. */
  readonly pointIsDecimal: boolean;
  /** To the unit that the model holds the value in. `unit` is the one in the cell's own text. */
  convert(number: number, unit: string | undefined): number | BadCell;
}

const words = (value: boolean, list: string) => list.split(" ").map((word) => [word, value] as const);
/** With those of Excel in its most used languages. */
const TRUTH = new Map([
  ...words(true, "true t .t. yes y 1 x wahr ja vrai oui verdadero verdadeiro sí si sim vero waar 是 真"),
  ...words(false, "false f .f. no n 0 falsch nein faux non falso não onwaar nee 否 假"),
]);
const OPTIONS_LISTED = 12;

const truthOf = (cell: string | number | boolean): boolean | undefined => TRUTH.get(String(cell).trim().toLowerCase());

export const isEmpty = (cell: SheetCell): boolean => cell === null || (typeof cell === "string" && cell.trim() === "");

/** Programs change line ends and the kind of a space as they save a text. */
const plainText = (text: string): string => text.replace(/\r\n?/g, "\n").replaceAll("\u00a0", " ").normalize();

export function isSameCell(a: Cell, b: Cell): boolean {
  if (typeof a === "number" && typeof b === "number") return isSameNumber(a, b);
  if (typeof a === "string" && typeof b === "string") return a === b || plainText(a) === plainText(b);
  return a === b || (isEmpty(a) && isEmpty(b));
}

function numbersIn(cell: string | number | boolean, notation: Notation): (number | BadCell)[] {
  if (typeof cell !== "string") return typeof cell === "number" ? [notation.convert(cell, undefined)] : [];
  const mark = notation.mark ?? (notation.pointIsDecimal && !cell.includes(",") ? "point" : undefined);
  const written = readNumber(cell, mark);
  return written?.readings.map((number) => notation.convert(number, written.unit)) ?? [];
}

/** Whether a cell still says what the model held. A value that breaks its own type is not the cell's fault. */
export function shows(cell: SheetCell, held: Cell, notation: Notation): boolean {
  if (cell instanceof UnreadableCell) return cell.shown === held;
  if (cell instanceof Date) return typeof held === "string" && cell.getTime() === Date.parse(withZone(held));
  if (cell === null || held === null || isEmpty(cell)) return isSameCell(cell, held);
  if (typeof held === "boolean") return truthOf(cell) === held;
  if (typeof held === "number") {
    return numbersIn(cell, notation).some((number) => typeof number === "number" && isSameNumber(number, held));
  }
  if (typeof cell === "boolean") return held.toLowerCase() === String(cell);
  return isSameCell(String(cell), held) || cell === held.slice(0, MAX_CELL_TEXT);
}

const withZone = (time: string): string => (/T[\d:.]+$/.test(time) ? `${time}Z` : time);

/** A spreadsheet that opens a CSV file turns 007 into 7, 1.10 into 1.1, and a long code into 4.00638E+12. */
export function becameNumber(cell: SheetCell, held: Cell): boolean {
  if (typeof held !== "string" || !/^[+-]?\d+([.,]\d+)?$/.test(held)) return false;
  const [text, number] = [String(cell).replace(",", "."), Number(held.replace(",", "."))];
  return text === String(number) || (/E\+\d+$/.test(text) && Math.abs(Number(text) / number - 1) < 1e-2);
}

/** The value that a cell means for its slot. Null clears it. */
export function valueFor(cell: SheetCell, slot: Slot, notation: Notation): JsonValue | BadCell {
  if (cell instanceof UnreadableCell) return new BadCell(cell.reason);
  if (cell instanceof Date) return dateFor(cell, slot);
  if (cell === null || isEmpty(cell)) return null;
  if (!slot.isList) return singleValue(cell, slot, notation);
  const isOne = typeof cell !== "string" || slot.options?.includes(cell);
  const parts = isOne ? [cell] : cell.split(/, |;\s*/);
  // The unit after the last number of a list is that of all.
  const last = readNumber(String(parts.at(-1)))?.unit;
  const convert: Notation["convert"] = (number, unit) => notation.convert(number, unit ?? last);
  const members = parts.map((member) => singleValue(member, slot, { ...notation, convert }));
  const values = members.flatMap((member) => (member instanceof BadCell ? [] : [member]));
  return members.find((member) => member instanceof BadCell) ?? values;
}

function singleValue(cell: string | number | boolean, slot: Slot, notation: Notation): Cell | BadCell {
  const kind = slot.type && underlying(slot.type).kind;
  if (slot.options) return optionFor(String(cell), slot.options);
  if (kind === undefined) return cell;
  if (kind === "boolean" || kind === "logical") {
    if (kind === "logical" && /^unknown$/i.test(String(cell).trim())) return "UNKNOWN";
    return truthOf(cell) ?? new BadCell(say("notBoolean", { cell: quote(cell) }));
  }
  if (kind === "real" || kind === "number" || kind === "integer") return numberFor(cell, kind === "integer", notation);
  return typeof cell === "boolean" ? String(cell).toUpperCase() : String(cell);
}

function numberFor(cell: string | number | boolean, whole: boolean, notation: Notation): number | BadCell {
  const [number, other] = numbersIn(cell, notation);
  if (number === undefined) return new BadCell(say("notNumber", { cell: quote(cell) }));
  if (number instanceof BadCell) return number;
  if (other !== undefined) {
    const readings = readNumber(String(cell))?.readings.join(" or ");
    return new BadCell(say("ambiguousNumber", { cell: quote(cell), Readings: readings }));
  }
  if (!Number.isFinite(number)) return new BadCell(say("numberLarge", { cell: quote(cell) }));
  return whole && !Number.isInteger(number) ? new BadCell(say("notWhole", { cell: quote(cell) })) : number;
}

function optionFor(text: string, options: readonly string[]): string | BadCell {
  const fold = (each: string): string => each.trim().toUpperCase().replace(/[ -]/g, "_");
  const option = options.includes(text) ? text : options.find((each) => fold(each) === fold(text));
  const listed = options.slice(0, OPTIONS_LISTED).join(", ") + (options.length > OPTIONS_LISTED ? ", …" : "");
  return (
    option ?? new BadCell(say("notOption", { text: quote(text), Listed: listed, Near: didYouMean(text, options) }))
  );
}

function dateFor(date: Date, { type }: Slot): string | BadCell {
  const time = date.toJSON()?.slice(0, 19);
  const name = type && "name" in type ? type.name : undefined;
  if (time && name === "IfcDateTime") return time;
  if (time && (name === "IfcDate" || type === undefined)) return time.slice(0, 10);
  return new BadCell(say("date"));
}

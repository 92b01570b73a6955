import { say } from "#messages/reading";
import { type AggregateType, type Type, underlying } from "#schema";
import { writeValue } from "../step/encode.ts";
import { XmlFault } from "./read-fault.ts";
import type { Marks } from "./read-tags.ts";

const REAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;
const PLAIN_REAL = /^-?\d+\.\d*$/;
const FEW_PLAIN_NUMBERS = /^-?\d+(?:\.\d*)?(?: -?\d+(?:\.\d*)?){0,2}$/;
const INTEGER = /^[+-]?\d+$/;
const NAME = /^[a-z_]\w*$/i;
const LOGICALS = new Map([
  ["true", ".T."],
  ["1", ".T."],
  ["false", ".F."],
  ["0", ".F."],
  ["unknown", ".U."],
]);

/** One member of an aggregate, as STEP text. */
export interface Member {
  readonly step: string;
  readonly pos?: string | undefined;
  /** A whole inner list, as a `Seq-` element gives. */
  readonly row?: boolean;
}

export function asAggregate(type: Type): AggregateType | undefined {
  const base = underlying(type);
  return "of" in base ? base : undefined;
}

/** What a list holds, or a list of lists in the end. */
export function memberType(aggregate: AggregateType): Type {
  const inner = asAggregate(aggregate.of);
  return inner ? memberType(inner) : aggregate.of;
}

/** The STEP form of XML text. Text that is no value of the type stays text, for validation to report. */
export function stepOfText(text: string, type: Type, marks?: Marks): string {
  const base = underlying(type);
  if (base.kind === "string") return writeValue(text);
  const word = text.trim();
  if ("of" in base) {
    const member = memberType(base);
    const plain = base.of === member && underlying(member).kind === "real" ? plainReals(word) : undefined;
    if (plain) return plain;
    const words = word === "" ? [] : word.split(/[ \t\r\n]+/);
    const steps = words.map((each) => stepOfText(each, member));
    return stepOfFlat(steps, base, marks?.arraySize);
  }
  if (base.kind === "binary") return binary(word, marks?.extraBits ?? "0") ?? writeValue(text);
  if (word === "") return "$";
  if ((base.kind === "integer" || base.kind === "number") && INTEGER.test(word)) return word;
  if (base.kind === "integer" || base.kind === "real" || base.kind === "number") return real(word) ?? writeValue(text);
  const logical = base.kind === "boolean" || base.kind === "logical";
  const item = logical ? LOGICALS.get(word.toLowerCase()) : undefined;
  if (item) return item;
  return (logical || base.kind === "enumeration") && NAME.test(word) ? `.${word.toUpperCase()}.` : writeValue(text);
}

/** The digits are kept as written, so nothing is rounded. */
function real(word: string): string | undefined {
  if (PLAIN_REAL.test(word)) return word;
  if (INTEGER.test(word)) return `${word}.`;
  const parts = REAL.exec(word);
  return parts ? `${parts[1]}${parts[2] || "0"}.${parts[3] ?? ""}${parts[4] ? `E${parts[4]}` : ""}` : undefined;
}

/** Most of a file's values are coordinates: a few plain numbers with one space between. */
function plainReals(words: string): string | undefined {
  if (!FEW_PLAIN_NUMBERS.test(words)) return undefined;
  let step = "(";
  for (let start = 0; ; ) {
    const end = words.indexOf(" ", start);
    const word = end < 0 ? words.slice(start) : words.slice(start, end);
    step += word.includes(".") ? word : `${word}.`;
    if (end < 0) return `${step})`;
    step += ",";
    start = end + 1;
  }
}

/** XML pads the last octet at its end, and STEP the first hex digit at its start. */
function binary(hex: string, extraBits: string): string | undefined {
  const extra = Number(extraBits);
  const bits = hex.length * 4 - extra;
  if (!/^[\da-f]*$/i.test(hex) || !/^[0-7]$/.test(extraBits) || bits < 0) return undefined;
  if (extra === 0) return `"0${hex.toUpperCase()}"`;
  const digits = (BigInt(`0x${hex}`) >> BigInt(extra)).toString(16).toUpperCase();
  return `"${extra % 4}${bits === 0 ? "" : digits.padStart(Math.ceil(bits / 4), "0")}"`;
}

/** An aggregate from its elements, in the order of `pos` where all have one. */
export function stepOfMembers(members: Member[], type: AggregateType, arraySize: string | undefined): string {
  if (members.length > 0 && members.every(({ row }) => row)) return list(members.map(({ step }) => step));
  if (members.some(({ row }) => row)) throw new XmlFault(say("mixedList"));
  const steps = members.map(({ step }) => step);
  if (members.length === 0 || members.some(({ pos }) => pos === undefined)) return stepOfFlat(steps, type, arraySize);
  const placed = members.map(({ step, pos = "" }) => ({ step, at: pos.trim().split(/\s+/).map(Number) }));
  placed.sort((a, b) => a.at[0] - b.at[0] || a.at[1] - b.at[1] || 0);
  if (!asAggregate(type.of) || placed[0].at.length < 2) {
    return stepOfFlat(
      placed.map(({ step }) => step),
      type,
      arraySize,
    );
  }
  const rows: string[][] = [];
  for (const [index, { step, at }] of placed.entries()) {
    if (at[0] !== placed[index - 1]?.at[0]) rows.push([]);
    rows[rows.length - 1].push(step);
  }
  return list(rows.map(list));
}

/** A list of lists is written flat. The length of its rows is in `arraySize`, or fixed by the schema. */
function stepOfFlat(steps: string[], type: AggregateType, arraySize: string | undefined): string {
  const inner = asAggregate(type.of);
  if (!inner || steps.length === 0) return list(steps);
  const given = Number(arraySize?.trim().split(/\s+/)[1]);
  const width = Number.isInteger(given) && given > 0 ? given : inner.min === inner.max ? inner.min : undefined;
  if (!width) throw new XmlFault(say("rowsUnknown"));
  const rows: string[] = [];
  for (let at = 0; at < steps.length; at += width) rows.push(list(steps.slice(at, at + width)));
  return list(rows);
}

function list(steps: string[]): string {
  return `(${steps.join(",")})`;
}

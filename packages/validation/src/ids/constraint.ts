import { say } from "#messages/ids";
import { listSome, show } from "../wording.ts";
import type { Datum } from "./datum.ts";
import { type Pattern, PatternError, type Patterns } from "./pattern.ts";
import { allowOnly, refuse, requiredAttribute, type XmlElement } from "./xml.ts";

/** A simple value or a restriction. */
export interface Constraint {
  /** Such as `'REI 90'` or `at least 2`. */
  readonly wanted: string;
  /** The values that it spells out. */
  readonly literals: readonly string[];
  readonly isRange?: boolean;
  accepts(datum: Datum): boolean;
}

type Test = Pick<Constraint, "wanted" | "accepts">;

export const acceptsText = (constraint: Constraint, text: string | undefined): boolean =>
  text !== undefined && constraint.accepts({ value: text });

const TOLERANCE = 1e-6;
const INTEGER = /^[+-]?\d+$/;
const REAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
const DURATION = /^(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/;
/** In a mean year, a mean month, a day and so on. */
const SECONDS = [31_556_952, 2_629_746, 86_400, 3600, 60, 1];

type Limit = readonly [words: string, holds: (order: number) => boolean];
const BOUNDS = new Map<string, Limit>([
  ["minInclusive", ["atLeast", (order) => order >= 0]],
  ["maxInclusive", ["atMost", (order) => order <= 0]],
  ["minExclusive", ["moreThan", (order) => order > 0]],
  ["maxExclusive", ["lessThan", (order) => order < 0]],
]);
const LENGTHS = new Map<string, Limit>([
  ["length", ["exactly", (order) => order === 0]],
  ["minLength", ["atLeast", (order) => order >= 0]],
  ["maxLength", ["atMost", (order) => order <= 0]],
]);
const DIGITS = ["totalDigits", "fractionDigits"];
const PARTS = ["enumeration", "pattern", ...BOUNDS.keys(), ...LENGTHS.keys(), ...DIGITS, "whiteSpace", "annotation"];

export function readConstraint(element: XmlElement, patterns: Patterns): Constraint {
  allowOnly(element, ["simpleValue", "restriction"]);
  const [child] = element.children;
  if (element.children.length !== 1) refuse(element, say("oneConstraint", { name: element.name }));
  if (child.name === "restriction") return readRestriction(child, patterns);
  allowOnly(child, []);
  return oneOf([child.text]);
}

function readRestriction(element: XmlElement, patterns: Patterns): Constraint {
  allowOnly(element, PARTS, ["base", "id"]);
  const base = element.attributes.get("base")?.split(":").at(-1) ?? "string";
  const named = (...names: string[]): XmlElement[] => element.children.filter(({ name }) => names.includes(name));
  const literals = named("enumeration").map(valueIn);
  const tests: Test[] = literals.length ? [oneOf(literals)] : [];
  if (named("pattern").length) tests.push(anyPattern(named("pattern"), patterns));
  for (const part of element.children) {
    const [bound, length] = [BOUNDS.get(part.name), LENGTHS.get(part.name)];
    if (bound) tests.push(bounded(part, bound, base));
    if (length) tests.push(ofLength(countIn(part), length));
    if (DIGITS.includes(part.name)) tests.push(ofDigits(countIn(part), part.name === "totalDigits"));
  }
  const spacing = named("whiteSpace").map(valueIn).at(0) ?? "preserve";
  const respace = (text: string): string =>
    spacing === "collapse" ? text.replace(/[ \t\n\r]+/g, " ").trim() : text.replace(/[\t\n\r]/g, " ");
  return {
    wanted: tests.map(({ wanted }) => wanted).join(" and ") || say("anyValue"),
    literals,
    isRange: named(...BOUNDS.keys()).length > 0,
    accepts(datum) {
      const tidy = spacing !== "preserve" && typeof datum.value === "string" ? { value: respace(datum.value) } : datum;
      return tests.every((test) => test.accepts(tidy));
    },
  };
}

function valueIn(part: XmlElement): string {
  return requiredAttribute(part, "value");
}

function countIn(part: XmlElement): number {
  const text = valueIn(part).trim();
  return /^\+?\d+$/.test(text) ? Number(text) : refuse(part, say("notWhole", { name: part.name, text: show(text) }));
}

/** Below, at or above zero. Reals are equal within the tolerance, whose own edge must survive rounding. */
function compare(value: number, to: number, exact: boolean | undefined): number {
  const margin = exact ? 0 : (Math.abs(to) + 1) * (TOLERANCE + 4 * Number.EPSILON);
  return Math.abs(value - to) <= margin ? 0 : value - to;
}

function oneOf(literals: readonly string[]): Constraint {
  const texts = new Set(literals);
  const trimmed = literals.map((text) => text.trim());
  const numbers = (form: RegExp): number[] =>
    trimmed
      .filter((text) => form.test(text))
      .map(Number)
      .filter(Number.isFinite);
  const [integers, reals] = [numbers(INTEGER), numbers(REAL)];
  return {
    wanted: literals.length > 1 ? say("oneOf", { Values: listSome(literals.map(show)) }) : listSome(literals.map(show)),
    literals,
    accepts({ value, integer, digits }) {
      if (digits) return trimmed.some((text) => INTEGER.test(text) && BigInt(text) === BigInt(digits));
      if (typeof value === "number")
        return (integer ? integers : reals).some((to) => compare(value, to, integer) === 0);
      if (typeof value === "boolean") return trimmed.includes(String(value)) || trimmed.includes(value ? "1" : "0");
      return value !== undefined && texts.has(value);
    },
  };
}

function anyPattern(parts: readonly XmlElement[], patterns: Patterns): Test {
  const compiled = parts.map((part): Pattern => {
    try {
      return patterns.compile(valueIn(part));
    } catch (error) {
      if (error instanceof PatternError)
        refuse(part, say("badPattern", { pattern: show(valueIn(part)), Cause: error.message }));
      throw error;
    }
  });
  return {
    wanted: say("matching", { Patterns: listSome(parts.map(valueIn).map(show)) }),
    accepts: ({ value }) => typeof value === "string" && compiled.some((matches) => matches(value)),
  };
}

function bounded(part: XmlElement, [words, holds]: Limit, base: string): Test {
  const text = valueIn(part).trim();
  const temporal = ["date", "dateTime", "time", "duration"].includes(base);
  const limit = temporal ? timeIn(text, base) : REAL.test(text) ? Number(text) : Number.NaN;
  if (!Number.isFinite(limit))
    refuse(part, say("badBound", { name: part.name, text: show(text), Kind: temporal ? base : say("number") }));
  return {
    wanted: say("bound", { relation: words, limit: text }),
    accepts: ({ value, integer }) =>
      temporal
        ? typeof value === "string" && holds(timeIn(value, base) - limit)
        : typeof value === "number" && holds(compare(value, limit, integer)),
  };
}

/** NaN for anything else. A time without a zone is taken as UTC, so that every server agrees. */
function timeIn(text: string, base: string): number {
  if (base === "duration") {
    const [, sign, ...parts] = DURATION.exec(text) ?? [];
    const seconds = parts.reduce((sum, part, at) => sum + Number(part ?? 0) * SECONDS[at], 0);
    return sign === undefined ? Number.NaN : sign ? -seconds : seconds;
  }
  const full = base === "time" ? `1970-01-01T${text}` : text;
  const [, day, time = "T00:00:00", zone = "Z"] = /^(\d{4}-\d\d-\d\d)(T[\d:.]+)?(Z|[+-]\d\d:\d\d)?$/.exec(full) ?? [];
  return day ? Date.parse(day + time + zone) : Number.NaN;
}

function ofLength(count: number, [words, holds]: Limit): Test {
  return {
    wanted: say("length", { relation: words, count }),
    accepts: ({ value }) => typeof value === "string" && holds([...value].length - count),
  };
}

function ofDigits(count: number, total: boolean): Test {
  return {
    wanted: say("digits", { count, which: total ? "digits" : "decimals" }),
    accepts({ value }) {
      if (typeof value !== "number") return false;
      const [mantissa, exponent] = Number(Math.abs(value).toPrecision(15)).toExponential().split("e");
      const whole = Number(exponent) + 1;
      const decimals = Math.max(0, mantissa.replace(".", "").length - whole);
      return decimals + (total ? Math.max(0, whole) : 0) <= count;
    },
  };
}

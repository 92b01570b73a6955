import { type Found, Scalar } from "../paths/found.ts";
import type { Lookups } from "../paths/lookups.ts";
import { unitIn, unitTypeIn } from "../paths/reading.ts";
import type { Comparison } from "../syntax/parse-query.ts";
import { parseQuantity } from "../syntax/quantity.ts";

export type Test = (found: Found) => boolean;

/** A door of 3 ft is one of 914.4 mm, though the products differ in their last digits. */
const CONVERSION_TOLERANCE = 1e-9;

function holds(operator: Comparison["operator"], order: number): boolean {
  if (operator === ">") return order > 0;
  if (operator === ">=") return order >= 0;
  if (operator === "<") return order < 0;
  return operator === "<=" ? order <= 0 : order === 0;
}

const nearOrder = (a: number, b: number): number => (Math.abs(a - b) <= CONVERSION_TOLERANCE * Math.abs(b) ? 0 : a - b);

/** For one value, and without the comparison's `!`. */
export function plainTest(lookups: Lookups, { operator, value, quantity }: Comparison): Test {
  if (value === null) return (found) => found === null;
  if (typeof value === "boolean") return (found) => found instanceof Scalar && found.value === value;
  if (typeof value !== "string") return (found) => found instanceof Scalar && value.matches(String(found.value));
  const truth = /^(true|false)$/i.test(value) ? Number(value.length === 4) : quantity?.value;
  const testText = (text: string): boolean => {
    if (operator === "=") return text === value;
    if (operator === "*=") return text.includes(value);
    if (!quantity) return holds(operator, text < value ? -1 : text > value ? 1 : 0);
    // Exporters write many numbers as text, such as a fire rating of "60".
    const written = parseQuantity(text);
    return written !== undefined && written.kind === quantity.kind && holds(operator, written.value - quantity.value);
  };
  return (found) => {
    if (!(found instanceof Scalar)) return false;
    const held = found.value;
    if (typeof held === "string") return testText(held);
    if (typeof held === "boolean") return truth !== undefined && holds(operator, Number(held) - truth);
    if (!quantity) return false;
    if (!quantity.kind) return holds(operator, held - quantity.value);
    if (unitTypeIn(found) !== quantity.kind) return false;
    const { factor, offset } = unitIn(lookups, found, quantity.kind);
    return holds(operator, nearOrder(held * factor + offset, quantity.value));
  };
}

/** A list passes if any of its members does. An empty one is no value. */
export function valueTest(lookups: Lookups, comparison: Comparison): Test {
  const plain = plainTest(lookups, comparison);
  const test: Test = (found) => {
    if (!Array.isArray(found)) return plain(found) !== comparison.negated;
    return found.length === 0 ? test(null) : found.some(test);
  };
  return test;
}

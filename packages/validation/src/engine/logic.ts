/** EXPRESS's three values. Undefined is UNKNOWN, which breaks no rule. */
export type Logical = boolean | undefined;

export const not = (value: Logical): Logical => (value === undefined ? undefined : !value);

export function and(...values: Logical[]): Logical {
  if (values.includes(false)) return false;
  return values.includes(undefined) ? undefined : true;
}

export function or(...values: Logical[]): Logical {
  if (values.includes(true)) return true;
  return values.includes(undefined) ? undefined : false;
}

export const equal = <T>(a: T | undefined, b: T | undefined): Logical =>
  a === undefined || b === undefined ? undefined : a === b;

export const less = (a: number | undefined, b: number | undefined): Logical =>
  a === undefined || b === undefined ? undefined : a < b;

export const atMost = (a: number | undefined, b: number | undefined): Logical => not(less(b, a));

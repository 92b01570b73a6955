const EXPONENTS = new Map(
  Object.entries({
    ...{ EXA: 18, PETA: 15, TERA: 12, GIGA: 9, MEGA: 6, KILO: 3, HECTO: 2, DECA: 1 },
    ...{ DECI: -1, CENTI: -2, MILLI: -3, MICRO: -6, NANO: -9, PICO: -12, FEMTO: -15, ATTO: -18 },
  }),
);

/** The power of ten of an IfcSIPrefix. Anything else stands for no prefix. */
export const prefixExponent = (prefix: string): number => EXPONENTS.get(prefix) ?? 0;

/** Read from text, since `10 ** -n` can miss the nearest number. */
export const prefixFactor = (prefix: string): number => Number(`1e${prefixExponent(prefix)}`);

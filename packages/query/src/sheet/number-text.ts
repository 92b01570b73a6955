export type DecimalMark = "point" | "comma";

export interface WrittenNumber {
  /** Two where a mark may be the decimal one or group thousands, as in 1,234: the decimal reading first. */
  readonly readings: readonly number[];
  /** What follows the number. */
  readonly unit: string | undefined;
}

const MAX_LENGTH = 100;
const NUMBER = /^([+-]?)([\d.,](?:[\d.,]|[ '’](?=\d))*)(e[+-]?\d+)? ?(.*)$/i;

/** A number as people write it: `1.4`, `1,4`, `1 234,5`, `1,234.5` or `900 mm`. `mark` settles what could be either. */
export function readNumber(text: string, mark?: DecimalMark): WrittenNumber | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const plain = text
    .trim()
    .replace(/\s+/g, " ")
    .replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize("NFKC"))
    .replace(/^[−–]/, "-");
  const [, sign, digits, exponent = "", unit] = NUMBER.exec(plain) ?? [];
  if (digits === undefined) return undefined;
  const read = (decimal: string): number[] => {
    const [whole, fraction = "", ...more] = digits.split(decimal);
    const sound =
      more.length === 0 && /^\d*$/.test(fraction) && /^(\d*|[1-9]\d{0,2}(\D)(\d{2,3}\2)*\d{3})$/.test(whole);
    const number = Number(`${sign}${whole.replace(/\D/g, "")}.${fraction}${exponent}`);
    return sound && Number.isFinite(number) ? [number] : [];
  };
  const [point, comma] = [read("."), read(",")];
  const both = [...new Set([...point, ...comma])].sort((a, b) => Math.abs(a) - Math.abs(b));
  const readings = both.length > 1 && mark ? { point, comma }[mark] : both;
  return readings.length > 0 ? { readings, unit: unit || undefined } : undefined;
}

/** A spreadsheet keeps 15 digits, and writes 10 or, below 1, nine decimals to a CSV file. */
export function isSameNumber(a: number, b: number): boolean {
  const size = Math.max(Math.abs(a), Math.abs(b));
  if (Number.isInteger(a) && Number.isInteger(b)) return Math.abs(a - b) <= size * 1e-14;
  return Math.abs(a - b) <= (size > 1e-4 ? Math.max(size, 1) : size) * 1e-9;
}

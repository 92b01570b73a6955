import { language } from "./language.ts";

/** In the unit that suits `whole`, so that a part and its whole can be compared. */
export function byteSize(bytes: number, whole = bytes): string {
  const [unit, size] = whole < 1e6 ? ["kilobyte", 1e3] : ["megabyte", 1e6];
  return (bytes / size).toLocaleString(language.value, { style: "unit", unit, maximumFractionDigits: 1 });
}

import { show } from "../app/route.ts";

/** What the address says of the table. It is apart from the table's code, which is loaded only when it is shown. */
export const TABLE_FIELDS = [
  "schedule",
  "table",
  "column",
  "groupBy",
  "sort",
  "units",
  "project",
  "only",
  "asOf",
] as const;

export function closeTable(): void {
  show(Object.fromEntries(TABLE_FIELDS.map((name) => [name, undefined])));
}

import type { Evidence } from "../evidence.ts";

/** The control stream's records, read without the product's code. */
export const controlRecords = ({ streams }: Evidence) => streams.control.map((line) => JSON.parse(line.split("\t")[1]));

/** The rows of the rebuilt schedule by key, each with its cells by column. */
export function elementsOf({ rebuilt: { table } }: Evidence): Map<string, Record<string, string | number | null>> {
  const cellsOf = (cells) => Object.fromEntries(table.columns.map((path, at) => [path, cells[at]]));
  return new Map(table.rows.map(({ key, cells }) => [key, cellsOf(cells)]));
}

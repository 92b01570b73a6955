import { readXlsx, writeXlsx } from "hucre/xlsx";
import type { Cell } from "#protocol";
import { modelPath, type TestServer } from "./server.ts";

type Rows = (Cell | Date)[][];

export async function exportTable(server: TestServer, path: string, format: string, body: object): Promise<Buffer> {
  const { status, bytes } = await server.call("POST", `${path}/tables?format=${format}`, { body });
  if (status !== 200) throw new Error(`The export answered ${status}: ${bytes}`);
  return bytes;
}

export const handBack = (server: TestServer, model: string, body: Uint8Array | string, query = "", token?: string) =>
  server.call("POST", `${modelPath(model)}/sheets?${query}`, { body, token });

/** The workbook with other rows in its first sheet. `formulas` go by "row,column", from 0. */
export async function refill(
  workbook: Uint8Array,
  change: (rows: Rows) => unknown,
  formulas: Record<string, { formula: string; formulaResult?: Cell }> = {},
): Promise<Uint8Array> {
  const [first, ...others] = (await readXlsx(workbook)).sheets;
  change(first.rows);
  const sheets = [{ name: first.name, rows: first.rows, cells: new Map(Object.entries(formulas)) }];
  return writeXlsx({ sheets: [...sheets, ...others.map(({ name, rows, hidden }) => ({ name, rows, hidden }))] });
}

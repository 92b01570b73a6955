import { z } from "zod";
import { change, commit, findingsDelta } from "../editing/commit.ts";
import { pushQuery } from "../exchange/push.ts";
import { cellFault } from "./cell-fault.ts";
import { cell, tableUnits } from "./tables.ts";

const { dryRun, id, message } = pushQuery.shape;

export const sheetQuery = z.strictObject({
  base: z
    .string()
    .min(1)
    .optional()
    .describe("The revision that the sheet was exported at, by number, time or name. A workbook knows its own."),
  dryRun,
  skip: dryRun.describe("Land the other cells, though some cannot."),
  units: tableUnits.optional().describe("Of numbers under a header that names no unit. A workbook knows its own."),
  decimal: z.enum(["point", "comma"]).optional().describe("The decimal mark of texts such as 1,234."),
  encoding: z.string().min(1).optional().describe("Of a CSV file that is not UTF-8."),
  id,
  message,
});
export type SheetQuery = z.infer<typeof sheetQuery>;

/** A cell that lands. Its numbers are in the sheet's unit. */
export const editedCell = z.object({
  cell: z.string(),
  key: z.string(),
  column: z.string(),
  before: cell,
  after: cell,
});
export type EditedCell = z.infer<typeof editedCell>;

const remarks = z.object({
  edited: z.array(editedCell),
  cells: z.array(cellFault).describe("The cells that cannot land."),
  warnings: z.array(z.string()).describe("The columns, rows and sheets that were not read, and why."),
});
export type SheetRemarks = z.infer<typeof remarks>;

export const sheetCommit = commit.extend(remarks.shape).meta({ id: "SheetCommit" });
export type SheetCommit = z.infer<typeof sheetCommit>;

/** The answer to a sheet that made no commit: a dry run, or one with nothing to land. */
export const sheetReport = z
  .object({ changes: z.array(change), findings: findingsDelta.optional(), ...remarks.shape })
  .meta({ id: "SheetReport" });
export type SheetReport = z.infer<typeof sheetReport>;

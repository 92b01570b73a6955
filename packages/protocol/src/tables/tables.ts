import { z } from "zod";
import { op } from "../editing/ops.ts";
import { atBody, entityAtQuery } from "../history/revisions.ts";
import { cellFault } from "./cell-fault.ts";
import { columnPath, queryText } from "./query-text.ts";

export const MAX_COLUMNS = 200;
/** Rows times columns, with the paths that only sort or group. A table is made in memory. */
export const MAX_TABLE_CELLS = 5_000_000;
/** A workbook takes several times the memory of the other formats. */
export const MAX_XLSX_CELLS = 2_000_000;
export const MAX_FLAT_ROWS = 2_000_000;

const paths = z.union([columnPath, z.array(columnPath).max(MAX_COLUMNS)]);

export const tableUnits = z.enum(["model", "si"]);
export type TableUnits = z.infer<typeof tableUnits>;

/** What a schedule saves. */
export const tableDefinition = z.strictObject({
  where: queryText,
  columns: z.array(columnPath).min(1).max(MAX_COLUMNS),
  groupBy: paths.optional(),
  sort: paths.optional().describe("Paths, each with a leading `-` to descend."),
  units: tableUnits.optional().describe("By default `model` for one model, and `si` for a project."),
});
export type TableDefinition = z.infer<typeof tableDefinition>;

export const tableRequest = tableDefinition.extend({
  ...atBody.shape,
  since: z.int().positive().optional().describe("Only the rows that may differ from this revision's, and `removed`."),
  marks: z.boolean().optional().describe("Tell which cells break a rule."),
});
export type TableRequest = z.infer<typeof tableRequest>;

export const projectTableRequest = tableRequest.omit({ since: true }).extend({
  models: z
    .array(z.string().min(1).max(255))
    .min(1)
    .max(1000)
    .optional()
    .describe("By default all that are not archived."),
});

export const tableFormat = z.enum(["json", "csv", "xlsx", "parquet"]);
export type TableFormat = z.infer<typeof tableFormat>;

/** A list is a text, with its members separated by a comma and a space. */
export const cell = z.union([z.string(), z.number(), z.boolean(), z.null()]);
export type Cell = z.infer<typeof cell>;

export const columnTerms = z.object({
  type: z.enum(["text", "number", "integer", "boolean", "mixed"]),
  /** The symbol of the unit that all its numbers are in. */
  unit: z.string().optional(),
  /** Of an enumeration. */
  options: z.array(z.string()).optional(),
  editable: z.boolean(),
});
export type ColumnTerms = z.infer<typeof columnTerms>;

export const tableRow = z.object({
  model: z.string(),
  key: z.string(),
  cells: z.array(cell),
  /** `column` is an index, and absent for a finding on the element as a whole. */
  marks: z.array(z.object({ column: z.int().optional(), severity: z.string(), message: z.string() })).optional(),
});
export type TableRow = z.infer<typeof tableRow>;

/** `totals` has one for each column, and null for a column without numbers. */
const tally = z.object({ count: z.int(), totals: z.array(z.number().nullable()) });

export const table = z
  .object({
    /** By model. */
    revisions: z.record(z.string(), z.int()),
    columns: z.array(z.string()),
    /** One for each column. */
    terms: z.array(columnTerms),
    rows: z.array(tableRow),
    /** With `groupBy`. Each group's rows follow one another, in this order. */
    groups: z.array(tally.extend({ values: z.array(cell) })).optional(),
    /** Absent with `since`. */
    total: tally.optional(),
    /** With `since`: keys that may have been in the table then, and are not now. */
    removed: z.array(z.string()).optional(),
    warnings: z.array(z.string()).optional(),
  })
  .meta({ id: "Table" });
export type Table = z.infer<typeof table>;

export const MAX_CELL_EDITS = 100_000;

/** A value may be text as people type it: `yes`, `1,4` or `900 mm`. Null or an empty text clears the cell. */
export const cellEditsRequest = z.strictObject({
  units: tableUnits.optional(),
  cells: z
    .array(z.strictObject({ cell: z.string().max(32), key: z.string(), column: columnPath, value: cell }))
    .max(MAX_CELL_EDITS),
});
export type CellEditsRequest = z.infer<typeof cellEditsRequest>;

/** The ops that write the good cells which differ from the model, and the cells that cannot be written. */
export const cellEdits = z.object({ revision: z.int(), ops: z.array(op), cells: z.array(cellFault) });
export type CellEdits = z.infer<typeof cellEdits>;

export const tableFormatQuery = z.strictObject({ format: tableFormat.default("json") });

export const flatTableName = z.enum(["elements", "properties"]);
export type FlatTableName = z.infer<typeof flatTableName>;

export const flatTableQuery = entityAtQuery.extend({
  format: tableFormat.exclude(["xlsx"]).default("json"),
  since: z
    .string()
    .min(1)
    .max(16_384)
    .optional()
    .describe(
      "Only the changes after this revision. For a project also the `revisions` of an earlier answer, as JSON.",
    ),
});
export type FlatTableQuery = z.infer<typeof flatTableQuery>;

/** A table for a warehouse, whose columns are the same for every model. */
export const flatTable = z
  .object({
    /** By model. */
    revisions: z.record(z.string(), z.int()),
    columns: z.array(z.object({ name: z.string(), type: columnTerms.shape.type })),
    rows: z.array(z.array(cell)),
  })
  .meta({ id: "FlatTable" });
export type FlatTable = z.infer<typeof flatTable>;

import type { Selected, SheetCommit, SheetReport, Table, TableFormat, TableRequest } from "#protocol";
import type { Http } from "../connection/http.ts";
import type { Revision } from "./revisions.ts";

export type TableOptions = Omit<TableRequest, "at"> & { readonly at?: Revision };
export type TableFileFormat = Exclude<TableFormat, "json">;

export interface SheetOptions {
  /** The revision that it was exported at. A workbook knows its own. */
  readonly base?: Revision;
  readonly dryRun?: boolean;
  /** Lands the other cells, though some cannot. */
  readonly skip?: boolean;
  /** Of numbers under a header that names no unit. */
  readonly units?: "model" | "si";
  /** The decimal mark of texts such as 1,234. */
  readonly decimal?: "point" | "comma";
  /** Of a CSV file that is not UTF-8. */
  readonly encoding?: string;
  /** Makes a retry safe. */
  readonly id?: string;
  readonly message?: string;
}

/** A mistake in a query or a column rejects with a problem whose `mistake` has its place. */
export interface Tables {
  table(options: TableOptions): Promise<Table>;
  tableFile(options: TableOptions, format: TableFileFormat): Promise<Uint8Array>;
}

export interface Querying extends Tables {
  /** The keys of all that a query selects. */
  find(where: string, options?: { readonly at?: Revision }): Promise<string[]>;
  /** Hands back an xlsx or CSV file. A refusal's problem has the `cells` that cannot land. */
  pushSheet(bytes: Uint8Array, options?: SheetOptions): Promise<SheetCommit | SheetReport>;
}

const textOf = (at: Revision | undefined): string | undefined => (at instanceof Date && at.toJSON()) || at?.toString();

export function tablesOf(http: Http): Tables {
  const bodyOf = (options: TableOptions): TableRequest => ({ ...options, at: textOf(options.at) });
  return {
    table: (options) => http.json("POST", "/tables", { json: bodyOf(options), reads: true }),
    tableFile: (options, format) =>
      http.bytes("POST", "/tables", { query: { format }, json: bodyOf(options), reads: true }),
  };
}

export function queryingOf(http: Http): Querying {
  return {
    ...tablesOf(http),
    async find(where, { at } = {}) {
      return (await http.json<Selected>("POST", "/selections", { json: { where, at: textOf(at) }, reads: true })).keys;
    },
    pushSheet: (bytes, options) => http.json("POST", "/sheets", { bytes, query: { ...options } }),
  };
}

import { flatTableFile, inSlices, tableFile } from "#formats";
import type {
  Cell,
  FlatTableName,
  FlatTableQuery,
  Table,
  TableDefinition,
  TableFormat,
  TableRequest,
  TableUnits,
} from "#protocol";
import { buildTable, flatColumns, flatRows, goneModelRow, parseTable, QueryIndex, type TablePart } from "#query";
import { stateAt } from "../history/past.ts";
import { readTablePart } from "../tables/table-part.ts";
import { queryable } from "./queryable.ts";
import { type Download, download, encodeJson } from "./results.ts";
import { revisionOf, type Target } from "./target.ts";

/** JSON comes at once, since an open table asks after every commit. */
export type TableDownload = Pick<Table, "revisions" | "warnings"> & (Download | { readonly bytes: Uint8Array });

export interface TableOptions {
  readonly format: TableFormat;
  readonly title: string;
  readonly modelIds: Record<string, string>;
  readonly isProject: boolean;
  /** The parts of a project's other models. */
  readonly others: readonly TablePart[];
  /** How many cells those leave for this one. */
  readonly room: number;
}

/** Throws the mistake that a project's table would, without reading a row. */
export async function checkTable(target: Target, definition: TableDefinition): Promise<void> {
  const { query, paths } = parseTable(definition, { anySchema: true });
  const { index, facts } = await queryable(target, undefined, query);
  index.filter(query, [], facts);
  for (const path of paths) index.reader(path);
}

export function tablePart(target: Target, name: string, request: TableRequest, room: number): Promise<TablePart> {
  return readTablePart(target, name, request, { room, isProject: true });
}

export async function table(
  target: Target,
  name: string,
  request: TableRequest & { readonly units: TableUnits },
  { format, title, modelIds, others, ...reading }: TableOptions,
): Promise<TableDownload> {
  const made = buildTable([await readTablePart(target, name, request, reading), ...others], request);
  const facts = { revisions: made.revisions, warnings: made.warnings };
  if (format === "json") return { ...facts, bytes: encodeJson(made).bytes };
  return download(await tableFile(made, format, { units: request.units, title, modelIds }), facts);
}

export interface FlatRequest extends Pick<FlatTableQuery, "at" | "since"> {
  readonly model: string;
  readonly table: FlatTableName;
}

export interface FlatPart {
  readonly model: string;
  readonly revision: number;
  readonly rows: Cell[][];
}

/** It reads copies of the model, so commits land meanwhile, and what it decodes is not kept. */
export async function flatTablePart({ model }: Target, request: FlatRequest, room: number): Promise<FlatPart> {
  const revision = await revisionOf(model, request.at);
  const since = request.since === undefined ? undefined : await revisionOf(model, request.since);
  if (since === revision) return { model: request.model, revision, rows: [] };
  const earlier = since === undefined ? undefined : new QueryIndex(await stateAt(model, since));
  const index = new QueryIndex(await stateAt(model, revision));
  return { model: request.model, revision, rows: await inSlices(flatRows(index, earlier, { ...request, room })) };
}

/** `gone` names the models that the asker has, and the project has no longer. */
export async function flatTable(
  target: Target,
  request: FlatRequest,
  options: { format: FlatTableQuery["format"]; others: readonly FlatPart[]; gone: readonly string[]; room: number },
): Promise<TableDownload> {
  const parts = [await flatTablePart(target, request, options.room), ...options.others];
  const revisions = Object.fromEntries(parts.map(({ model, revision }) => [model, revision]));
  const rows = options.gone.map((model) => goneModelRow(request.table, model)).concat(...parts.map(({ rows }) => rows));
  const pieces = await flatTableFile({ revisions, columns: flatColumns(request.table), rows }, options.format);
  return download(pieces, { revisions });
}

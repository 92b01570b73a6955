import { statSync } from "node:fs";
import { extname } from "node:path";
import { Readable } from "node:stream";
import {
  MAX_FILE_BYTES,
  type Table,
  type TableDefinition,
  type TableFormat,
  type TableRequest,
  type TableUnits,
  tableDefinition,
  tableFormat,
} from "#protocol";
import { UsageError } from "../../failure.ts";
import { type Output, size } from "../../output.ts";
import { download } from "../../remote/download.ts";
import { modelPath, projectPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { describeTable } from "../../reports/tables.ts";
import { t } from "../../texts/files.ts";
import { translated } from "../../texts/language.ts";

interface QueryOptions extends RemoteOptions {
  readonly columns?: string;
  readonly sort?: string;
  readonly group?: string;
  readonly units?: TableUnits;
  readonly at?: string;
  readonly project?: boolean;
  readonly output?: string;
  readonly encoding?: string;
  readonly maxUpload?: number;
}

/** Where the table comes from. */
export interface TableSource {
  table(): Promise<Table>;
  file(format: TableFormat): Promise<{ stream: Readable; revisions?: Table["revisions"]; warnings?: string[] }>;
}

export async function query(name: string, where: string, options: QueryOptions, output: Output): Promise<void> {
  const request = { ...definitionOf(where, options), at: options.at };
  const local = isFile(name, options);
  if (options.branch !== undefined && (local || options.project)) {
    throw new UsageError(t("branchNeedsModel", { name, which: local ? "file" : "project" }));
  }
  if (local) return deliverTable(localTable(name, request, options), options.output, output);
  const path = `${options.project ? projectPath(name) : modelPath(name)}/tables`;
  const source = remoteTable(new Remote(options), "POST", path, { body: JSON.stringify(request) });
  return deliverTable(source, options.output, output);
}

/** Prints the table, or writes it to a file in the format of its extension. */
export async function deliverTable(source: TableSource, file: string | undefined, output: Output): Promise<void> {
  if (file === undefined) {
    const table = await source.table();
    output.result(table, output.json ? [] : describeTable(table));
    for (const warning of table.warnings ?? []) output.note(warning);
    return;
  }
  const format = formatOf(file);
  const { stream, revisions, warnings } = await source.file(format);
  const { bytes } = await download(stream, file, {
    progress: (count) => output.transferred(t("writing", { file }), count),
  });
  output.result({ file, format, bytes, revisions, warnings }, [t("wroteTable", { file, bytes: size(bytes) })]);
  for (const warning of warnings ?? []) output.note(warning);
}

export function definitionOf(
  where: string,
  { columns = "GlobalId,class,Name", sort, group, units }: Pick<QueryOptions, "columns" | "sort" | "group" | "units">,
): TableDefinition {
  const paths = { columns: pathsIn(columns), sort: sort && pathsIn(sort), groupBy: group && pathsIn(group) };
  const { data, error } = tableDefinition.safeParse({ where, ...paths, units });
  if (data) return data;
  const [{ path, message }] = error.issues;
  const place = path[0] === "where" ? t("theQuery") : `--${String(path[0]).replace("By", "")}`;
  throw new UsageError(`${place}: ${translated(message)}.`);
}

/** A comma in a quoted name or in a pattern is part of its path. */
function pathsIn(list: string): string[] {
  const paths = list.match(/(?:"(?:\\.|[^"\\])*"|(?<=^|[,.\s-])\/[^/]*\/|[^,])+/g) ?? [];
  return paths.map((path) => path.trim());
}

function formatOf(file: string): TableFormat {
  const { data } = tableFormat.safeParse(extname(file).slice(1).toLowerCase());
  if (data) return data;
  throw new UsageError(t("tableExtension", { file }));
}

/** Without a token, a name such as a file has is one, so that a misspelt path is reported as that. */
function isFile(name: string, { project, token }: QueryOptions): boolean {
  if (project) return false;
  return statSync(name, { throwIfNoEntry: false })?.isFile() || (!token && /\.(ifc\w*|gz|zip|xml)$/i.test(name));
}

export function remoteTable(
  remote: Remote,
  method: string,
  path: string,
  sending: { body?: string; query?: Record<string, string | undefined> } = {},
): TableSource {
  return {
    table: () => remote.json(method, path, sending),
    async file(format) {
      const stream = await remote.open(method, path, { ...sending, query: { ...sending.query, format } });
      const header = (name: string) => (stream.headers[name] ? JSON.parse(String(stream.headers[name])) : undefined);
      return { stream, revisions: header("ifcsync-revisions"), warnings: header("ifcsync-warnings") };
    },
  };
}

function localTable(file: string, request: TableRequest, { at, maxUpload, encoding }: QueryOptions): TableSource {
  if (at !== undefined) throw new UsageError(t("atNeedsModel", { file }));
  const table = async (): Promise<Table> =>
    (await import("../../files/file-table.ts")).tableOfFile(file, request, maxUpload ?? MAX_FILE_BYTES, encoding);
  return {
    table,
    async file(format) {
      const made = await table();
      const { tableFile } = await import("#formats");
      const units = request.units ?? (Object.keys(made.revisions).length > 1 ? "si" : "model");
      return { stream: Readable.from(await tableFile(made, format, { units })), warnings: made.warnings };
    },
  };
}

import type { FastifyReply } from "fastify";
import { z } from "zod";
import { asBuffer } from "#formats";
import { say } from "#messages/projects";
import {
  type FlatTableName,
  type FlatTableQuery,
  flatTable,
  MAX_FLAT_ROWS,
  MAX_TABLE_CELLS,
  ProblemError,
  problemError,
  type TableFormat,
  type TableRequest,
  table,
} from "#protocol";
import { type ModelEntry, type ServiceStore, streamOfDownload, type TableDownload } from "#store";
import { attachment, fileName } from "../../http/download-name.ts";
import { fileContent } from "../../http/file-content.ts";
import type { TableScope } from "./table-scope.ts";

const MAX_WARNINGS_HEADER = 1500;
const MEDIA_TYPES: Record<TableFormat, string> = {
  json: "application/json; charset=utf-8",
  csv: "text/csv; charset=utf-8",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  parquet: "application/vnd.apache.parquet",
};

const files = (...formats: TableFormat[]) =>
  Object.fromEntries(formats.map((format) => [MEDIA_TYPES[format].split(";")[0], fileContent]));

const answers = (json: z.ZodType, ...formats: TableFormat[]) => ({
  200: { description: "The table", content: { "application/json": { schema: json }, ...files(...formats) } },
});

export const TABLE_ANSWERS = answers(table, "csv", "xlsx", "parquet");
export const FLAT_TABLE_ANSWERS = answers(flatTable, "csv", "parquet");

/** Each model reads its own rows. The first one's thread joins, orders and encodes them. */
export async function sendTable(
  store: ServiceStore,
  reply: FastifyReply,
  scope: TableScope,
  request: TableRequest,
  format: TableFormat,
): Promise<FastifyReply> {
  const { title, isProject } = scope;
  if (request.since !== undefined && (isProject || format !== "json" || request.at !== undefined)) {
    throw problemError("bad-request", say("sinceForOneModel"));
  }
  const [first, ...rest] = modelsIn(scope);
  const { units = isProject ? "si" : "model" } = request;
  const others = [];
  let room = MAX_TABLE_CELLS;
  for (const { id, name } of rest) {
    const part = await about(scope, name, store.models.handle(id).call("tablePart", name, request, room));
    room -= part.keys.length * part.columns.length;
    others.push(part);
  }
  const modelIds = Object.fromEntries(scope.models.map(({ name, id }) => [name, scope.branch ?? id]));
  const file = store.models
    .handle(first.id, scope.branch)
    .call("table", first.name, { ...request, units }, { format, title, modelIds, isProject, others, room });
  return send(reply, await about(scope, first.name, file), format, title);
}

export async function sendFlatTable(
  store: ServiceStore,
  reply: FastifyReply,
  scope: TableScope,
  table: FlatTableName,
  { format, at, since }: FlatTableQuery,
): Promise<FastifyReply> {
  const known = scope.isProject && since?.startsWith("{") ? revisionsIn(since) : undefined;
  const [first, ...rest] = modelsIn(scope);
  const requestFor = (model: string) => ({ model, table, at, since: known ? known.get(model)?.toString() : since });
  const others = [];
  let room = MAX_FLAT_ROWS;
  for (const { id, name } of rest) {
    const part = await about(scope, name, store.models.handle(id).call("flatTablePart", requestFor(name), room));
    room -= part.rows.length;
    others.push(part);
  }
  const gone = [...(known?.keys() ?? [])].filter((name) => !scope.models.some((model) => model.name === name));
  const file = store.models
    .handle(first.id, scope.branch)
    .call("flatTable", requestFor(first.name), { format, others, gone, room });
  return send(reply, await about(scope, first.name, file), format, `${scope.title} ${table}`);
}

function modelsIn({ models, title }: TableScope): readonly ModelEntry[] {
  if (models.length > 0) return models;
  throw problemError("not-found", say("noModelsForTable", { title: JSON.stringify(title) }));
}

function revisionsIn(since: string): Map<string, number> {
  try {
    return new Map(z.array(z.tuple([z.string(), z.int().positive()])).parse(Object.entries(JSON.parse(since))));
  } catch {
    throw problemError("bad-request", say("badSince", { example: '{"Tower":12}' }));
  }
}

/** In a project, a refusal says which model it is from. */
async function about<Result>({ isProject }: TableScope, model: string, call: Promise<Result>): Promise<Result> {
  try {
    return await call;
  } catch (error) {
    if (!isProject || !(error instanceof ProblemError)) throw error;
    throw new ProblemError({ ...error.problem, detail: `${model}: ${error.problem.detail}` });
  }
}

function send(reply: FastifyReply, file: TableDownload, format: TableFormat, title: string): FastifyReply {
  const numbers = Object.values(file.revisions);
  if (numbers.length === 1) reply.header("ifcsync-revision", numbers[0]);
  if (format !== "json") {
    reply.header("content-disposition", attachment(`${fileName(title)}.${format}`));
    reply.header("ifcsync-revisions", headerJson(file.revisions));
    if (file.warnings) reply.header("ifcsync-warnings", headerJson(fewOf(file.warnings)));
  }
  return reply.type(MEDIA_TYPES[format]).send("bytes" in file ? asBuffer(file.bytes) : streamOfDownload(file));
}

/** Proxies refuse an answer with more than a few kB of headers. */
function fewOf(warnings: readonly string[]): string[] {
  const kept = warnings.filter((_, at) => headerJson(warnings.slice(0, at + 1)).length <= MAX_WARNINGS_HEADER);
  const more = warnings.length - kept.length;
  return more > 0 ? [...kept, say("moreWarnings", { more })] : kept;
}

/** A header holds only ASCII. */
function headerJson(value: unknown): string {
  return JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

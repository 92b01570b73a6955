import { atOnce } from "#formats";
import { MAX_TABLE_CELLS, type Table, type TableRequest } from "#protocol";
import { buildTable, parseTable, QueryIndex, type TablePart, TableReader } from "#query";
import { checkFile } from "#validation";
import { modelNameOf, openModel, readModelFile } from "./model-file.ts";

/** A package of several models is read as a project is. */
export async function tableOfFile(
  file: string,
  request: TableRequest,
  maxBytes: number,
  encoding?: string,
): Promise<Table> {
  // A mistake in the syntax need not wait for a large file.
  parseTable(request);
  const input = await readModelFile(file, maxBytes, encoding);
  const models = "models" in input ? input.models : [{ ...input, path: file, encoding: undefined }];
  const table = parseTable(request, { anySchema: models.length > 1 });
  const parts: TablePart[] = [];
  let room = MAX_TABLE_CELLS;
  for (const model of models) {
    const state = await openModel(file, model.bytes, encoding ?? model.encoding);
    const findings = table.query.needs.findings ? checkFile(state) : undefined;
    const reader = new TableReader(new QueryIndex(state), table, { findings }, room);
    atOnce(reader.readAll());
    const part = reader.finish(modelNameOf(model.path));
    room -= part.keys.length * part.columns.length;
    parts.push(part);
  }
  return buildTable(parts, { ...request, units: request.units ?? (models.length > 1 ? "si" : "model") });
}

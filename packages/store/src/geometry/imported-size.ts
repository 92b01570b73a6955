import type { Log } from "#log";
import { unseal } from "../chain/entry.ts";
import { MODEL_KINDS, type ModelRecord, streamOf } from "../commits/model-record.ts";

/** The bytes of the file that a model began with, without loading it. */
export async function importedSize(log: Log, id: string): Promise<number> {
  for await (const entry of log.read(streamOf(id), 1, 1)) {
    const [{ record }] = unseal<ModelRecord>(entry, MODEL_KINDS);
    if (record.kind === "import") return record.file.size;
  }
  return 0;
}

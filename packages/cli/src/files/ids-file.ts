import { readFile, stat } from "node:fs/promises";
import { MAX_IDS_BYTES } from "#protocol";
import { UsageError } from "../failure.ts";
import { t } from "../texts/files.ts";
import { aboutFile } from "./model-file.ts";

export async function readIdsFile(file: string): Promise<Buffer> {
  try {
    const { size } = await stat(file);
    if (size > MAX_IDS_BYTES) throw new UsageError(t("idsTooLarge", { size, maxIdsBytes: MAX_IDS_BYTES }));
    return await readFile(file);
  } catch (error) {
    throw aboutFile(file, error);
  }
}

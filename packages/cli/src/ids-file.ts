import { readFile, stat } from "node:fs/promises";
import { MAX_IDS_BYTES } from "#protocol";
import { UsageError } from "./failure.ts";
import { aboutFile } from "./model-file.ts";

export async function readIdsFile(file: string): Promise<Buffer> {
  try {
    const { size } = await stat(file);
    if (size > MAX_IDS_BYTES) throw new UsageError(`It has ${size} bytes, and the limit is ${MAX_IDS_BYTES}.`);
    return await readFile(file);
  } catch (error) {
    throw aboutFile(file, error);
  }
}

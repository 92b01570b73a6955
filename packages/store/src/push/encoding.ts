import { inSlices, readStepInSteps, type StepFile } from "#formats";
import { streamOf } from "../commits/model-record.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { linesOf, sourceLine } from "./base.ts";

/** The files whose encoding a pushed file is likely to have: its source's last, then the imported one. */
export async function earlierFiles(
  store: ModelHost,
  model: LiveModel,
  source: string | undefined,
): Promise<StepFile[]> {
  const imported = model.state.file;
  const files = imported.rawTextSample() === undefined ? [] : [imported];
  if (source === undefined) return files;
  await Promise.all([store.catalog.refresh(), model.catchUp()]);
  const last = linesOf(store, model, model.state).find(({ line }) => line === sourceLine(source));
  // Where all is UTF-8 there is nothing to learn from reading a whole file.
  if ([last ?? imported, imported].every(({ encoding }) => encoding === "utf-8")) return files;
  if (!last) {
    const importedFrom = (await store.importedFile(model.id))?.source;
    return importedFrom && sourceLine(importedFrom) === sourceLine(source) ? [imported] : files;
  }
  const bytes = await store.environment.log.getBlob(streamOf(model.id), last.hash);
  return [await inSlices(readStepInSteps(bytes, { encoding: last.encoding })), ...files];
}

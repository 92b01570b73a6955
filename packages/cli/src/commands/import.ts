import { open } from "node:fs/promises";
import type { ModelSummary } from "#protocol";
import { cannot, hasProblem, UsageError } from "../failure.ts";
import { aboutFile, modelNameOf } from "../model-file.ts";
import type { Output } from "../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../remote.ts";

interface ImportOptions extends RemoteOptions {
  readonly model?: string;
  readonly project?: string;
  readonly source?: string;
  readonly encoding?: string;
}

export async function importFile(file: string, options: ImportOptions, output: Output): Promise<void> {
  const remote = new Remote(options);
  const path = modelPath(options.model ?? modelNameOf(file));
  const handle = await open(file).catch((error) => Promise.reject(cannot(`read ${file}`, error)));
  try {
    const stats = await handle.stat();
    if (stats.isDirectory()) throw new UsageError(`Cannot read ${file}: it is a folder.`);
    const length = stats.isFile() ? stats.size : undefined;
    const body = handle.createReadStream({ highWaterMark: 1 << 20 });
    // Paused, so that counting does not start the flow before the request takes it.
    body.pause().on("data", () => output.transferred(`Sending ${file}`, body.bytesRead, length));
    body.on("end", () => output.progress(`Importing ${file}`));
    const query = { project: options.project, source: options.source, encoding: options.encoding };
    const model = await remote.json<ModelSummary>("PUT", path, { query, body, length });
    output.result(model, [`Imported ${file} as the model ${model.model} (${model.schema}).`]);
  } catch (error) {
    throw hasProblem(error) && error.problem.code === "unreadable-file" ? aboutFile(file, error) : error;
  } finally {
    await handle.close();
  }
}

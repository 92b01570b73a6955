import type { ModelSummary } from "#protocol";
import { modelNameOf } from "../model-file.ts";
import type { Output } from "../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../remote.ts";
import { upload } from "../upload.ts";

interface ImportOptions extends RemoteOptions {
  readonly model?: string;
  readonly project?: string;
  readonly source?: string;
  readonly encoding?: string;
}

export async function importFile(file: string, options: ImportOptions, output: Output): Promise<void> {
  const remote = new Remote(options);
  const path = modelPath(options.model ?? modelNameOf(file));
  const query = { project: options.project, source: options.source, encoding: options.encoding };
  const model = await upload(file, "Importing", output, (content) =>
    remote.json<ModelSummary>("PUT", path, { query, ...content }),
  );
  output.result(model, [`Imported ${file} as the model ${model.model} (${model.schema}).`]);
}

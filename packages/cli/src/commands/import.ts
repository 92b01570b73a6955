import type { ImportedModel } from "#protocol";
import { modelNameOf } from "../model-file.ts";
import { type Output, plural } from "../output.ts";
import { describePackageFindings } from "../package-report.ts";
import { modelPath, Remote, type RemoteOptions } from "../remote.ts";
import { uploadWithRetries } from "../upload.ts";

interface ImportOptions extends RemoteOptions {
  readonly model?: string;
  readonly project?: string;
  readonly source?: string;
  readonly encoding?: string;
  readonly prefix?: string;
  readonly acceptErrors?: boolean;
}

export async function importFile(file: string, options: ImportOptions, output: Output): Promise<void> {
  const remote = new Remote(options);
  const path = modelPath(options.model ?? modelNameOf(file));
  const { project, source, encoding, prefix } = options;
  const query = { project, source, encoding, prefix, acceptErrors: options.acceptErrors ? "true" : undefined };
  const model = await uploadWithRetries(file, "Importing", output, (content) =>
    remote.json<ImportedModel>("PUT", path, { query, ...content }),
  );
  const lines = model.package?.models.map(
    (each) =>
      `Imported the model ${each.model} (${each.schema}) and ${plural(each.attachments, "attachment")} from ${file}.`,
  );
  output.result(model, [
    ...(lines ?? [`Imported ${file} as the model ${model.model} (${model.schema}).`]),
    ...(model.warnings ?? []),
    ...(model.encoding && encoding === undefined
      ? ["If that looks wrong, import the file again with --encoding."]
      : []),
    ...describePackageFindings(model.findings),
  ]);
  if (options.model !== undefined && (model.package?.models.length ?? 1) > 1) {
    output.note("--model named no model: those of a package of several keep their own names, after any --prefix.");
  }
}

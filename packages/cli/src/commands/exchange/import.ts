import type { ImportedModel } from "#protocol";
import { modelNameOf } from "../../files/model-file.ts";
import type { Output } from "../../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { uploadWithRetries } from "../../remote/upload.ts";
import { describePackageFindings } from "../../reports/packages.ts";
import { t } from "../../texts/files.ts";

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
  const model = await uploadWithRetries(file, t("importing"), output, (content) =>
    remote.json<ImportedModel>("PUT", path, { query, ...content }),
  );
  const lines = model.package?.models.map((each) =>
    t("importedFromPackage", { model: each.model, schema: each.schema, attachments: each.attachments, file }),
  );
  output.result(model, [
    ...(lines ?? [t("imported", { file, model: model.model, schema: model.schema })]),
    ...(model.warnings ?? []),
    ...(model.encoding && encoding === undefined ? [t("importWithEncoding")] : []),
    ...describePackageFindings(model.findings),
  ]);
  if (options.model !== undefined && (model.package?.models.length ?? 1) > 1) {
    output.note(t("modelNamedNone"));
  }
}

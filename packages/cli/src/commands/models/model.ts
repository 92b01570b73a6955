import type { ModelPatch, ModelSummary } from "#protocol";
import type { Output } from "../../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { table } from "../../reports/text-table.ts";
import { t } from "../../texts/files.ts";
import { headings } from "../../texts/headings.ts";
import { term } from "../../texts/terms.ts";

export async function listModels(options: RemoteOptions & { project?: string }, output: Output): Promise<void> {
  const models = await new Remote(options, output).list<ModelSummary>("models", { project: options.project });
  output.result({ models }, models.length > 0 ? modelTable(models) : [t("noModels")]);
}

export async function updateModel(
  name: string,
  patch: ModelPatch,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  const model = await new Remote(options).json<ModelSummary>("PATCH", modelPath(name), { body: JSON.stringify(patch) });
  output.result(model, modelTable([model]));
}

export async function deleteModel(name: string, options: RemoteOptions, output: Output): Promise<void> {
  await new Remote(options).delete(modelPath(name));
  output.result({ model: name, deleted: true }, [t("modelDeleted", { name })]);
}

function modelTable(models: readonly ModelSummary[]): string[] {
  return table([
    headings("MODEL", "PROJECT", "SCHEMA", "REVISION", "STATE"),
    ...models.map(({ model, project, schema, revision, archived }) => [
      model,
      project ?? "-",
      schema,
      String(revision),
      term(archived ? "archived" : "active"),
    ]),
  ]);
}

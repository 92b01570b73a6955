import type { ModelOffset } from "#protocol";
import type { Output } from "../../output.ts";
import { projectPath, Remote, type RemoteOptions, segment } from "../../remote/remote.ts";
import { table } from "../../reports/text-table.ts";
import { headings } from "../../texts/headings.ts";
import { t } from "../../texts/issues.ts";

const offsetPath = (project: string, model: string): string => `${projectPath(project)}/offsets/${segment(model)}`;

export async function setOffset(
  project: string,
  model: string,
  options: RemoteOptions & ModelOffset,
  output: Output,
): Promise<void> {
  const { by, rotation } = options;
  const body = JSON.stringify({ by, rotation });
  const saved = await new Remote(options).json("PUT", offsetPath(project, model), { body });
  output.result(saved, [
    t("offsetIs", { model, by: by.join(", "), turned: rotation ? t("offsetTurned", { rotation }) : "" }),
  ]);
}

export async function listOffsets(project: string, options: RemoteOptions, output: Output): Promise<void> {
  const path = `${projectPath(project)}/offsets`;
  const { offsets } = await new Remote(options).json<{ offsets: Record<string, ModelOffset> }>("GET", path);
  const rows = Object.entries(offsets).map(([model, { by, rotation = 0 }]) => [
    model,
    ...[...by, rotation].map(String),
  ]);
  output.result({ offsets }, table([headings("MODEL", "X", "Y", "Z", "ROTATION"), ...rows]));
}

export async function removeOffset(
  project: string,
  model: string,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  await new Remote(options).delete(offsetPath(project, model));
  output.result({ removed: model }, [t("noOffset", { model })]);
}

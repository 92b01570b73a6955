import { UsageError } from "../../failure.ts";
import type { Output } from "../../output.ts";
import { download } from "../../remote/download.ts";
import { modelPath, projectPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { t } from "../../texts/findings.ts";

interface ReportOptions extends RemoteOptions {
  readonly output: string;
  readonly model?: boolean;
  readonly at?: string;
  readonly since?: string;
}

export async function writeReport(name: string, options: ReportOptions, output: Output): Promise<void> {
  const { output: file, at, since } = options;
  const format = /\.(html|xlsx|json)$/i.exec(file)?.[1].toLowerCase();
  if (!format) throw new UsageError(t("reportExtension", { file }));
  const path = `${options.model ? modelPath(name) : projectPath(name)}/findings/report`;
  const response = await new Remote(options, output).open("GET", path, { query: { at, since, format } });
  const { bytes } = await download(response, file, { progress: () => output.progress(t("writing", { file })) });
  output.result({ file, bytes }, [t("wrote", { file })]);
}

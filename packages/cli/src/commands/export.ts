import { download } from "../download.ts";
import { UsageError } from "../failure.ts";
import { formatOf, reportNoXmlForm } from "../file-format.ts";
import { type Output, size } from "../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../remote.ts";

interface ExportOptions extends RemoteOptions {
  readonly output: string;
  readonly at?: string;
  readonly since?: string;
  readonly deleted?: boolean;
}

export async function exportModel(model: string, options: ExportOptions, output: Output): Promise<void> {
  const file = options.output;
  const format = formatOf(file);
  const { at, since, deleted } = options;
  if (deleted && since === undefined) throw new UsageError("--deleted needs --since, to say since when.");
  const query = { format, at, since, deleted: deleted ? "true" : undefined };
  const response = await new Remote(options).open("GET", `${modelPath(model)}/export`, { query });
  const total = Number(response.headers["content-length"]);
  const revision = Number(response.headers["ifcsync-revision"]);
  const { bytes } = await download(response, file, {
    progress: (received) => output.transferred(`Receiving ${model}`, received, total),
  });
  const noXmlForm = await reportNoXmlForm(file, output);
  output.result({ model, revision, file, format, bytes, noXmlForm }, [
    `Exported revision ${revision} of ${model} to ${file} (${size(bytes)}).`,
  ]);
}

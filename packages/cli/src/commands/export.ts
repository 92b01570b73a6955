import { extname } from "node:path";
import { download } from "../download.ts";
import { UsageError } from "../failure.ts";
import { type Output, size } from "../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../remote.ts";

const FORMATS = ["ifc", "ifczip"];

interface ExportOptions extends RemoteOptions {
  readonly output: string;
  readonly at?: string;
  readonly since?: string;
  readonly deleted?: boolean;
}

export async function exportModel(model: string, options: ExportOptions, output: Output): Promise<void> {
  const file = options.output;
  const format = extname(file).slice(1).toLowerCase();
  if (!FORMATS.includes(format)) {
    throw new UsageError(`The extension picks the format: ${file} must end in .${FORMATS.join(" or .")}.`);
  }
  const { at, since, deleted } = options;
  if (deleted && since === undefined) throw new UsageError("--deleted needs --since, to say since when.");
  const query = { format, at, since, deleted: deleted ? "true" : undefined };
  const response = await new Remote(options).open("GET", `${modelPath(model)}/export`, { query });
  const total = Number(response.headers["content-length"]);
  const revision = Number(response.headers["ifcsync-revision"]);
  const { bytes } = await download(response, file, {
    progress: (received) => output.transferred(`Receiving ${model}`, received, total),
  });
  output.result({ model, revision, file, format, bytes }, [
    `Exported revision ${revision} of ${model} to ${file} (${size(bytes)}).`,
  ]);
}

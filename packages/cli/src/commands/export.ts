import { extname } from "node:path";
import { download } from "../download.ts";
import { UsageError } from "../failure.ts";
import { type Output, size } from "../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../remote.ts";

const FORMATS = ["ifc", "ifczip"];

export async function exportModel(
  model: string,
  options: RemoteOptions & { readonly output: string },
  output: Output,
): Promise<void> {
  const file = options.output;
  const format = extname(file).slice(1).toLowerCase();
  if (!FORMATS.includes(format)) {
    throw new UsageError(`The extension picks the format: ${file} must end in .${FORMATS.join(" or .")}.`);
  }
  const response = await new Remote(options).open("GET", `${modelPath(model)}/export`, { query: { format } });
  const total = Number(response.headers["content-length"]);
  const revision = Number(response.headers["ifcsync-revision"]);
  const { bytes } = await download(response, file, {
    progress: (received) => output.transferred(`Receiving ${model}`, received, total),
  });
  output.result({ model, revision, file, format, bytes }, [
    `Exported revision ${revision} of ${model} to ${file} (${size(bytes)}).`,
  ]);
}

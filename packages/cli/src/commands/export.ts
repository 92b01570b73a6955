import { randomUUID } from "node:crypto";
import { createWriteStream, existsSync, rmSync } from "node:fs";
import { rename } from "node:fs/promises";
import { dirname, extname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { cannot, UsageError } from "../failure.ts";
import { type Output, size } from "../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../remote.ts";
import { beforeSignalEnds } from "../stop-signal.ts";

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

  // Written beside its place and then renamed, so that the file is whole or as it was.
  const partial = join(dirname(file), `.ifcsync-${randomUUID()}.part`);
  const removePartial = (): void => rmSync(partial, { force: true });
  const forget = beforeSignalEnds(removePartial);
  const target = createWriteStream(partial, { flags: "wx", flush: true });
  try {
    const written = pipeline(response, target);
    response.on("data", () => output.transferred(`Receiving ${model}`, target.bytesWritten, total));
    await written;
    await rename(partial, file);
  } catch (error) {
    if (!target.closed) await new Promise<void>((resolve) => target.once("close", resolve));
    if (existsSync(partial)) removePartial();
    throw cannot(`write ${file}`, error);
  } finally {
    forget();
  }
  const bytes = target.bytesWritten;
  output.result({ model, revision, file, format, bytes }, [
    `Exported revision ${revision} of ${model} to ${file} (${size(bytes)}).`,
  ]);
}

import { randomUUID } from "node:crypto";
import { createWriteStream, existsSync, rmSync } from "node:fs";
import { rename } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { cannot } from "../failure.ts";
import { beforeSignalEnds } from "../stop-signal.ts";
import { t } from "../texts/usage.ts";

interface DownloadOptions<Checked> {
  readonly mode?: number;
  progress(bytes: number): void;
  /** Gets the path of what was received, before that takes the file's place. */
  check?(partial: string): Promise<Checked>;
}

/** Written beside its place and then renamed, so that the file is whole or as it was. */
export async function download<Checked>(
  response: Readable,
  file: string,
  { mode, progress, check }: DownloadOptions<Checked>,
): Promise<{ bytes: number; checked?: Checked }> {
  const partial = join(dirname(file), `.ifcsync-${randomUUID()}.part`);
  const removePartial = (): void => rmSync(partial, { force: true });
  const forget = beforeSignalEnds(removePartial);
  const target = createWriteStream(partial, { flags: "wx", flush: true, mode });
  try {
    const written = pipeline(response, target);
    response.on("data", () => progress(target.bytesWritten));
    await written;
    const checked = await check?.(partial);
    await rename(partial, file);
    return { bytes: target.bytesWritten, checked };
  } catch (error) {
    if (!target.closed) await new Promise<void>((resolve) => target.once("close", resolve));
    if (existsSync(partial)) removePartial();
    throw cannot(t("writeFile", { file }), error);
  } finally {
    forget();
  }
}

import { open } from "node:fs/promises";
import type { Readable } from "node:stream";
import { cannot, hasProblem, UsageError } from "./failure.ts";
import { aboutFile } from "./model-file.ts";
import type { Output } from "./output.ts";

/** Hands `send` the file as a stream, and shows the progress. `doing` is what the server does with it. */
export async function upload<Answer>(
  file: string,
  doing: string,
  output: Output,
  send: (content: { body: Readable; length?: number }) => Promise<Answer>,
): Promise<Answer> {
  const handle = await open(file).catch((error) => Promise.reject(cannot(`read ${file}`, error)));
  try {
    const stats = await handle.stat();
    if (stats.isDirectory()) throw new UsageError(`Cannot read ${file}: it is a folder.`);
    const length = stats.isFile() ? stats.size : undefined;
    const body = handle.createReadStream({ highWaterMark: 1 << 20 });
    // Paused, so that counting does not start the flow before the request takes it.
    body.pause().on("data", () => output.transferred(`Sending ${file}`, body.bytesRead, length));
    body.on("end", () => output.progress(`${doing} ${file}`));
    return await send({ body, length });
  } catch (error) {
    throw hasProblem(error) && error.problem.code === "unreadable-file" ? aboutFile(file, error) : error;
  } finally {
    await handle.close();
  }
}

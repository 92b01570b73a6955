import { open, stat } from "node:fs/promises";
import type { Readable } from "node:stream";
import { setTimeout } from "node:timers/promises";
import { cannot, hasProblem, UsageError } from "../failure.ts";
import { aboutFile } from "../files/model-file.ts";
import type { Output } from "../output.ts";
import { t } from "../texts/usage.ts";

type Send<Answer> = (content: { body: Readable; length?: number }) => Promise<Answer>;

/** As `upload`, and sends the file again while the server answers that it is busy. */
export async function uploadWithRetries<Answer>(
  file: string,
  doing: string,
  output: Output,
  send: Send<Answer>,
): Promise<Answer> {
  for (let tries = 1; ; tries++) {
    try {
      return await upload(file, doing, output, send);
    } catch (error) {
      if (!hasProblem(error) || error.problem.status !== 503) throw error;
      const { secondsUntilRetry, UPLOAD_TRIES } = await import("#protocol");
      const seconds = secondsUntilRetry(error.problem, tries);
      // A pipe cannot be read twice.
      if (seconds === undefined || !(await stat(file)).isFile()) throw error;
      const next = t("nextTry", { seconds: Math.ceil(seconds), tries: tries + 1, uploadTries: UPLOAD_TRIES });
      output.note(t("serverBusy", { next, detail: error.problem.detail }));
      output.progress(t("waitingToResend", { file }));
      await setTimeout(seconds * 1000);
    }
  }
}

/** Hands `send` the file as a stream, and shows the progress. `doing` is what the server does with it. */
export async function upload<Answer>(file: string, doing: string, output: Output, send: Send<Answer>): Promise<Answer> {
  const handle = await open(file).catch((error) => Promise.reject(cannot(t("readFile", { file }), error)));
  try {
    const stats = await handle.stat();
    if (stats.isDirectory()) throw new UsageError(t("uploadIsFolder", { file }));
    const length = stats.isFile() ? stats.size : undefined;
    const body = handle.createReadStream({ highWaterMark: 1 << 20 });
    // Paused, so that counting does not start the flow before the request takes it.
    body.pause().on("data", () => output.transferred(t("sending", { file }), body.bytesRead, length));
    body.on("end", () => output.progress(`${doing} ${file}`));
    return await send({ body, length });
  } catch (error) {
    throw hasProblem(error) && error.problem.code === "unreadable-file" ? aboutFile(file, error) : error;
  } finally {
    await handle.close();
  }
}

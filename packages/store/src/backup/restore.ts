import type { Log } from "#log";
import { say } from "#messages/recovery";
import { problemError } from "#protocol";
import type { BackupItem } from "./backup-file.ts";

/** This stream exists from a restore's first write to its last. Each attempt adds an entry to it. */
const MARK = "restoring";

/** Into a log that is empty, or that holds only what an interrupted restore left. */
export async function restoreBackup(log: Log, items: AsyncIterable<BackupItem>): Promise<void> {
  const streams = await log.streams();
  if (streams.length > 0 && !streams.includes(MARK)) {
    throw problemError("exists", say("targetNotEmpty"));
  }
  // A damaged log may have lost the removal of its mark, and must not be cleared for that. This throws if it is one.
  for (const stream of streams) await log.last(stream);
  await log.create(MARK);
  const attempt = (await log.last(MARK)) + 1;
  await log.append(MARK, Buffer.from("begun\n"), attempt - 1);
  for (const stream of streams) if (stream !== MARK) await log.remove(stream);

  for await (const item of items) {
    if (item.kind === "entry") await log.append(item.stream, item.data, item.position - 1);
    else if (item.kind === "blob") await log.putBlob(item.stream, item.data);
    else if (item.kind === "stream") await log.create(item.stream);
    else await log.remove(item.stream);
  }
  if ((await log.last(MARK)) !== attempt) throw problemError("conflict", say("targetTaken"));
  await log.remove(MARK);
}

export async function checkNotRestoring(log: Log): Promise<void> {
  if (!(await log.streams()).includes(MARK)) return;
  throw problemError("unavailable", say("restoreUnfinished"));
}

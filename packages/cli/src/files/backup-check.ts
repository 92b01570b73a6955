import { createReadStream } from "node:fs";
import { type BackupItem, readBackup } from "#store";
import type { Output } from "../output.ts";
import { t } from "../texts/administration.ts";

export interface BackupSummary {
  readonly streams: number;
  readonly entries: number;
  readonly blobs: number;
}

export async function* backupIn(file: string, doing: string, output: Output): AsyncGenerator<BackupItem> {
  const source = createReadStream(file, { highWaterMark: 1 << 20 });
  for await (const item of readBackup(source)) {
    output.transferred(doing, source.bytesRead);
    yield item;
  }
}

/** Reads the file to its end, and throws unless it is whole. */
export async function checkBackup(file: string, output: Output): Promise<BackupSummary> {
  const counts = new Map<string, { entry: number; blob: number }>();
  for await (const { kind, stream } of backupIn(file, t("checkingBackup"), output)) {
    const count = counts.get(stream) ?? { entry: 0, blob: 0 };
    counts.set(stream, count);
    if (kind === "drop") counts.delete(stream);
    else if (kind !== "stream") count[kind]++;
  }
  const total = (kind: "entry" | "blob"): number => [...counts.values()].reduce((sum, count) => sum + count[kind], 0);
  return { streams: counts.size, entries: total("entry"), blobs: total("blob") };
}

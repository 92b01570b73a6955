import { readdir, stat } from "node:fs/promises";
import { problemError } from "#protocol";
import { restoreBackup } from "#store";
import { cannot, UsageError } from "../../failure.ts";
import { type BackupSummary, backupIn, checkBackup } from "../../files/backup-check.ts";
import type { Output } from "../../output.ts";
import { type BackendOptions, openBackend } from "../../serving/backend.ts";
import { t } from "../../texts/administration.ts";

/** What a new disk or a file manager leaves in a folder, and what a log has before it is marked as one. */
const HARMLESS = ["lost+found", ".DS_Store", "log", "streams", "ends"];

export async function restore(file: string, options: BackendOptions, output: Output): Promise<void> {
  if (!options.nats) await checkFolder(options.data);
  const summary = await checkFile(file, output).catch((error: unknown) => {
    throw cannot(t("readFile", { file }), error);
  });
  const backend = await openBackend(options);
  try {
    await restoreBackup(backend.log, backupIn(file, t("restoring"), output));
  } finally {
    await backend.close();
  }
  const target = backend.nats ? "NATS" : options.data;
  output.result({ file, ...summary }, [t("restored", { file, target })]);
}

async function checkFile(file: string, output: Output): Promise<BackupSummary> {
  if ((await stat(file)).isFIFO()) throw new UsageError(t("backupIsPipe", { file }));
  return checkBackup(file, output);
}

/** Whether a data folder is empty is for its log to say. */
async function checkFolder(folder: string): Promise<void> {
  const names = await readdir(folder).catch((): string[] => []);
  const foreign = names.includes("format.json") ? undefined : names.find((name) => !HARMLESS.includes(name));
  if (foreign !== undefined) throw problemError("exists", t("targetNotEmpty", { folder, foreign }));
}

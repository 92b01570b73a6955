import { readdir, readFile } from "node:fs/promises";
import { type RecoveryStep, recoverLog } from "#store";
import { cannot, EXIT_REFUSED, UsageError } from "../../failure.ts";
import { backupIn, checkBackup } from "../../files/backup-check.ts";
import type { Output } from "../../output.ts";
import { type BackendOptions, openBackend } from "../../serving/backend.ts";
import { t } from "../../texts/administration.ts";
import { withTranslations } from "../../texts/language.ts";

interface RecoverOptions extends BackendOptions {
  readonly backup?: string;
  readonly acceptLoss?: boolean;
}

const OF_A_DATA_FOLDER = ["format.json", "log", "streams"];

/** Resolves with the exit code. */
export async function recover(paths: readonly string[], options: RecoverOptions, output: Output): Promise<number> {
  const { data, nats, backup, acceptLoss } = options;
  const unreadable = (path: string) => (error: unknown) => Promise.reject(cannot(t("readPath", { path }), error));
  if (nats === undefined) {
    const names = await readdir(data).catch(unreadable(data));
    if (!OF_A_DATA_FOLDER.some((name) => names.includes(name))) throw new UsageError(t("notDataFolder", { data }));
  }
  const files = new Map<string, Uint8Array>();
  for (const path of paths) files.set(path, await readFile(path).catch(unreadable(path)));
  if (backup !== undefined) await checkBackup(backup, output).catch(unreadable(backup));

  const backend = await openBackend(options);
  const items = backup === undefined ? undefined : backupIn(backup, t("readingBackup"), output);
  const steps = withTranslations(
    await recoverLog(backend.log, { acceptLoss, files, backup: items }).finally(backend.close),
  );
  const ok = !steps.some(({ outcome }) => outcome === "refused" || outcome === "damaged");
  const lines = steps.map(({ model, detail }) => (model === undefined ? detail : `${model}: ${detail}`));
  output.result({ ok, steps }, [...lines, conclusion(steps)]);
  return ok ? 0 : EXIT_REFUSED;
}

function conclusion(steps: readonly RecoveryStep[]): string {
  const outcomes = new Set(steps.map(({ outcome }) => outcome));
  if (outcomes.has("refused")) {
    return t("nothingGivenUp");
  }
  if (outcomes.has("damaged")) return t("damageLeft");
  return t("noDamage");
}

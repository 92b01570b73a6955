import { randomBytes } from "node:crypto";
import { hashOf, type Log } from "#log";
import { say } from "#messages/recovery";
import { AUDIT_STREAM, AuditWriter } from "../audit/audit.ts";
import type { BackupItem } from "../backup/backup-file.ts";
import { checkNotRestoring } from "../backup/restore.ts";
import { Catalog } from "../catalog/catalog.ts";
import { CONTROL_STREAM } from "../catalog/control-record.ts";
import type { Environment } from "../environment.ts";
import { recoverControl } from "./control.ts";
import { recoverDeliveries } from "./deliveries.ts";
import { putBackFromBackup } from "./from-backup.ts";
import { recoverModel } from "./model.ts";
import { recoverProjects } from "./projects.ts";
import { recoverRecords } from "./records.ts";
import type { RecoveryStep } from "./step.ts";

export interface RecoveryOptions {
  /** Go on without what cannot be put back. Otherwise only what loses nothing is done. */
  readonly acceptLoss?: boolean;
  readonly backup?: AsyncIterable<BackupItem>;
  /** Copies of imported, pushed or attached files, by the names that the user knows them by. */
  readonly files?: ReadonlyMap<string, Uint8Array>;
}

/** Makes a damaged log fit to serve, while no server runs on it. It can be interrupted, and run again. */
export async function recoverLog(log: Log, options: RecoveryOptions = {}): Promise<RecoveryStep[]> {
  const { acceptLoss = false, backup } = options;
  const environment: Environment = { log, clock: () => new Date(), random: randomBytes };
  await checkNotRestoring(log);
  await log.create(CONTROL_STREAM);
  const steps: RecoveryStep[] = [];
  if (backup) {
    const detail = say("fromBackup", { n: await putBackFromBackup(log, backup) });
    steps.push({ outcome: "mended", detail });
  }
  const control = await recoverControl(environment, acceptLoss);
  steps.push(...control, ...(await recoverDeliveries(environment)));
  // Without the list, the models have no names.
  if (control[0]?.outcome !== "refused") steps.push(...(await recoverListed(environment, options)));
  if ((await log.streams()).includes(AUDIT_STREAM)) {
    steps.push(...(await recoverRecords(log, AUDIT_STREAM, say("auditRecord"), acceptLoss)));
  }

  const audit = new AuditWriter(environment);
  for (const { outcome, model, detail } of steps) {
    if (outcome !== "cut") continue;
    await audit.record({ user: null, act: "recover", detail: model === undefined ? detail : `${model}: ${detail}` });
  }
  await audit.close();
  return steps;
}

/** The models and the projects. */
async function recoverListed(environment: Environment, options: RecoveryOptions): Promise<RecoveryStep[]> {
  const { acceptLoss = false, files = new Map<string, Uint8Array>() } = options;
  const hashes = new Map<string, string>();
  for (const [name, bytes] of files) hashes.set(name, await hashOf(bytes));
  const unused = new Set(files.keys());
  const fileWith = (hash: string): Uint8Array | undefined => {
    const names = [...hashes.keys()].filter((name) => hashes.get(name) === hash);
    for (const name of names) unused.delete(name);
    return files.get(names[0]);
  };
  const steps: RecoveryStep[] = [];
  const catalog = new Catalog(environment);
  try {
    await catalog.refresh();
    for (const model of catalog.listModels()) {
      const found = await recoverModel(environment, catalog, model, { acceptLoss, fileWith });
      steps.push(...found.map((step) => ({ ...step, model: model.name })));
    }
    steps.push(...(await recoverProjects(environment, catalog, acceptLoss)));
  } finally {
    await catalog.close();
  }
  for (const name of unused) steps.push({ outcome: "unused", detail: say("notLostFile", { name }) });
  return steps;
}

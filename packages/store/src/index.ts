export * from "./attachments.ts";
export type { AuditAct } from "./audit.ts";
export { readAudit } from "./audit-reading.ts";
export { backupItems } from "./backup.ts";
export { type BackupItem, readBackup, writeBackup } from "./backup-file.ts";
export type { Motion } from "./batch.ts";
export * from "./blame.ts";
export { Catalog, type CatalogEvent, type ModelPatch, type TokenGrant } from "./catalog.ts";
export { CommitQueue, SkippedError } from "./commit-queue.ts";
export type { ModelEntry, Role, Subscription, TokenEntry } from "./control-record.ts";
export type { Deliveries } from "./deliveries.ts";
export {
  checkpointOf,
  type DeliveryAttempt,
  type DeliveryProgress,
  type DeliveryRequest,
  type DeliveryState,
  type DeliveryWish,
  KEPT_ATTEMPTS,
  keepAttempt,
  progressAt,
} from "./delivery-state.ts";
export type { Logger } from "./environment.ts";
export * from "./export.ts";
export * from "./import-file.ts";
export type { ImportRequest } from "./imports.ts";
export { LiveModel } from "./live-model.ts";
export { LOG_START, type LogPlace, LogReader } from "./log-reading.ts";
export * from "./log-search.ts";
export type { Landed, Submission } from "./model-record.ts";
export { MAX_NAME_LENGTH } from "./names.ts";
export * from "./package.ts";
export { exportAt, stateAt } from "./past.ts";
export * from "./push.ts";
export { rebuildModel } from "./rebuild.ts";
export { recoverLog } from "./recovery/recover.ts";
export type { RecoveryStep } from "./recovery/step.ts";
export { restoreBackup } from "./restore.ts";
export * from "./revert.ts";
export { nameRevision, removeRevisionName, resolveRevision, revisionNames } from "./revision-names.ts";
export type { SettingsChange } from "./settings-change.ts";
export { Store, type StoreOptions } from "./store.ts";
export { noSuchWebhook, type SubscriptionEvent } from "./subscriptions.ts";
export { verifyModel } from "./verify.ts";
export { verifyAudit } from "./verify-audit.ts";
export { verifyBackup } from "./verify-backup.ts";

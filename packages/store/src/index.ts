export type { AuditAct } from "./audit/audit.ts";
export { readAudit } from "./audit/audit-reading.ts";
export { verifyModel } from "./audit/verify.ts";
export { verifyAudit } from "./audit/verify-audit.ts";
export { backupItems } from "./backup/backup.ts";
export { type BackupItem, readBackup, writeBackup } from "./backup/backup-file.ts";
export { rebuildModel } from "./backup/rebuild.ts";
export { restoreBackup } from "./backup/restore.ts";
export { verifyBackup } from "./backup/verify-backup.ts";
export { type CommitsText, DEFLATED_FROM, type Touch, unfinishedDeflate } from "./calls/batches.ts";
export type { RuleChange } from "./calls/editing.ts";
export type { UploadImported } from "./calls/importing.ts";
export { page, pageSize } from "./calls/page.ts";
export { type Json, streamOfDownload } from "./calls/results.ts";
export type { ModelSubscription, Subscriber } from "./calls/subscription.ts";
export { checkServerFilter } from "./calls/webhook-filter.ts";
export { Catalog, type CatalogEvent, type ModelPatch, type TokenGrant } from "./catalog/catalog.ts";
export type { ModelEntry, Role, Subscription, TokenEntry } from "./catalog/control-record.ts";
export { MAX_NAME_LENGTH } from "./catalog/names.ts";
export { noSuchWebhook, type SubscriptionEvent } from "./catalog/subscriptions.ts";
export { LOG_START, type LogPlace, LogReader } from "./chain/log-reading.ts";
export type { CommitIntent } from "./commits/batch.ts";
export { CommitQueue, SkippedError } from "./commits/commit-queue.ts";
export type { StoredCommit, Submission } from "./commits/model-record.ts";
export * from "./commits/revert.ts";
export type { SettingsChange } from "./commits/settings-change.ts";
export type { Deliveries } from "./deliveries/deliveries.ts";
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
} from "./deliveries/delivery-state.ts";
export type { Logger } from "./environment.ts";
export { newId } from "./environment.ts";
export * from "./exchange/attachments.ts";
export * from "./exchange/export.ts";
export * from "./exchange/import-file.ts";
export type { ImportRequest } from "./exchange/imports.ts";
export * from "./exchange/package.ts";
export type { ModelHandle } from "./handle/models.ts";
export * from "./history/blame.ts";
export * from "./history/log-search.ts";
export { exportAt, stateAt } from "./history/past.ts";
export { nameRevision, removeRevisionName, resolveRevision, revisionNames } from "./history/revision-names.ts";
export { LiveModel } from "./models/live-model.ts";
export * from "./push/push.ts";
export { recoverLog } from "./recovery/recover.ts";
export type { RecoveryStep } from "./recovery/step.ts";
export { type ServiceStore, Store, type StoreOptions } from "./store.ts";
export { reference } from "./workers/channel.ts";
export { ranOutOfMemory } from "./workers/model-worker.ts";
export { moved } from "./workers/moved-bytes.ts";

export { readActivity } from "./activity/activity.ts";
export type { Arrival, JournalItem } from "./activity/journal.ts";
export { readProjectLog } from "./activity/project-log.ts";
export type { AuditAct } from "./audit/audit.ts";
export { readAudit } from "./audit/audit-reading.ts";
export { verifyModel } from "./audit/verify.ts";
export { verifyAudit, verifyProject } from "./audit/verify-records.ts";
export { backupItems } from "./backup/backup.ts";
export { type BackupItem, readBackup, writeBackup } from "./backup/backup-file.ts";
export { rebuildModel } from "./backup/rebuild.ts";
export { restoreBackup } from "./backup/restore.ts";
export { verifyBackup } from "./backup/verify-backup.ts";
export { closeBranch } from "./branches/close.ts";
export { createBranch } from "./branches/fork.ts";
export { branchEnded, requireBranch } from "./branches/lookup.ts";
export { type CommitsText, DEFLATED_FROM, type Touch, unfinishedDeflate } from "./calls/batches.ts";
export type { RuleChange } from "./calls/editing.ts";
export type { UploadImported } from "./calls/importing.ts";
export { page, pageSize } from "./calls/page.ts";
export { encodeJson, type Json, streamOfDownload } from "./calls/results.ts";
export type { ModelSubscription, Subscriber } from "./calls/subscription.ts";
export type { TableDownload } from "./calls/tables.ts";
export { checkProjectFilter, checkServerFilter } from "./calls/webhook-filter.ts";
export { personKey } from "./catalog/accounts.ts";
export { Catalog, type CatalogEvent, newTokenSecret, noSuchModel, type TokenGrant } from "./catalog/catalog.ts";
export type {
  AccountEntry,
  Act,
  BranchEntry,
  BranchStart,
  LinkEntry,
  MemberEntry,
  ModelEntry,
  Subscription,
  TokenEntry,
} from "./catalog/control-record.ts";
export { CONTROL_STREAM } from "./catalog/control-record.ts";
export { streamOfMeshes } from "./catalog/mesh-stream.ts";
export { nameKey } from "./catalog/names.ts";
export { isSameProject } from "./catalog/same-project.ts";
export { noSuchWebhook } from "./catalog/subscriptions.ts";
export { LOG_START, LogReader } from "./chain/log-reading.ts";
export { SkippedError } from "./commits/commit-queue.ts";
export type { Submission } from "./commits/model-record.ts";
export { streamOf } from "./commits/model-record.ts";
export { revertCommit } from "./commits/revert.ts";
export type { SettingsChange } from "./commits/settings-change.ts";
export {
  BRANCH_STEPS_LANE,
  branchLaneKey,
  checkpointOf,
  type DeliveryAttempt,
  type DeliveryProgress,
  type DeliveryRequest,
  type DeliveryState,
  type DeliveryWish,
  KEPT_ATTEMPTS,
  keepAttempt,
  laneKey,
  laneOf,
  PROJECT_LANE,
  progressAt,
} from "./deliveries/delivery-state.ts";
export type { Logger } from "./environment.ts";
export { newId } from "./environment.ts";
export { addAttachments, readAttachment, removeAttachment } from "./exchange/attachments.ts";
export { exportRevision } from "./exchange/export.ts";
export { modelToPack } from "./exchange/packing.ts";
export type { GeometryCalls, SceneRequest } from "./geometry/calls.ts";
export type { GeometryProvider } from "./geometry/geometry.ts";
export { importedSize } from "./geometry/imported-size.ts";
export type { DrawnView, PictureRequest } from "./geometry/picture-calls.ts";
export type { ModelHandle } from "./handle/models.ts";
export { blameEntity } from "./history/blame.ts";
export { LogSearch } from "./history/log-search.ts";
export { exportAt, stateAt } from "./history/past.ts";
export { nameRevision, revisionNames } from "./history/revision-names.ts";
export * from "./issues/discussion.ts";
export * from "./issues/issue-files.ts";
export * from "./issues/issue-scope.ts";
export * from "./issues/issue-writing.ts";
export { Listeners } from "./listeners.ts";
export { LiveModel } from "./models/live-model.ts";
export type { DocumentListener, DocumentMembership, Joiner, UpdateTerms } from "./open-documents/membership.ts";
export type { BranchQuestion, ClashCalls } from "./projects/clash-calls.ts";
export {
  type ClashCause,
  type ClashChange,
  type ClashDefinition,
  pairKey,
  type RecordedClash,
  type StoredClash,
} from "./projects/clash-record.ts";
export type { RecordedTest } from "./projects/clashes.ts";
export type { SavedMilestone } from "./projects/milestone-record.ts";
export {
  checkMayLeave,
  createMilestone,
  milestoneAt,
  modelsAt,
  modelsAtMilestone,
  requireMilestone,
  reviewMilestone,
  visibleMilestones,
} from "./projects/pinning.ts";
export { projectIdOf, streamOfProject } from "./projects/project-record.ts";
export type { ProjectState } from "./projects/projects.ts";
export { Projects } from "./projects/projects.ts";
export type { ProjectRule } from "./projects/rule-record.ts";
export { isRemoval } from "./projects/rules.ts";
export type { SavedSchedule } from "./projects/schedules.ts";
export { compareEdits, editsBetween } from "./push/compare-edits.ts";
export { pushFile } from "./push/push.ts";
export { recoverLog } from "./recovery/recover.ts";
export type { RecoveryStep } from "./recovery/step.ts";
export { type ServiceStore, Store, type StoreOptions } from "./store.ts";
export { TieFollower } from "./ties/tie-follower.ts";
export { recordedClashesOf } from "./ties/tied-clashes.ts";
export { Channel, type Message, reference } from "./workers/channel.ts";
export { ranOutOfMemory } from "./workers/model-worker.ts";
export { moved } from "./workers/moved-bytes.ts";
export { type LogService, remoteLog, serveLog } from "./workers/remote-log.ts";
export { yieldProcessor } from "./workers/thread-tuning.ts";

export type {
  ActivityItem,
  Approval,
  ApprovalRequest,
  Attachment,
  AuditEvent,
  BcfImport,
  Blame,
  BlamedField,
  Branch,
  BranchApproval,
  BranchConflict,
  Camera,
  Cell,
  CellFault,
  Change,
  ChangeRef,
  Clash,
  ClashEvent,
  ClashList,
  ClashTest,
  ClashTestRequest,
  Comment,
  CommentRequest,
  Commit,
  Conflict,
  DeletePreview,
  Difference,
  Entity,
  EntityRights,
  Finding,
  FindingGroup,
  FindingsReport,
  Grant,
  IdentityMatch,
  ImportedModel,
  Inbox,
  Invitation,
  Issue,
  IssueChanges,
  IssueList,
  IssuePatch,
  IssueRequest,
  IssueSettings,
  IssueSummary,
  IssuesQuery,
  JsonValue,
  Lock,
  LockFilter,
  LogContext,
  LostValue,
  MatchDecision,
  Member,
  MemberList,
  MemberRequest,
  MergeRequest,
  Milestone,
  MilestoneRequest,
  ModelOffset,
  ModelRights,
  NamedRevision,
  NewLink,
  NewWebhook,
  Op,
  Owner,
  Path,
  Peer,
  Policy,
  Problem,
  ProjectDiff,
  ProjectEvent,
  ProjectGroup,
  ProjectGroupList,
  ProjectRules,
  ProjectSummary,
  PushReport,
  Resolution,
  Review,
  ReviewedChange,
  Schedule,
  ScheduleRequest,
  SheetCommit,
  SheetReport,
  SourceDifferences,
  Table,
  TableRow,
  UpdateRequest,
  Verification,
  View,
  Viewpoint,
  ViewpointRequest,
  Waiver,
  WaiverRequest,
  Webhook,
  WebhookAttempt,
  WebhookFilter,
  WebhookPatch,
  WebhookReceipt,
  WebhookRequest,
} from "#protocol";
export { ProblemError } from "#protocol";
export type { PendingAction } from "./actions.ts";
export type { ProjectLogFilter } from "./activity.ts";
export type { AttachOptions } from "./attachments.ts";
export {
  type BranchApprovalOptions,
  type Branches,
  type BranchOptions,
  branches,
  type ReviewOptions,
} from "./branches.ts";
export type { ClashFilter } from "./clashes.ts";
export { connect } from "./client.ts";
export type { ConnectOptions } from "./connect-options.ts";
export { type Edit, EditError } from "./edit.ts";
export type { ClientEvents, ConnectionState } from "./events.ts";
export type { BcfOptions, FindingOptions, ReportOptions } from "./findings.ts";
export type { AuditFilter, LogFilter } from "./history.ts";
export { inbox } from "./issues.ts";
export type { EditStorage, KeptEdit } from "./kept-edits.ts";
export type { LockOptions } from "./locks.ts";
export { exportProject, type ImportOptions, importFile, type PackageOptions } from "./packages.ts";
export { type Project, type ProjectOptions, project } from "./project.ts";
export type { PushOptions } from "./push.ts";
export type { ExportOptions, Revision } from "./revisions.ts";
export type { Page, Query } from "./search.ts";
export type { SheetOptions, TableFileFormat, TableOptions } from "./tables.ts";
export type { Transport } from "./transport.ts";
export type {
  Client,
  EditOptions,
  RetryOptions,
} from "./types.ts";
export type { RevertOptions, UndoOptions } from "./undo.ts";
export { type VerifyOptions, verify } from "./verify.ts";
export { type Webhooks, webhooks } from "./webhooks.ts";

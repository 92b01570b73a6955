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
export { connect } from "./client.ts";
export type { ConnectOptions } from "./connection/connect-options.ts";
export type { Transport } from "./connection/transport.ts";
export type { PendingAction } from "./editing/actions.ts";
export { type Edit, EditError } from "./editing/edit.ts";
export type { EditStorage, KeptEdit } from "./editing/kept-edits.ts";
export type { RevertOptions, UndoOptions } from "./editing/undo.ts";
export type { ClientEvents, ConnectionState } from "./events.ts";
export type { AttachOptions } from "./models/attachments.ts";
export {
  type BranchApprovalOptions,
  type Branches,
  type BranchOptions,
  branches,
  type ReviewOptions,
} from "./models/branches.ts";
export type { BcfOptions, FindingOptions, ReportOptions } from "./models/findings.ts";
export type { AuditFilter, LogFilter } from "./models/history.ts";
export type { LockOptions } from "./models/locks.ts";
export { exportProject, type ImportOptions, importFile, type PackageOptions } from "./models/packages.ts";
export type { PushOptions } from "./models/push.ts";
export type { ExportOptions, Revision } from "./models/revisions.ts";
export type { Page, Query } from "./models/search.ts";
export type { SheetOptions, TableFileFormat, TableOptions } from "./models/tables.ts";
export { type VerifyOptions, verify } from "./models/verify.ts";
export type { ProjectLogFilter } from "./projects/activity.ts";
export type { ClashFilter } from "./projects/clashes.ts";
export { inbox } from "./projects/issues.ts";
export { type Project, type ProjectOptions, project } from "./projects/project.ts";
export type {
  Client,
  EditOptions,
  RetryOptions,
} from "./types.ts";
export { type Webhooks, webhooks } from "./webhooks.ts";

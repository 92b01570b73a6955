import type { IssueSettings } from "#protocol";
import type { IssueDocument, Stamp, StoredIssue, Topic, TopicComment, TopicFields, TopicViewpoint } from "./topic.ts";

/** Enough to tell of a record without the issue at hand. */
export type IssueName = Pick<StoredIssue, "id" | "number" | "title">;

/** The commit that made a change. `model` is an id. */
export interface IssueCause {
  readonly model: string;
  readonly revision: number;
}

interface OfIssue {
  readonly issue: IssueName;
}

/** A stored format: see docs/internals/storage.md. */
export type IssueAct =
  | (OfIssue & { readonly kind: "issue-raised"; readonly topic: Topic })
  | (OfIssue & {
      readonly kind: "issue-changed";
      readonly set: Partial<TopicFields>;
      readonly commit?: IssueCause;
      /** Who it counts as done by, where that is not the record's `by`. */
      readonly user?: string;
      /** Where another tool made the change: who did, and when. */
      readonly modified?: Stamp;
    })
  | (OfIssue & { readonly kind: "issue-deleted" })
  | (OfIssue & { readonly kind: "issue-commented" | "issue-comment-edited"; readonly comment: TopicComment })
  | (OfIssue & {
      readonly kind: "issue-viewpoint-set";
      readonly viewpoint: TopicViewpoint;
      /** The server has finished one that was there, which is no news to anyone. */
      readonly drawn?: true;
    })
  | (OfIssue & { readonly kind: "issue-comment-deleted" | "issue-viewpoint-deleted"; readonly id: string })
  | { readonly kind: "issue-document-set"; readonly document: IssueDocument }
  | { readonly kind: "issue-settings-set"; readonly settings: IssueSettings };

export type IssueRecord = IssueAct & { readonly project: string; readonly time: string; readonly by: string };

export const ISSUE_KINDS = [
  "issue-raised",
  "issue-changed",
  "issue-deleted",
  "issue-commented",
  "issue-comment-edited",
  "issue-comment-deleted",
  "issue-viewpoint-set",
  "issue-viewpoint-deleted",
  "issue-document-set",
  "issue-settings-set",
] as const;

export const isIssueAct = (act: { readonly kind: string }): act is IssueAct =>
  ISSUE_KINDS.some((kind) => kind === act.kind);

export const issueName = ({ id, number, title }: IssueName): IssueName => ({ id, number, title });

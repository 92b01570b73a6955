import { say } from "#messages/edits";
import { problemError } from "#protocol";
import type { Stamp, StoredIssue } from "./topic.ts";

/** Someone who may read the project's issues, and so raise one and comment. */
export interface IssueActor {
  readonly user: string;
  readonly role: "viewer" | "editor" | "manager";
}

export const mayChangeIssue = ({ user, role }: IssueActor, issue: StoredIssue): boolean =>
  role !== "viewer" || user === issue.created.user || user === issue.assignee;

/** Nobody puts words under another's name. */
export const mayEditComment = ({ user }: IssueActor, comment: Stamp): boolean => user === comment.user;

/** A comment or a viewpoint. */
export const mayDeletePart = ({ user, role }: IssueActor, part: Stamp): boolean =>
  role === "manager" || user === part.user;

export function requireRight(isAllowed: boolean, who: string, action: string): void {
  if (!isAllowed) throw problemError("forbidden", say("onlyMay", { Who: who, Action: action }));
}

import { randomUUID } from "node:crypto";
import {
  findByGuid,
  type IssueAct,
  isSameValue,
  issueName,
  mayDeletePart,
  mayEditComment,
  requireRight,
  type Stamp,
  type StoredIssue,
  type TopicComment,
  type TopicViewpoint,
} from "#issues";
import { say } from "#messages/discussions";
import { problemError } from "#protocol";
import { type IssueScope, mentionedIn, projectRevisions, recordIssues } from "./issue-scope.ts";

export type NewViewpoint = Pick<TopicViewpoint, "view"> & Partial<Omit<TopicViewpoint, keyof Stamp>>;

export interface NewComment extends Partial<Pick<TopicComment, "id" | "pictures" | "viewpoint" | "replyTo">> {
  readonly text: string;
  /** Added to the issue along with the comment, which then refers to it. */
  readonly newViewpoint?: NewViewpoint;
}

export function stampViewpoint(given: NewViewpoint, stamp: Stamp, revisions: Record<string, number>): TopicViewpoint {
  return { ...given, id: given.id ?? randomUUID(), revisions: given.revisions ?? revisions, ...stamp };
}

export function requireComment(issue: StoredIssue, id: string): TopicComment {
  return findByGuid(issue.comments, id) ?? refuseMissing(issue, "comment", id);
}

export function requireViewpoint(issue: StoredIssue, id: string): TopicViewpoint {
  return findByGuid(issue.viewpoints, id) ?? refuseMissing(issue, "viewpoint", id);
}

/** One whose id the same user has used before is a retry, and gets that comment. */
export async function addComment(scope: IssueScope, issueId: string, given: NewComment): Promise<TopicComment> {
  const { id = randomUUID(), text, pictures = [], replyTo, newViewpoint } = given;
  const revisions = newViewpoint ? await projectRevisions(scope) : {};
  const issues = await recordIssues(scope, (issues, stamp) => {
    const stored = issues.require(issueId);
    if (isRetry(findByGuid(stored.comments, id), stamp, "comment")) return [];
    const issue = issueName(stored);
    const added = newViewpoint && stampViewpoint(newViewpoint, stamp, revisions);
    const viewpoint = added?.id ?? (given.viewpoint && requireViewpoint(stored, given.viewpoint).id);
    const comment = { id, text, ...stamp, mentions: mentionedIn(scope, text), pictures, viewpoint, replyTo };
    checkNotEmpty(comment);
    const first: IssueAct[] = added ? [{ kind: "issue-viewpoint-set", issue, viewpoint: added }] : [];
    return [...first, { kind: "issue-commented", issue, comment }];
  });
  return requireComment(issues.require(issueId), id);
}

/** A `viewpoint` of null takes the comment's away. */
export async function editComment(
  scope: IssueScope,
  issueId: string,
  id: string,
  { text, viewpoint: wanted }: { readonly text: string; readonly viewpoint?: string | null },
): Promise<TopicComment> {
  const issues = await recordIssues(scope, (issues, modified) => {
    const stored = issues.require(issueId);
    const before = requireComment(stored, id);
    requireRight(mayEditComment(scope.actor, before), say("author"), say("editComment"));
    const viewpoint = wanted ? requireViewpoint(stored, wanted).id : wanted === null ? undefined : before.viewpoint;
    if (isSameValue(before, { ...before, text, viewpoint })) return [];
    const comment = { ...before, text, viewpoint, mentions: mentionedIn(scope, text), modified, importedBy: undefined };
    checkNotEmpty(comment);
    return [{ kind: "issue-comment-edited", issue: issueName(stored), comment }];
  });
  return requireComment(issues.require(issueId), id);
}

export async function deleteComment(scope: IssueScope, issueId: string, id: string): Promise<void> {
  await recordIssues(scope, (issues) => {
    const stored = issues.require(issueId);
    const comment = requireComment(stored, id);
    requireRight(mayDeletePart(scope.actor, comment), say("authorOrManager"), say("deleteComment"));
    return [{ kind: "issue-comment-deleted", issue: issueName(stored), id: comment.id }];
  });
}

export async function addViewpoint(scope: IssueScope, issueId: string, given: NewViewpoint): Promise<TopicViewpoint> {
  const { id = randomUUID() } = given;
  const revisions = await projectRevisions(scope);
  const issues = await recordIssues(scope, (issues, stamp) => {
    const stored = issues.require(issueId);
    if (isRetry(findByGuid(stored.viewpoints, id), stamp, "viewpoint")) return [];
    const viewpoint = stampViewpoint({ ...given, id }, stamp, revisions);
    return [{ kind: "issue-viewpoint-set", issue: issueName(stored), viewpoint }];
  });
  return requireViewpoint(issues.require(issueId), id);
}

/** Comments that refer to it stay, without it. */
export async function deleteViewpoint(scope: IssueScope, issueId: string, id: string): Promise<void> {
  await recordIssues(scope, (issues) => {
    const stored = issues.require(issueId);
    const viewpoint = requireViewpoint(stored, id);
    requireRight(mayDeletePart(scope.actor, viewpoint), say("authorOrManager"), say("deleteViewpoint"));
    return [{ kind: "issue-viewpoint-deleted", issue: issueName(stored), id: viewpoint.id }];
  });
}

function isRetry(known: (Stamp & { readonly id: string }) | undefined, { user }: Stamp, what: string): boolean {
  if (known && known.user !== user) throw problemError("exists", say("idTaken", { what, id: known.id }));
  return known !== undefined;
}

function checkNotEmpty({ text, pictures, viewpoint }: TopicComment): void {
  if (text.trim() || pictures.length > 0 || viewpoint) return;
  throw problemError("bad-request", say("emptyComment"));
}

function refuseMissing({ number }: StoredIssue, what: string, id: string): never {
  throw problemError("not-found", say("noPart", { number, what, id: JSON.stringify(id) }));
}

import { say } from "#messages/branches";
import { type Author, type CommitResult, isLockField } from "#model";
import {
  type Branch,
  type BranchApproval,
  type BranchApprovalRequest,
  type Commit,
  type ProblemError,
  problemError,
} from "#protocol";
import type { BranchEntry } from "../catalog/control-record.ts";
import { SERVER_AUTHOR } from "../commits/lock-expiry.ts";
import { commitsAfter } from "../history/commit-range.ts";
import type { LiveModel } from "../models/live-model.ts";
import { updateNoteOf } from "./landed-merge.ts";
import { branchEnded } from "./lookup.ts";
import type { Sides } from "./sides.ts";

/** No merge brings these to main, so a commit of nothing else changes nothing that a reviewer judged. */
const UNMERGED_SETTINGS = ["lock/", "names/"];

interface ReadCommits {
  revision: number;
  readonly users: Set<string>;
  /** The revisions that wrote only `UNMERGED_SETTINGS`. */
  readonly unmerged: Set<number>;
}

const readCommits = new WeakMap<LiveModel, ReadCommits>();

function isUnmerged({ writes, changes, echoes, settings = {} }: CommitResult): boolean {
  const keys = Object.keys(settings);
  const stays = (key: string): boolean => UNMERGED_SETTINGS.some((prefix) => key.startsWith(prefix));
  // A lock writes its entity's owner history.
  const onlyLocks = changes.every(({ fields }) => fields.length > 0 && fields.every(isLockField));
  const editsNothing = changes.length > 0 ? onlyLocks && echoes.length === 0 : writes.length === 0;
  return editsNothing && keys.length > 0 && keys.every(stays);
}

/** A reviewer may decide on matches, and make an update that settles no conflict. */
const isAuthored = (commit: Commit): boolean =>
  commit.user !== SERVER_AUTHOR.user && commit.note?.decidesMatches !== true && updateNoteOf(commit)?.settled !== 0;

/** Who committed to the branch, in the order of their first commits. Each commit is read once. */
export async function authorsOf({ branch, entry }: Sides): Promise<string[]> {
  const known = readCommits.get(branch) ?? { revision: entry.from, users: new Set(), unmerged: new Set() };
  readCommits.set(branch, known);
  for await (const { commit, result } of commitsAfter(branch, known.revision, branch.state.revision)) {
    if (result && isUnmerged(result)) known.unmerged.add(commit.revision);
    else if (isAuthored(commit)) known.users.add(commit.user);
    known.revision = Math.max(known.revision, commit.revision);
  }
  return [...known.users];
}

/** Each user's last word on what the branch holds at that revision. It goes by the commits that `authorsOf` has read. */
export function approvalsAt({ branch, entry }: Sides, revision: number): BranchApproval[] {
  let edited = revision;
  while (readCommits.get(branch)?.unmerged.has(edited)) edited--;
  const standing = entry.approvals.filter((each) => each.revision >= edited && each.revision <= revision);
  return [...new Map(standing.map((each) => [each.user, each])).values()];
}

export const approversIn = (approvals: readonly BranchApproval[]): string[] =>
  approvals.flatMap(({ decision, user }) => (decision === "approve" ? user : []));

/** Why the approvals of a revision do not let it be merged. */
export function approvalRefusals(sides: Sides, revision: number, needed: number): ProblemError[] {
  const { entry } = sides;
  const approvals = approvalsAt(sides, revision);
  const name = JSON.stringify(entry.name);
  const causes = approvals
    .filter(({ decision }) => decision === "reject")
    .map(({ user }) => say("rejected", { user, name }));
  const given = approversIn(approvals).length;
  if (given < needed) {
    const spoke = new Set(approvals.map(({ user }) => user));
    const voided = approversIn(entry.approvals).some((user) => !spoke.has(user));
    const lack = say("lacksApprovals", { name, given, needed });
    causes.push(voided ? say("staleApprovals", { Lack: lack }) : lack);
  }
  return causes.map((cause) => problemError("forbidden", cause));
}

/** Throws if the branch has moved on from the revision that someone read. */
export function checkUnmoved({ branch, entry }: Sides, read: number | undefined): void {
  const { revision } = branch.state;
  if (read === undefined || read === revision) return;
  const detail = say("movedOn", { name: JSON.stringify(entry.name), revision, read });
  throw problemError("conflict", detail);
}

export function shownBranch({ model: _model, ...entry }: BranchEntry, revision: number): Branch {
  return { ...entry, revision };
}

/** Puts an approval or a rejection of the branch's newest revision on record. */
export async function recordApproval(sides: Sides, request: BranchApprovalRequest, author: Author): Promise<Branch> {
  const { host, branch } = sides;
  const { decision, comment } = request;
  const { user, organization } = author;
  const { revision } = branch.state;
  checkUnmoved(sides, request.revision);
  if (decision === "approve" && (await authorsOf(sides)).includes(user)) {
    throw problemError("forbidden", say("ownBranch"));
  }
  await host.catalog.record(user, (time) => {
    const { entry } = sides;
    if (entry.state !== "open") throw branchEnded(entry);
    const approval = { decision, comment, user, organization, time, revision };
    return { kind: "branch-reviewed", id: entry.id, approval };
  });
  return shownBranch(sides.entry, branch.state.revision);
}

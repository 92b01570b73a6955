import { say as sayTitle } from "#messages/titles";
import { type Author, policyOf, policyWrites } from "#model";
import type {
  Branch,
  BranchApprovalRequest,
  BranchClashes,
  Commit,
  MergeRequest,
  Policy,
  Review,
  ReviewRequest,
  UpdateRequest,
} from "#protocol";
import { recordApproval } from "../branches/approvals.ts";
import { mergeIntoMain } from "../branches/merge.ts";
import { type ReviewQuery, reviewOf } from "../branches/review.ts";
import { Sides } from "../branches/sides.ts";
import { updateFromMain } from "../branches/update.ts";
import { flushDocuments } from "../open-documents/held-documents.ts";
import type { Target } from "./target.ts";

// The target of each is the model itself, and the branch goes by its name.

export async function reviewBranch(
  { host, model }: Target,
  name: string,
  request: ReviewRequest,
  query: ReviewQuery,
  author: Author,
  clashes?: BranchClashes,
): Promise<Review> {
  return { ...(await reviewOf(await Sides.of(host, model, name), request, query, author)), clashes };
}

export async function approveBranch(
  { host, model }: Target,
  name: string,
  request: BranchApprovalRequest,
  author: Author,
): Promise<Branch> {
  return recordApproval(await Sides.of(host, model, name), request, author);
}

export async function updateBranch(
  { host, model }: Target,
  name: string,
  request: UpdateRequest,
  author: Author,
): Promise<Commit | { changes: [] }> {
  return (await updateFromMain(await Sides.of(host, model, name), request, author)) ?? { changes: [] };
}

export async function mergeBranch(
  { host, model }: Target,
  name: string,
  request: MergeRequest,
  author: Author,
): Promise<Commit> {
  const sides = await Sides.of(host, model, name);
  // Once the branch has ended, what stock clients have typed on it could be neither saved nor handed back.
  await flushDocuments(sides.branch);
  return mergeIntoMain(sides, request, author);
}

export function policy({ model }: Target): Policy {
  return policyOf(model.state);
}

/** Setting the policy that the model has makes no revision. */
export async function setPolicy({ model }: Target, wanted: Policy, author: Author): Promise<Policy> {
  if (JSON.stringify(policyOf(model.state)) === JSON.stringify(wanted)) return wanted;
  await model.changeSettings({ message: sayTitle("setPolicy"), settings: () => policyWrites(wanted) }, author);
  return wanted;
}

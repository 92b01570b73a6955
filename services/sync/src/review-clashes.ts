import { say } from "#messages/geometry";
import type { Author } from "#model";
import { type BranchClashes, ProblemError, type ReviewRequest } from "#protocol";
import type { ModelHandle, ServiceStore } from "#store";

/** Nothing for a branch that has ended, or whose project has no clash test. */
export async function reviewClashes(
  store: ServiceStore,
  model: ModelHandle,
  name: string,
  request: ReviewRequest,
  author: Author,
): Promise<BranchClashes | undefined> {
  const project = store.catalog.findModelById(model.id)?.project;
  if (!project || (await store.projects.read(project)).clashes.list().length === 0) return undefined;
  // The model keeps this outcome for the review itself.
  const { branch, revisions, leftOut } = await model.call("reviewBranch", name, request, { limit: 1 }, author);
  if (branch.state !== "open") return undefined;
  const question = {
    project,
    model: model.id,
    branch: branch.id,
    revision: revisions.branch,
    base: revisions.base,
    leftOut: leftOut.flatMap(({ key, path }) => (path ? [] : [key])),
  };
  return store.geometry.call("branchClashes", question).catch((error: unknown) => {
    if (!(error instanceof ProblemError)) throw error;
    return { added: [], ended: [], incomplete: say("noClashes", { Cause: error.message }) };
  });
}

import { say } from "#messages/branches";
import { say as sayTitle } from "#messages/titles";
import { type Author, decideUpdate, type ModelState } from "#model";
import { type Commit, ProblemError, problemError, type UpdateRequest } from "#protocol";
import type { CommitIntent } from "../commits/batch.ts";
import { Choices, supersedeFileConflicts } from "./choices.ts";
import type { UpdateNote } from "./landed-merge.ts";
import type { Sides } from "./sides.ts";

/** Ends a decision without a commit. It is a problem only so that the pipeline takes it as a refusal. */
class UpToDate extends ProblemError {
  constructor() {
    super(problemError("conflict", say("upToDate")).problem);
  }
}

/** Brings main's changes into a branch as one commit. Undefined if main has nothing new, so that approvals stand. */
export async function updateFromMain(
  sides: Sides,
  request: UpdateRequest,
  author: Author,
): Promise<Commit | undefined> {
  let base: ModelState;
  const intent: CommitIntent = {
    kind: "update",
    message: request.message ?? sayTitle("updateBranch"),
    digest: "",
    async prepare() {
      base = await sides.base();
    },
    decide(state, context) {
      const ours = sides.main.state;
      if (ours.revision === base.revision) throw new UpToDate();
      const choices = new Choices(request, ours, state);
      const { settle } = choices;
      const { acceptErrors } = request;
      // What main has was permitted there. Only discarding an edit of the branch is this author's own act.
      const { permit: isNarrow, ...unchecked } = context;
      const { result, findings, conflicts } = decideUpdate(state, { base, ours, settle, acceptErrors }, unchecked);
      if (isNarrow && conflicts.some(({ take }) => take === "main")) {
        throw problemError("forbidden", say("mayNotDiscard"));
      }
      const outdated = choices.outdated(conflicts);
      if (outdated) throw outdated;
      const bringsSettings = Object.keys(result.settings ?? {}).some((key) => !key.startsWith("content/branch/"));
      if (result.writes.length === 0 && conflicts.length === 0 && !bringsSettings) throw new UpToDate();
      const update: UpdateNote = { revision: ours.revision, from: base.revision, settled: conflicts.length };
      const settings = { ...result.settings, ...supersedeFileConflicts(state, conflicts) };
      return { result: { ...result, settings, note: { update } }, findings };
    },
  };
  try {
    return (await sides.branch.propose(intent, author)).commit;
  } catch (error) {
    if (error instanceof UpToDate) return undefined;
    throw error;
  }
}

import { say as sayTitle } from "#messages/titles";
import { type Author, decideExpiry } from "#model";
import type { CommitIntent } from "./batch.ts";
import { SkippedError } from "./commit-queue.ts";

export const SERVER_AUTHOR: Author = { user: "ifcsync", application: "ifcsync" };

/** Of several nodes that propose it at once, one lands it, and the others find nothing left to do. */
export const EXPIRY: CommitIntent = {
  message: sayTitle("liftLocks"),
  digest: "",
  decide(state, context) {
    const decision = decideExpiry(state, context);
    if (!decision) throw new SkippedError();
    return decision;
  },
};

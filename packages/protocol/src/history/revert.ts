import { z } from "zod";
import { postedCommit } from "../http.ts";

const ACCEPT_ERRORS = "Take the errors that the revert adds, on the record.";
const SESSION = "The socket session that asks. The edits that it has queued then do not conflict with this revert.";

export const revertRequest = postedCommit.pick({ id: true, message: true, application: true }).extend({
  acceptErrors: z.boolean().optional().describe(ACCEPT_ERRORS),
  run: z.boolean().optional().describe("If the commit is a phrase of a run of typing, take the whole run back."),
  session: z.string().min(1).max(64).optional().describe(SESSION),
});
export type RevertRequest = z.infer<typeof revertRequest>;

export const revertQuery = z.strictObject({ acceptErrors: z.stringbool().optional().describe(ACCEPT_ERRORS) });

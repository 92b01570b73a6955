import { z } from "zod";
import { postedCommit } from "./http.ts";

const ACCEPT_ERRORS = "Take the errors that the revert adds, on the record.";

export const revertRequest = postedCommit
  .pick({ id: true, message: true, application: true })
  .extend({ acceptErrors: z.boolean().optional().describe(ACCEPT_ERRORS) });
export type RevertRequest = z.infer<typeof revertRequest>;

export const revertQuery = z.strictObject({ acceptErrors: z.stringbool().optional().describe(ACCEPT_ERRORS) });

import { z } from "zod";
import { cellFault } from "./cell-fault.ts";
import { conflict, finding } from "./commit.ts";
import { lock } from "./locks.ts";
import { mistake } from "./query-text.ts";

/** Every way that a request can fail, with its HTTP status and title. */
const PROBLEMS = {
  "bad-request": [400, "The request is malformed"],
  "unreadable-file": [400, "The file cannot be read"],
  "forged-update": [400, "The Yjs update is not acceptable"],
  unauthorized: [401, "A valid token is needed"],
  forbidden: [403, "The token does not allow this"],
  "not-found": [404, "Not found"],
  stalled: [408, "The request stopped arriving"],
  exists: [409, "It exists already"],
  archived: [409, "The model is archived"],
  "branch-ended": [409, "The branch was merged or closed"],
  "not-archived": [409, "The model is not archived"],
  pinned: [409, "A milestone pins the model"],
  conflict: [409, "Someone else changed the same thing"],
  "base-needed": [409, "The file's base is not known"],
  "id-reused": [409, "The commit id was used for other ops"],
  "nothing-to-revert": [409, "There is nothing to revert"],
  "stale-document": [409, "The document has moved on"],
  "mass-delete": [409, "The file would delete most of the model"],
  "incompatible-file": [422, "The file has another schema, or a unit that cannot be converted"],
  "incompatible-unit": [422, "A value cannot be converted to the new unit"],
  "too-large": [413, "Past a limit of size or nesting"],
  invalid: [422, "The commit would add errors"],
  locked: [423, "Someone else has locked it"],
  "rate-limited": [429, "Too many commits"],
  internal: [500, "The server failed"],
  damaged: [500, "The stored model is damaged"],
  unavailable: [503, "Not available now"],
  "storage-full": [507, "The disk is full"],
} as const;

export type ProblemCode = keyof typeof PROBLEMS;

/** An RFC 9457 problem document. The socket carries the same. */
export const problem = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string(),
    /** A string, so that a client copes with codes that a later server adds. */
    code: z.string(),
    findings: z.array(finding).optional(),
    conflicts: z.array(conflict).optional(),
    /** The bases that a push may name. */
    choices: z.array(z.object({ base: z.string(), reason: z.string() })).optional(),
    /** The models of a package, of which a push must name one. */
    models: z.array(z.string()).optional(),
    locks: z.array(lock).optional(),
    /** In a query or a column. */
    mistake: mistake.optional(),
    cells: z.array(cellFault).optional(),
    line: z.int().optional(),
    /** Seconds. */
    retryAfter: z.number().optional(),
  })
  .meta({ id: "Problem" });
export type Problem = z.infer<typeof problem>;

type Particulars = Pick<
  Problem,
  "findings" | "conflicts" | "locks" | "choices" | "models" | "mistake" | "cells" | "line" | "retryAfter"
>;

/** A failure that is told to the user as it stands. */
export class ProblemError extends Error {
  override readonly name: string = "ProblemError";

  constructor(readonly problem: Problem) {
    super(problem.detail);
  }
}

export function problemError(code: ProblemCode, detail: string, particulars: Particulars = {}): ProblemError {
  const [status, title] = PROBLEMS[code];
  return new ProblemError({ type: `urn:ifcsync:problem:${code}`, title, status, detail, code, ...particulars });
}

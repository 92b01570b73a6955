import { z } from "zod";
import { say } from "#messages/problems";
import { conflict, finding } from "./editing/commit.ts";
import { lock } from "./editing/locks.ts";
import { messageText } from "./message-text.ts";
import { cellFault } from "./tables/cell-fault.ts";
import { mistake } from "./tables/query-text.ts";

/** Every way that a request can fail, with its HTTP status and title. */
const PROBLEMS = {
  "bad-request": [400, say("badRequest")],
  "unreadable-file": [400, say("unreadableFile")],
  "forged-update": [400, say("forgedUpdate")],
  unauthorized: [401, say("unauthorized")],
  forbidden: [403, say("forbidden")],
  "not-found": [404, say("notFound")],
  stalled: [408, say("stalled")],
  exists: [409, say("exists")],
  archived: [409, say("archived")],
  "branch-ended": [409, say("branchEnded")],
  "not-archived": [409, say("notArchived")],
  pinned: [409, say("pinned")],
  conflict: [409, say("conflict")],
  "base-needed": [409, say("baseNeeded")],
  "id-reused": [409, say("idReused")],
  "nothing-to-revert": [409, say("nothingToRevert")],
  "stale-document": [409, say("staleDocument")],
  "mass-delete": [409, say("massDelete")],
  "incompatible-file": [422, say("incompatibleFile")],
  "incompatible-unit": [422, say("incompatibleUnit")],
  "too-large": [413, say("tooLarge")],
  invalid: [422, say("invalid")],
  locked: [423, say("locked")],
  "rate-limited": [429, say("rateLimited")],
  internal: [500, say("internal")],
  damaged: [500, say("damaged")],
  unavailable: [503, say("unavailable")],
  "storage-full": [507, say("storageFull")],
} as const;

export type ProblemCode = keyof typeof PROBLEMS;

/** An RFC 9457 problem document. The socket carries the same. */
export const problem = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string(),
    text: messageText.optional(),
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

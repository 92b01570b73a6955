import type { Problem } from "#protocol";
import { translated } from "./texts/language.ts";
import { t } from "./texts/usage.ts";

export const EXIT_REFUSED = 1;
const EXIT_USAGE = 2;

/** Wrong usage or unreadable input. It is a class of its own so that reporting it need not load the schemas. */
export class UsageError extends Error {
  readonly problem: Problem;

  constructor(detail: string) {
    super(detail);
    const title = t("wrongUsage");
    this.problem = { type: "urn:ifcsync:problem:usage", title, status: 400, detail, code: "usage" };
  }
}

/** What a server answered. */
export class Refusal extends Error {
  constructor(readonly problem: Problem) {
    super(problem.detail);
  }
}

export function hasProblem(error: unknown): error is Error & { problem: Problem } {
  return error instanceof Error && "problem" in error && typeof error.problem === "object";
}

export function problemOf(error: unknown): Problem {
  if (hasProblem(error)) return error.problem;
  const detail = error instanceof Error ? error.message : String(error);
  return { type: "urn:ifcsync:problem:internal", title: t("commandFailed"), status: 500, detail, code: "internal" };
}

export function exitCodeOf(problem: Problem): number {
  return problem.status === 400 || problem.status === 413 ? EXIT_USAGE : EXIT_REFUSED;
}

const REASONS = {
  EACCES: "permissionDenied",
  EADDRINUSE: "portInUse",
  EADDRNOTAVAIL: "foreignAddress",
  ECONNREFUSED: "nothingListens",
  ECONNRESET: "connectionBroke",
  EISDIR: "isFolder",
  ENOENT: "noSuchFile",
  ENOSPC: "diskFull",
  ENOTDIR: "notFolder",
  ENOTFOUND: "noSuchHost",
  EPERM: "permissionDenied",
  EROFS: "readOnlyDisk",
} as const;

/** Puts a system's error in plain words, and leaves a problem as it is. */
export function cannot(doing: string, error: unknown): Error {
  if (hasProblem(error)) return error;
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  const reason = code in REASONS ? t(REASONS[code as keyof typeof REASONS]) : translated(problemOf(error).detail);
  return new UsageError(t("cannot", { doing, reason }));
}

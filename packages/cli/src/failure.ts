import type { Problem } from "#protocol";

export const EXIT_REFUSED = 1;
const EXIT_USAGE = 2;

/** Wrong usage or unreadable input. It is a class of its own so that reporting it need not load the schemas. */
export class UsageError extends Error {
  readonly problem: Problem;

  constructor(detail: string) {
    super(detail);
    const title = "Wrong usage or unreadable input";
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
  return { type: "urn:ifcsync:problem:internal", title: "The command failed", status: 500, detail, code: "internal" };
}

export function exitCodeOf(problem: Problem): number {
  return problem.status === 400 || problem.status === 413 ? EXIT_USAGE : EXIT_REFUSED;
}

const REASONS: Record<string, string> = {
  EACCES: "permission denied",
  EADDRINUSE: "the port is in use. Stop what uses it, or pick another with --port",
  EADDRNOTAVAIL: "that is not an address of this machine",
  ECONNREFUSED: "nothing listens there. Start `ifcsync serve`, or name the server with --server",
  ECONNRESET: "the connection broke",
  EISDIR: "it is a folder",
  ENOENT: "there is no such file or folder",
  ENOSPC: "the disk is full",
  ENOTDIR: "a part of the path is not a folder",
  ENOTFOUND: "there is no such host",
  EPERM: "permission denied",
  EROFS: "the disk is read-only",
};

/** Puts a system's error in plain words, and leaves a problem as it is. */
export function cannot(doing: string, error: unknown): Error {
  if (hasProblem(error)) return error;
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  return new UsageError(`Cannot ${doing}: ${REASONS[code] ?? problemOf(error).detail}.`);
}

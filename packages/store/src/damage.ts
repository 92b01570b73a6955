import { ProblemError, problemError } from "#protocol";

const WAY_BACK = "Nothing was deleted. Stop the server and run `ifcsync recover` on its data, or restore a backup.";

export function isDamage(error: unknown): error is ProblemError {
  return error instanceof ProblemError && error.problem.code === "damaged";
}

/** Damage as a user is told of it. What a newer release wrote only looks like damage, and needs no recovery. */
export function withWayBack(damage: ProblemError, subject?: string): ProblemError {
  const isTold = damage.message.endsWith(WAY_BACK) || needsNewerRelease(damage);
  return problemError("damaged", [subject, damage.message, !isTold && WAY_BACK].filter(Boolean).join(" "));
}

export const needsNewerRelease = (damage: ProblemError): boolean => damage.message.includes("newer ifcsync");

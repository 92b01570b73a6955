import type { Entry, Log } from "#log";
import { say } from "#messages/storage";
import { ProblemError, problemError } from "#protocol";

const WAY_BACK = say("wayBack");

export function isDamage(error: unknown): error is ProblemError {
  return error instanceof ProblemError && error.problem.code === "damaged";
}

/** Damage as a user is told of it. What a newer release wrote only looks like damage, and needs no recovery. */
export function withWayBack(damage: ProblemError, subject?: string): ProblemError {
  const isTold = damage.message.endsWith(WAY_BACK) || needsNewerRelease(damage);
  return problemError("damaged", [subject, damage.message, !isTold && WAY_BACK].filter(Boolean).join(" "));
}

export const needsNewerRelease = (damage: ProblemError): boolean => damage.message.includes("newer ifcsync");

/** A stream's entries from the first, and then the loss, if the log knows of one. A gap throws, as in any read. */
export async function entriesUpToLoss(
  log: Log,
  stream: string,
): Promise<{ last: number; entries: AsyncIterable<Entry>; loss?: ProblemError }> {
  let last = 0;
  let loss: ProblemError | undefined;
  try {
    last = await log.last(stream);
  } catch (error) {
    if (!isDamage(error)) throw error;
    loss = error;
    for await (const { position } of log.repair?.survivors(stream) ?? []) last = position;
  }
  return { last, entries: log.read(stream, 1, last), loss };
}

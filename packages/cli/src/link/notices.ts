import type { Problem, PushedCommit, PushReport } from "#protocol";
import { describeClash, describeRefusal, describeRemarks } from "../commands/push.ts";
import { mostShown, plural, some } from "../output.ts";

const MOST = mostShown(false);

/** One thing that a link tells. With --json it is one line, and `lines` is its `message`. */
export interface Notice {
  readonly event: "pushed" | "proposed" | "unchanged" | "pulled" | "current" | "in-review" | "waiting" | "refused";
  readonly lines: readonly string[];
  readonly revision?: number;
  readonly branch?: string;
  /** Why it waits. */
  readonly reason?: string;
  readonly problem?: Problem;
}

const AGAIN = "stop the link and start it again with";
const ADVICE: Readonly<Record<string, string>> = {
  conflict: `Take the server's values in your tool and save, or ${AGAIN} --prefer file or --prefer server.`,
  invalid: `Mend the errors and save, or ${AGAIN} --accept-errors.`,
  "mass-delete": `If that is meant, ${AGAIN} --allow-mass-delete.`,
  "base-needed": `To go on, ${AGAIN} one of these, or with the --source that the file is from.`,
  locked: "It is tried again until the lock is lifted.",
};

export const waiting = (reason: string, ...lines: string[]): Notice => ({ event: "waiting", reason, lines });

export function refused(name: string, problem: Problem): Notice {
  const [first, ...rest] = describeRefusal(problem, MOST, ADVICE);
  const lines = [`${name} is NOT pushed: ${first}`, ...rest, "Your file stays as it is, and the next save is tried."];
  return { event: "refused", problem, lines };
}

export function interrupted(problem: Problem): Notice {
  const advice =
    problem.code === "unauthorized"
      ? "Run `ifcsync login`, or start the link again with a new token. Saves wait until then."
      : "Saves wait, and the link keeps trying.";
  return { ...waiting(problem.code === "unauthorized" ? "token" : "failure", problem.detail, advice), problem };
}

export function delivered(name: string, outcome: PushedCommit | PushReport): Notice {
  const { branch, changes, conflicts = [] } = outcome;
  const unsettled = conflicts.filter(({ owner }) => !owner);
  const remarks = [...some(unsettled, MOST, describeClash), ...describeRemarks(outcome, MOST)];
  if (!("revision" in outcome))
    return { event: "unchanged", branch, lines: [`${name} brings nothing new.`, ...remarks] };
  const { revision } = outcome;
  const count = plural(changes.length, "change");
  return branch === undefined
    ? { event: "pushed", revision, lines: [`Pushed ${name} as revision ${revision}: ${count}.`, ...remarks] }
    : { event: "proposed", branch, lines: [`Proposed ${name} as the branch "${branch}": ${count}.`, ...remarks] };
}

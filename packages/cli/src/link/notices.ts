import type { Problem, PushedCommit, PushReport } from "#protocol";
import { mostShown, some } from "../output.ts";
import { describeConflict, describeRefusal, describeRemarks } from "../reports/pushes.ts";
import { counted } from "../texts/counts.ts";
import { t } from "../texts/link.ts";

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

const advices = (): Readonly<Record<string, string>> => ({
  conflict: t("linkConflict", { again: t("restartWith") }),
  invalid: t("linkInvalid", { again: t("restartWith") }),
  "mass-delete": t("linkMassDeletes", { again: t("restartWith") }),
  "base-needed": t("linkNeedsBase", { again: t("restartWith") }),
  locked: t("linkLocked"),
});

export const waiting = (reason: string, ...lines: string[]): Notice => ({ event: "waiting", reason, lines });

export function refused(name: string, problem: Problem): Notice {
  const [first, ...rest] = describeRefusal(problem, MOST, advices());
  const lines = [t("notPushed", { name, first }), ...rest, t("fileStays")];
  return { event: "refused", problem, lines };
}

export function interrupted(problem: Problem): Notice {
  const advice = problem.code === "unauthorized" ? t("signInAgain") : t("savesWait");
  return { ...waiting(problem.code === "unauthorized" ? "token" : "failure", problem.detail, advice), problem };
}

export function delivered(name: string, outcome: PushedCommit | PushReport): Notice {
  const { branch, changes, conflicts = [] } = outcome;
  const unsettled = conflicts.filter(({ owner }) => !owner);
  const remarks = [...some(unsettled, MOST, describeConflict), ...describeRemarks(outcome, MOST)];
  if (!("revision" in outcome)) return { event: "unchanged", branch, lines: [t("nothingNew", { name }), ...remarks] };
  const { revision } = outcome;
  const count = counted(changes.length, "change");
  return branch === undefined
    ? { event: "pushed", revision, lines: [t("savePushed", { name, revision, count }), ...remarks] }
    : { event: "proposed", branch, lines: [t("saveProposed", { name, branch, count }), ...remarks] };
}

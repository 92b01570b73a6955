import { fork } from "node:child_process";
import { once } from "node:events";
import { SHORT_LIVED } from "../support/runner/short-lived.ts";

const HOOKS = new URL("../../scripts/register-typescript.mjs", import.meta.url);

export const TARGETS = ["step", "ifcxml", "ids", "socket", "yjs", "sheet", "bcf"] as const;
type Target = (typeof TARGETS)[number];

/** Each target gets the seeds from `seed` on, until it has had `cases`, or its share of `seconds`. */
export interface Plan {
  readonly targets: readonly Target[];
  readonly seed: number;
  readonly cases?: number;
  readonly seconds?: number;
  /** A case that takes longer has hung. */
  readonly hangMs: number;
}

export interface Progress {
  readonly target: Target;
  readonly seed: number;
  readonly outcome: "begun" | "accepted" | "refused" | "failed";
  readonly cause?: string;
}

/** The cases run in a process of their own, since only another can end a loop that never yields. */
export async function fuzz(plan: Plan) {
  const counts = Object.fromEntries(plan.targets.map((target) => [target, { accepted: 0, refused: 0, failed: 0 }]));
  const failures: Partial<Progress>[] = [];
  const child = fork(new URL("cases.ts", import.meta.url), [JSON.stringify(plan)], {
    execArgv: [
      `--import=${HOOKS}`,
      ...SHORT_LIVED,
      "--min-semi-space-size=16",
      "--conditions=ifcsync-source",
      "--max-old-space-size=512",
    ],
  });
  let last: Progress | undefined;
  let watch: NodeJS.Timeout | undefined;
  child.on("message", (progress: Progress) => {
    last = progress;
    clearTimeout(watch);
    if (progress.outcome === "begun") watch = setTimeout(() => child.kill("SIGKILL"), plan.hangMs);
    else counts[progress.target][progress.outcome]++;
    if (progress.outcome === "failed") failures.push(progress);
  });
  const [[code, signal]] = await Promise.all([once(child, "exit"), once(child, "disconnect")]);
  clearTimeout(watch);
  if (code !== 0) {
    const cause = child.killed ? `No answer in ${plan.hangMs} ms` : `The process ended with ${signal ?? code}`;
    failures.push({ ...last, outcome: "failed", cause });
  }
  return { counts, failures };
}

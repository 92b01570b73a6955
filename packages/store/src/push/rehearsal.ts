import { say } from "#messages/exchange";
import { type Commit, type Problem, ProblemError, type PushQuery, type PushReport, problemError } from "#protocol";
import type { Basis } from "./base.ts";

export type Leave = Pick<PushQuery, "prefer" | "acceptErrors" | "allowMassDelete">;

/** By the code of a refusal, what lets a dry run see past it. */
const LEAVES: Readonly<Record<string, Leave>> = {
  conflict: { prefer: "server" },
  invalid: { acceptErrors: true },
  "mass-delete": { allowMassDelete: true },
};

/** Ends a decision without a commit. It is a problem only so that the rest of the batch goes on. */
export class NoCommit extends ProblemError {
  constructor(readonly why: "unchanged" | "overtaken") {
    super(problemError("unavailable", say("lostRaces"), { retryAfter: 1 }).problem);
  }
}

export const isUnchanged = (error: unknown): boolean => error instanceof NoCommit && error.why === "unchanged";

/** Goes on past each refusal that an option would lift, so that one dry run shows them all. */
export async function rehearse(
  { base, reason }: Basis,
  given: Leave,
  dryRun: (leave: Leave) => Promise<Commit>,
): Promise<PushReport> {
  const refusals: Problem[] = [];
  const report = (commit?: Commit): PushReport => ({
    changes: commit?.changes ?? [],
    conflicts: refusals.find(({ conflicts }) => conflicts)?.conflicts ?? commit?.conflicts ?? [],
    findings: commit?.findings ?? { added: [], fixed: [] },
    against: { base, reason },
    refusals,
  });
  for (let leave = given; ; ) {
    try {
      return report(await dryRun(leave));
    } catch (error) {
      if (isUnchanged(error)) return report();
      if (!(error instanceof ProblemError)) throw error;
      const { code } = error.problem;
      if (!LEAVES[code] || refusals.some((earlier) => earlier.code === code)) throw error;
      refusals.push(error.problem);
      leave = { ...leave, ...LEAVES[code] };
    }
  }
}

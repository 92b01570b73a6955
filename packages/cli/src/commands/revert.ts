import type { Commit, LogContext } from "#protocol";
import { describeCommit } from "../commit-report.ts";
import { EXIT_REFUSED, Refusal } from "../failure.ts";
import { type Output, plural } from "../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../remote.ts";

const SHOWN = 50;

interface RevertOptions extends RemoteOptions {
  readonly acceptErrors?: boolean;
  readonly run?: boolean;
  readonly message?: string;
  readonly id?: string;
}

const ADVICE: Readonly<Record<string, string>> = {
  conflict: "Revert the later revisions first, or make the change as an edit.",
  invalid: "To take these errors on the record, revert with --accept-errors.",
};

/** Resolves with the exit code. */
export async function revert(model: string, revision: number, options: RevertOptions, output: Output): Promise<number> {
  const { acceptErrors, message, id, run } = options;
  const path = `${modelPath(model)}/commits/${revision}/revert`;
  try {
    const body = JSON.stringify({ acceptErrors, message, id, run });
    const remote = new Remote(options);
    const { lengthUnits } = await remote.json<LogContext>("GET", `${modelPath(model)}/log-context`);
    const commit = await remote.json<Commit>("POST", path, { body });
    const { revertsFrom, reverts } = commit.note ?? {};
    const what = revertsFrom ? `the typing of revisions ${revertsFrom} to ${reverts}` : `revision ${revision}`;
    const outcome = `Reverted ${what} as revision ${commit.revision}: ${plural(commit.changes.length, "change")}.`;
    output.result(commit, [...describeCommit(commit, lengthUnits), outcome]);
    return 0;
  } catch (error) {
    if (!(error instanceof Refusal && ADVICE[error.problem.code])) throw error;
    const { code, conflicts = [], findings = [] } = error.problem;
    const reasons = [...conflicts, ...findings].map((reason) => `  ${reason.message}`);
    output.failure(error.problem, `ifcsync: revision ${revision} was not reverted`);
    const rest = reasons.length > SHOWN ? [`  and ${reasons.length - SHOWN} more (--json lists them)`] : [];
    if (!output.json) for (const line of [...reasons.slice(0, SHOWN), ...rest, ADVICE[code]]) output.note(line);
    return EXIT_REFUSED;
  }
}

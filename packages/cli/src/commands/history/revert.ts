import type { Commit, LogContext } from "#protocol";
import { EXIT_REFUSED, Refusal } from "../../failure.ts";
import type { Output } from "../../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { describeCommit } from "../../reports/commits.ts";
import { t } from "../../texts/history.ts";

const SHOWN = 50;

interface RevertOptions extends RemoteOptions {
  readonly acceptErrors?: boolean;
  readonly run?: boolean;
  readonly message?: string;
  readonly id?: string;
}

const advices = (): Readonly<Record<string, string>> => ({
  conflict: t("revertLaterFirst"),
  invalid: t("revertWithErrors"),
});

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
    const what = revertsFrom
      ? t("typingReverted", { revertsFrom: String(revertsFrom), reverts: String(reverts) })
      : t("revision", { revision });
    const outcome = t("reverted", { what, revision: commit.revision, n: commit.changes.length });
    output.result(commit, [...describeCommit(commit, lengthUnits), outcome]);
    return 0;
  } catch (error) {
    if (!(error instanceof Refusal && advices()[error.problem.code])) throw error;
    const { code, conflicts = [], findings = [] } = error.problem;
    const reasons = [...conflicts, ...findings].map((reason) => `  ${reason.message}`);
    output.failure(error.problem, t("notReverted", { revision }));
    const rest = reasons.length > SHOWN ? [t("moreInJson", { n: reasons.length - SHOWN })] : [];
    if (!output.json) for (const line of [...reasons.slice(0, SHOWN), ...rest, advices()[code]]) output.note(line);
    return EXIT_REFUSED;
  }
}

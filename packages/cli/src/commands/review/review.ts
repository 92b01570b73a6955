import type { Commit, Problem, Review, ReviewRequest, Side } from "#protocol";
import { EXIT_REFUSED, Refusal } from "../../failure.ts";
import { mostShown, type Output, some } from "../../output.ts";
import { branchPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { describeConflict, describeFinding, describeReview } from "../../reports/review.ts";
import { leftOutOf, resolutionsOf } from "../../review-choices.ts";
import { t } from "../../texts/merging.ts";

interface ReviewOptions extends RemoteOptions {
  readonly takeMain?: string[];
  readonly takeBranch?: string[];
  readonly take?: Side;
  readonly leaveOut?: string[];
  readonly all?: boolean;
}

interface LandOptions extends ReviewOptions {
  readonly acceptErrors?: boolean;
  readonly message?: string;
  readonly revision?: number;
}

const advices = (): Readonly<Record<string, string>> => ({
  conflict: t("settleAdvice"),
  invalid: t("mendBranch"),
});

/** Resolves with the exit code that the merge would have. */
export async function showReview(model: string, name: string, options: ReviewOptions, output: Output): Promise<number> {
  const remote = new Remote(options);
  const path = branchPath(model, name);
  const body = JSON.stringify(await choicesOf(remote, path, options));
  const review = await remote.json<Review>("POST", `${path}/review`, { body });
  output.result(review, output.json ? [] : describeReview(review, mostShown(options.all)));
  return review.mergeable ? 0 : EXIT_REFUSED;
}

/** Resolves with the exit code. */
export async function land(
  action: "update" | "merge",
  model: string,
  name: string,
  options: LandOptions,
  output: Output,
): Promise<number> {
  const { acceptErrors, message, revision } = options;
  const remote = new Remote(options);
  const path = branchPath(model, name);
  const most = mostShown(options.all);
  const body = JSON.stringify({ ...(await choicesOf(remote, path, options)), acceptErrors, message, revision });
  let outcome: Commit | { changes: [] };
  try {
    outcome = await remote.json("POST", `${path}/${action}`, { body });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const reasons = describeReasons(error.problem, most);
    if (reasons.length === 0) throw error;
    output.failure(error.problem, `ifcsync: ${error.problem.detail}`);
    if (!output.json) for (const line of reasons) output.note(line);
    return EXIT_REFUSED;
  }
  if (!("revision" in outcome)) {
    output.result(outcome, [t("upToDate", { name })]);
    return 0;
  }
  const done = action === "merge" ? t("mergedInto", { name, model }) : t("updatedFromMain", { name });
  output.result(outcome, [
    ...some(outcome.acceptedErrors ?? [], most, (finding) => [describeFinding("accepted", finding)]),
    t("landedAs", { done, revision: outcome.revision, n: outcome.changes.length }),
  ]);
  return 0;
}

/** The flags name conflicts and changes as the review prints them, so it is read first. */
async function choicesOf(remote: Remote, path: string, options: ReviewOptions): Promise<ReviewRequest> {
  const { takeMain, takeBranch, take, leaveOut } = options;
  if (!takeMain && !takeBranch && !leaveOut) return { take };
  const review = await remote.json<Review>("GET", `${path}/review`);
  return {
    take,
    resolutions: resolutionsOf(review, { main: takeMain ?? [], branch: takeBranch ?? [] }),
    leaveOut: leaveOut && leftOutOf(review, leaveOut),
  };
}

function describeReasons({ code, conflicts = [], findings = [] }: Problem, most: number): string[] {
  const reasons = [
    ...some(conflicts, most, describeConflict),
    ...some(findings, most, (finding) => [describeFinding("added", finding)]),
  ];
  return reasons.length > 0 && advices()[code] ? [...reasons, advices()[code]] : reasons;
}

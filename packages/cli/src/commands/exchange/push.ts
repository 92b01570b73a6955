import { randomUUID } from "node:crypto";
import type { Change, LogContext, PushedCommit, PushReport } from "#protocol";
import { EXIT_REFUSED, Refusal } from "../../failure.ts";
import { mostShown, type Output, some } from "../../output.ts";
import { modelPath, Remote } from "../../remote/remote.ts";
import { uploadWithRetries } from "../../remote/upload.ts";
import { describeChange } from "../../reports/commits.ts";
import { describeConflict, describeRefusal, describeRemarks } from "../../reports/pushes.ts";
import { counted } from "../../texts/counts.ts";
import { t } from "../../texts/merging.ts";
import { type AnyPushOptions, isSheet, pushSheet, refuseOptions, SHEET_OPTIONS } from "./push-sheet.ts";

const SUPPORTING = /^Ifc(Rel[A-Z]|PropertySet|ElementQuantity)/;

const OPTIONS = [
  "base",
  "source",
  "prefer",
  "propose",
  "match",
  "dryRun",
  "acceptErrors",
  "allowMassDelete",
  "encoding",
  "packageModel",
  "id",
  "message",
] as const;

/** Resolves with the exit code. A dry run has that of the push. */
export async function push(model: string, file: string, options: AnyPushOptions, output: Output): Promise<number> {
  if (isSheet(file)) return pushSheet(model, file, options, output);
  refuseOptions(options, SHEET_OPTIONS, t("aModelFile"));
  const remote = new Remote(options);
  const path = `${modelPath(model)}/pushes`;
  const query = Object.fromEntries(OPTIONS.map((name) => [name, options[name]?.toString()]));
  // A try that was answered 503 may have landed, and the next then gets its commit.
  query.id ??= randomUUID();
  const most = mostShown(options.all);
  let outcome: PushedCommit | PushReport;
  try {
    outcome = await uploadWithRetries(file, t("merging"), output, (content) =>
      remote.json<PushedCommit | PushReport>("POST", path, { query, ...content }),
    );
  } catch (error) {
    if (!(error instanceof Refusal && ([409, 422, 423].includes(error.problem.status) || error.problem.models)))
      throw error;
    const [first, ...rest] = describeRefusal(error.problem, most);
    output.failure(error.problem, `ifcsync: ${first}`);
    if (!output.json) for (const line of rest) output.note(line);
    return EXIT_REFUSED;
  }

  // Only so many are shown, and one new door brings dozens of sets and relationships.
  const rank = ({ type }: Change): number => Number(SUPPORTING.test(type));
  const elementsFirst = outcome.changes.toSorted((a, b) => rank(a) - rank(b));
  // The push has landed, so failing to learn the unit must not fail the command.
  const context = await remote.json<LogContext>("GET", `${modelPath(model)}/log-context`).catch(() => undefined);
  const metresPerUnit = context?.lengthUnits.at(-1)?.metres ?? undefined;
  const changes = [
    ...some(elementsFirst, most, (change) => describeChange(change, { metresPerUnit })),
    ...describeRemarks(outcome, most),
    ...(outcome.encoding ? (await import("#formats")).describeReading(outcome) : []),
    ...(outcome.encoding && !options.encoding ? [t("pushWithEncoding")] : []),
  ];
  const attached = outcome.attachments ? t("andAttachments", { n: outcome.attachments.length }) : "";
  const count = counted(outcome.changes.length, "change") + attached;
  if ("revision" in outcome) {
    const accepted = outcome.acceptedErrors ?? [];
    output.result(outcome, [
      ...changes,
      ...some(outcome.conflicts, most, describeConflict),
      ...some(accepted, most, ({ rule, message }) => [t("acceptedError", { rule, message })]),
      outcome.branch === undefined
        ? t("pushed", {
            file,
            revision: outcome.revision,
            branch: options.branch === undefined ? "" : t("ofBranch", { branch: options.branch }),
            count,
          })
        : t("proposed", { file, branch: outcome.branch, count }),
    ]);
    return 0;
  }
  const { against, refusals = [], conflicts = [] } = outcome;
  if (!against) {
    const where = outcome.branch === undefined ? t("toMerge") : t("newToProposal", { branch: outcome.branch });
    output.result(outcome, [...changes, t("bringsNothing", { file, where })]);
    return 0;
  }
  output.result(outcome, [
    t("base", { base: against.base, reason: against.reason }),
    ...changes,
    ...(refusals.some((refusal) => refusal.conflicts) ? [] : some(conflicts, most, describeConflict)),
    ...refusals.flatMap((refusal) => describeRefusal(refusal, most)),
    t("dryRun", { count, refused: refusals.length > 0 ? t("wouldBeRefused") : "" }),
  ]);
  return refusals.length > 0 ? EXIT_REFUSED : 0;
}

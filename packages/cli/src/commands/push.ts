import { randomUUID } from "node:crypto";
import type { Change, Conflict, LogContext, Problem, PushedCommit, PushRemarks, PushReport } from "#protocol";
import { brief, describeChange, fieldName } from "../commit-report.ts";
import { EXIT_REFUSED, Refusal } from "../failure.ts";
import { mostShown, type Output, plural, some } from "../output.ts";
import { modelPath, Remote } from "../remote.ts";
import { describeMatch, doubtfulFirst } from "../review-report.ts";
import { uploadWithRetries } from "../upload.ts";
import { type AnyPushOptions, isSheet, pushSheet, refuseOptions, SHEET_OPTIONS } from "./push-sheet.ts";

const VALUE_CHARACTERS = 400;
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

const ADVICE: Readonly<Record<string, string>> = {
  conflict: "Settle the clashes with --prefer server or --prefer file, and the rest lands.",
  invalid: "Mend the file, or take its errors on the record with --accept-errors.",
  "mass-delete": "If that is meant, push with --allow-mass-delete.",
};

/** Resolves with the exit code. A dry run has that of the push. */
export async function push(model: string, file: string, options: AnyPushOptions, output: Output): Promise<number> {
  if (isSheet(file)) return pushSheet(model, file, options, output);
  refuseOptions(options, SHEET_OPTIONS, "a model's file. The name of a sheet ends in .xlsx or .csv");
  const remote = new Remote(options);
  const path = `${modelPath(model)}/pushes`;
  const query = Object.fromEntries(OPTIONS.map((name) => [name, options[name]?.toString()]));
  // A try that was answered 503 may have landed, and the next then gets its commit.
  query.id ??= randomUUID();
  const most = mostShown(options.all);
  let outcome: PushedCommit | PushReport;
  try {
    outcome = await uploadWithRetries(file, "Merging", output, (content) =>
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
    ...(outcome.encoding && !options.encoding ? ["If that looks wrong, push the file again with --encoding."] : []),
  ];
  const attached = outcome.attachments ? ` and ${plural(outcome.attachments.length, "attachment")}` : "";
  const count = plural(outcome.changes.length, "change") + attached;
  if ("revision" in outcome) {
    const accepted = outcome.acceptedErrors ?? [];
    output.result(outcome, [
      ...changes,
      ...some(outcome.conflicts, most, describeClash),
      ...some(accepted, most, ({ rule, message }) => [`  accepted error ${rule}: ${message}`]),
      outcome.branch === undefined
        ? `Pushed ${file} as revision ${outcome.revision}${options.branch === undefined ? "" : ` of "${options.branch}"`}: ${count}.`
        : `Proposed ${file} as the branch "${outcome.branch}": ${count}. \`branch review\` shows what its merge would do.`,
    ]);
    return 0;
  }
  const { against, refusals = [], conflicts = [] } = outcome;
  if (!against) {
    const where = outcome.branch === undefined ? "to merge" : `new to the proposal "${outcome.branch}"`;
    output.result(outcome, [...changes, `No changes: ${file} brings nothing ${where}.`]);
    return 0;
  }
  output.result(outcome, [
    `Base: ${against.base} (${against.reason})`,
    ...changes,
    ...(refusals.some((refusal) => refusal.conflicts) ? [] : some(conflicts, most, describeClash)),
    ...refusals.flatMap((refusal) => describeRefusal(refusal, most)),
    `Dry run: ${count}${refusals.length > 0 ? ", and the push would be refused" : ""}. Nothing was stored.`,
  ]);
  return refusals.length > 0 ? EXIT_REFUSED : 0;
}

export function describeRemarks(remarks: PushRemarks, most: number): string[] {
  const {
    settled = [],
    matches = [],
    attachments = [],
    skippedAttachments = [],
    convertedUnits = [],
    unapplied = [],
    packageFindings = [],
  } = remarks;
  const reverts = new Set(unapplied.filter(({ cause }) => cause === "reverted").map(({ revision }) => revision));
  return [
    ...some(doubtfulFirst(matches), most, describeMatch),
    ...some(settled, most, (clash) => [
      ...describeClash(clash),
      `    settled by the policy: the ${clash.owner} keeps it`,
    ]),
    ...some(attachments, most, ({ name, action }) => [`  attachment ${JSON.stringify(name)} ${action}`]),
    ...some(skippedAttachments, most, (name) => [
      `  attachment ${JSON.stringify(name)} NOT stored: it was replaced or removed in the model since the base`,
    ]),
    ...convertedUnits.map(
      ({ kind, file, model }) => `  ${kind} values converted from ${file} to ${model}, the model's unit`,
    ),
    ...some(packageFindings, most, ({ severity, rule, message }) => [`  package ${severity} ${rule}: ${message}`]),
    ...some(unapplied, most, ({ message }) => [`  DIFFERS ${message}`]),
    ...(reverts.size > 0 ? [`To bring back what was reverted, revert revision ${[...reverts].join(" and ")}.`] : []),
  ];
}

export function describeRefusal(
  { code, detail, conflicts = [], findings = [], choices = [], models = [] }: Problem,
  most: number,
  advice = ADVICE,
): string[] {
  return [
    detail,
    ...some(conflicts, most, describeClash),
    ...some(findings, most, ({ severity, rule, globalId, message }) => [
      `  ${severity} ${rule}${globalId ? ` on ${globalId}` : ""}: ${message}`,
    ]),
    ...choices.flatMap(({ base, reason }) => [`  --base ${base}`, `      ${reason}`]),
    ...models.map((name) => `  --package-model ${JSON.stringify(name)}`),
    ...(advice[code] ? [advice[code]] : []),
  ];
}

export function describeClash({
  type,
  key,
  name,
  path,
  base,
  theirs,
  yours,
  user,
  revision,
  lost,
}: Conflict): string[] {
  const heading = `  CLASH ${type} ${key} ${fieldName(path)}`.trimEnd() + (name ? ` (${JSON.stringify(name)})` : "");
  if (lost) {
    const who = user ? ` (${user}, revision ${revision})` : "";
    return [
      heading,
      yours === null
        ? `    deleted in the file, changed on the server${who}`
        : `    deleted on the server${who}, changed in the file`,
      ...lost.map((field) => `    deleting it loses ${fieldName(field.path)}: ${brief(field.after, VALUE_CHARACTERS)}`),
    ];
  }
  return [
    heading,
    `    base:   ${brief(base ?? null, VALUE_CHARACTERS)}`,
    `    server: ${brief(theirs, VALUE_CHARACTERS)}${user ? ` (${user}, revision ${revision})` : ""}`,
    `    file:   ${brief(yours, VALUE_CHARACTERS)}`,
  ];
}

import type { BranchConflict, Conflict, Finding, IdentityMatch, Review, ReviewedChange } from "#protocol";
import { describeClash } from "./clash-report.ts";
import { describeDifference, entityHeading } from "./commands/revisions.ts";
import { brief, fieldName } from "./commit-report.ts";
import { plural, some, table } from "./output.ts";

const VALUE_CHARACTERS = 400;

export const SETTLE_ADVICE = "Settle conflicts with --take-main or --take-branch, and all that are left with --take.";

/** What needs a decision comes last, where a terminal leaves it in view. */
export function describeReview(review: Review, most: number): string[] {
  const { branch, revisions, findings, changes } = review;
  const section = <Item>(title: string, items: readonly Item[], describe: (item: Item) => string[]): string[] =>
    items.length === 0 ? [] : ["", `${title} (${items.length})`, ...some(items, most, describe)];
  const omitted = (findings.omitted?.added ?? 0) + (findings.omitted?.fixed ?? 0);
  const behind = revisions.main - revisions.base;
  return [
    `"${branch.name}" at its revision ${revisions.branch}, against main at revision ${revisions.main}.`,
    ...(branch.description ? [branch.description] : []),
    ...(review.authors.length > 0 ? [`By ${review.authors.join(", ")}.`] : []),
    ...(behind > 0 ? [`Main has ${plural(behind, "commit")} that the branch has not taken in.`] : []),
    "",
    ...describeSummary(review),
    ...section("Changes", changes, describeReviewedChange),
    ...section("Left out", review.leftOut, ({ key, path, because }) => [
      `  ${key}${path ? `:${fieldName(path)}` : ""}${because ? `, which depends on ${because}` : ""}`,
    ]),
    ...section("Recognised under new GlobalIds", doubtfulFirst(review.matches), describeMatch),
    ...section("Findings fixed", findings.fixed, (finding) => [describeFinding("fixed", finding)]),
    ...section("Findings added", findings.added, (finding) => [describeFinding("added", finding)]),
    ...(omitted > 0 ? [`  and ${plural(omitted, "more finding")} added or fixed`] : []),
    ...section("Clashes ended", review.clashes?.ended ?? [], describeClash),
    ...section("Clashes added", review.clashes?.added ?? [], describeClash),
    ...(review.clashes?.incomplete ? ["", review.clashes.incomplete] : []),
    ...section("Settled by the policy", review.settled, describeConflict),
    ...section("Data that would be lost", review.lost, ({ type, name, key, path, value, user, revision }) => [
      `  ${entityHeading(type, name, key)} ${fieldName(path)}: ${shown(value)} (${user}, revision ${revision})`,
    ]),
    ...section("Conflicts", review.conflicts, describeConflict),
    ...(review.conflicts.some(({ take }) => !take) ? [SETTLE_ADVICE] : []),
    "",
    ...describeApprovals(review),
    ...review.refusals.map(({ detail }) => `Refused: ${detail}`),
    review.mergeable ? "It can be merged." : "It cannot be merged now.",
  ];
}

function describeSummary({ summary }: Review): string[] {
  const rows = summary.map(({ type, storey, added, modified, deleted }) => [
    type,
    storey ?? "",
    ...[added, modified, deleted].map(String),
  ]);
  return rows.length > 0 ? table([["CLASS", "STOREY", "ADDED", "CHANGED", "DELETED"], ...rows]) : ["No changes."];
}

function describeReviewedChange(change: ReviewedChange): string[] {
  return describeDifference(change).map((line) => `  ${line}`);
}

function describeApprovals({ approvals, approvalsNeeded }: Review): string[] {
  const given = approvals.filter(({ decision }) => decision === "approve").length;
  return [
    `Approvals: ${given}, and the policy asks for ${approvalsNeeded}.`,
    ...approvals.map(
      ({ decision, user, time, comment }) =>
        `  ${decision === "approve" ? "Approved" : "Rejected"} by ${user} at ${time}${comment ? `: ${JSON.stringify(comment)}` : ""}`,
    ),
  ];
}

export function describeConflict(conflict: Conflict & Partial<BranchConflict>): string[] {
  const { id, type, name, key, path, base, theirs, yours, user, revision, lost, take } = conflict;
  const who = user ? ` (${user}, revision ${revision})` : "";
  const values = lost
    ? [
        yours === null
          ? `deleted on the branch, changed on main${who}`
          : `deleted on main${who}, changed on the branch`,
        ...lost.map((field) => `deleting it loses ${fieldName(field.path)}: ${shown(field.after)}`),
      ]
    : [
        ...(base === undefined ? [] : [`base:   ${shown(base)}`]),
        `main:   ${shown(theirs)}${who}`,
        `branch: ${shown(yours)}`,
      ];
  return [
    `  ${[id, entityHeading(type, name, key), fieldName(path)].filter(Boolean).join(" ")}`,
    ...[...values, ...(take ? [`settled for ${take === "main" ? "main" : "the branch"}`] : [])].map(
      (line) => `    ${line}`,
    ),
  ];
}

export function describeFinding(what: string, { severity, rule, globalId, message }: Finding): string {
  return `  ${what} ${severity} ${rule}${globalId ? ` on ${globalId}` : ""}: ${message}`;
}

export function doubtfulFirst(matches: readonly IdentityMatch[]): IdentityMatch[] {
  return matches.toSorted((a, b) => Number(a.doubt === undefined) - Number(b.doubt === undefined));
}

export function describeMatch({ type, name, from, to, by, doubt }: IdentityMatch): string[] {
  const pair = `${entityHeading(type, name, `${from}=${to}`)}, by ${by}`;
  return doubt === undefined ? [`  MATCHED ${pair}`] : [`  DOUBTFUL ${pair}`, `    ${doubt}`];
}

const shown = (value: unknown): string => brief(value, VALUE_CHARACTERS);

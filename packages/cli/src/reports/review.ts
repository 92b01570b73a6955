import type { BranchConflict, Conflict, Finding, IdentityMatch, Review, ReviewedChange } from "#protocol";
import { some } from "../output.ts";
import { headings } from "../texts/headings.ts";
import { t } from "../texts/merging.ts";
import { term } from "../texts/terms.ts";
import { describeClash } from "./clashes.ts";
import { brief, fieldName } from "./commits.ts";
import { describeDifference, entityHeading } from "./differences.ts";
import { table } from "./text-table.ts";

const VALUE_CHARACTERS = 400;

/** What needs a decision comes last, where a terminal leaves it in view. */
export function describeReview(review: Review, most: number): string[] {
  const { branch, revisions, findings, changes } = review;
  const section = <Item>(title: string, items: readonly Item[], describe: (item: Item) => string[]): string[] =>
    items.length === 0 ? [] : ["", `${title} (${items.length})`, ...some(items, most, describe)];
  const omitted = (findings.omitted?.added ?? 0) + (findings.omitted?.fixed ?? 0);
  const behind = revisions.main - revisions.base;
  return [
    t("reviewHeading", { name: branch.name, branch: revisions.branch, main: revisions.main }),
    ...(branch.description ? [branch.description] : []),
    ...(review.authors.length > 0 ? [t("authors", { authors: review.authors.join(", ") })] : []),
    ...(behind > 0 ? [t("behind", { behind })] : []),
    "",
    ...describeSummary(review),
    ...section(t("changesHeading"), changes, describeReviewedChange),
    ...section(t("leftOut"), review.leftOut, ({ key, path, because }) => [
      `  ${key}${path ? `:${fieldName(path)}` : ""}${because ? t("dependsOn", { because }) : ""}`,
    ]),
    ...section(t("recognised"), doubtfulFirst(review.matches), describeMatch),
    ...section(t("findingsFixed"), findings.fixed, (finding) => [describeFinding("fixed", finding)]),
    ...section(t("findingsAdded"), findings.added, (finding) => [describeFinding("added", finding)]),
    ...(omitted > 0 ? [t("findingsOmitted", { omitted })] : []),
    ...section(t("clashesEnded"), review.clashes?.ended ?? [], describeClash),
    ...section(t("clashesAdded"), review.clashes?.added ?? [], describeClash),
    ...(review.clashes?.incomplete ? ["", review.clashes.incomplete] : []),
    ...section(t("settledHeading"), review.settled, describeConflict),
    ...section(t("wouldBeLost"), review.lost, ({ type, name, key, path, value, user, revision }) => [
      t("lostValue", {
        key: entityHeading(type, name, key),
        path: fieldName(path),
        value: shown(value),
        user,
        revision,
      }),
    ]),
    ...section(t("conflicts"), review.conflicts, describeConflict),
    ...(review.conflicts.some(({ take }) => !take) ? [t("settleAdvice")] : []),
    "",
    ...describeApprovals(review),
    ...review.refusals.map(({ detail }) => t("refused", { detail })),
    review.mergeable ? t("mergeable") : t("notMergeable"),
  ];
}

function describeSummary({ summary }: Review): string[] {
  const rows = summary.map(({ type, storey, added, modified, deleted }) => [
    type,
    storey ?? "",
    ...[added, modified, deleted].map(String),
  ]);
  return rows.length > 0
    ? table([headings("CLASS", "STOREY", "ADDED", "CHANGED", "DELETED"), ...rows])
    : [t("noChanges")];
}

function describeReviewedChange(change: ReviewedChange): string[] {
  return describeDifference(change).map((line) => `  ${line}`);
}

function describeApprovals({ approvals, approvalsNeeded }: Review): string[] {
  const given = approvals.filter(({ decision }) => decision === "approve").length;
  return [
    t("approvalCount", { given, approvalsNeeded }),
    ...approvals.map(({ decision, user, time, comment }) =>
      t("decision", {
        decision: decision === "approve" ? t("approved") : t("rejected"),
        user,
        time,
        comment: comment ? `: ${JSON.stringify(comment)}` : "",
      }),
    ),
  ];
}

export function describeConflict(conflict: Conflict & Partial<BranchConflict>): string[] {
  const { id, type, name, key, path, base, theirs, yours, user, revision, lost, take } = conflict;
  const who = user ? t("changedBy", { user, revision }) : "";
  const values = lost
    ? [
        yours === null ? t("deletedOnBranch", { who }) : t("deletedOnMain", { who }),
        ...lost.map((field) => t("deletionLoses", { path: fieldName(field.path), after: shown(field.after) })),
      ]
    : [
        ...(base === undefined ? [] : [t("inBase", { base: shown(base) })]),
        t("inMain", { theirs: shown(theirs), who }),
        t("inBranch", { yours: shown(yours) }),
      ];
  return [
    `  ${[id, entityHeading(type, name, key), fieldName(path)].filter(Boolean).join(" ")}`,
    ...[...values, ...(take ? [t("settledFor", { side: take === "main" ? "main" : t("theBranch") })] : [])].map(
      (line) => `    ${line}`,
    ),
  ];
}

export function describeFinding(what: string, { severity, rule, globalId, message }: Finding): string {
  return `  ${term(what)} ${term(severity)} ${rule}${globalId ? t("onElement", { globalId }) : ""}: ${message}`;
}

export function doubtfulFirst(matches: readonly IdentityMatch[]): IdentityMatch[] {
  return matches.toSorted((a, b) => Number(a.doubt === undefined) - Number(b.doubt === undefined));
}

export function describeMatch({ type, name, from, to, by, doubt }: IdentityMatch): string[] {
  const pair = t("matchedBy", { type: entityHeading(type, name, `${from}=${to}`), by });
  return doubt === undefined ? [t("matchedPair", { pair })] : [t("doubtfulPair", { pair }), `    ${doubt}`];
}

const shown = (value: unknown): string => brief(value, VALUE_CHARACTERS);

import { FIELDS_WITH_VALUES } from "#issue-values";
import type { Comment, Inbox, Issue, IssueEvent, IssueSummary } from "#protocol";
import { some } from "../output.ts";
import { factRows, headings } from "../texts/headings.ts";
import { issueField, issueValue } from "../texts/issue-terms.ts";
import { t } from "../texts/issues.ts";
import { table } from "./text-table.ts";

const indented = (text: string, indent: string): string[] => text.split(/\r?\n/).map((line) => indent + line);

export function describeIssues(issues: readonly IssueSummary[]): string[] {
  return table([
    headings("Issue", "Status", "Assignee", "Due", "Title"),
    ...issues.map(({ number, status, assignee, due, title }) => [
      String(number),
      issueValue(status),
      assignee ?? "",
      due?.slice(0, "YYYY-MM-DD".length) ?? "",
      title,
    ]),
  ]);
}

function describeComment({ time, user, text, pictures }: Comment): string[] {
  const attached = pictures.length > 0 ? t("withPictures", { n: pictures.length }) : "";
  return [`  ${time}  ${user}${attached}`, ...indented(text, "    ")];
}

function describeEvent({ time, user, field, before, after, commit }: IssueEvent): string {
  const cause = commit ? t("inRevision", { revision: commit.revision, model: commit.model }) : "";
  const values = [before, after].filter((value, at) => value !== null || (at === 1 && before !== null));
  const shown = (value: unknown): unknown =>
    typeof value === "string" && FIELDS_WITH_VALUES.includes(field) ? issueValue(value) : value;
  const change = values.map((value) => JSON.stringify(shown(value))).join(" -> ");
  return `  ${time}  ${user}${cause}: ${issueField(field)} ${change}`.trimEnd();
}

/** Nothing, if it has no lines. */
export function section(heading: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [`${heading}:`, ...lines] : [];
}

export function describeIssue(issue: Issue, most: number): string[] {
  const { id, status, assignee, due, type, priority, stage, labels, created, change } = issue;
  const facts = factRows({
    Id: id,
    Status: issueValue(status),
    Assignee: assignee,
    Due: due,
    Type: type && issueValue(type),
    Priority: priority && issueValue(priority),
    Stage: stage,
    Labels: labels.join(", "),
    Review: change && t("branchOfModel", { branch: change.branch, model: change.model }),
    Raised: t("raisedBy", { time: created.time, user: created.user }),
  }).map(([name, value]) => [`  ${name}`, value]);
  return [
    t("issueHeading", { number: issue.number, title: issue.title }),
    ...table(facts),
    ...section(t("description"), issue.description ? indented(issue.description, "  ") : []),
    ...section(
      t("elements"),
      some(issue.elements, most, ({ model, key }) => [`  ${model}: ${key}`]),
    ),
    ...section(
      t("findingsHeading"),
      some(issue.findings, most, ({ model, key, rule }) => [`  ${model}: ${key}  ${rule}`]),
    ),
    ...section(
      t("clashesHeading"),
      some(issue.clashes, most, (clash) => [`  ${clash}`]),
    ),
    ...section(t("comments"), issue.comments.flatMap(describeComment)),
    ...section(t("history"), issue.history.map(describeEvent)),
  ];
}

export function describeInbox({ assigned, mentions, reviews }: Inbox): string[] {
  const lines = [
    ...section(
      t("assignedToYou"),
      assigned.map(
        ({ project, number, title, due }) => `  ${project} ${number}: ${title}${due ? t("due", { due }) : ""}`,
      ),
    ),
    ...section(
      t("mentions"),
      mentions.flatMap(({ project, number, title, comment }) => [
        `  ${project} ${number}: ${title}`,
        ...describeComment(comment).map((line) => `  ${line}`),
      ]),
    ),
    ...section(
      t("waitingReviews"),
      reviews.map(({ project, model, branch, by }) => t("waitingReview", { project, branch, model, by })),
    ),
  ];
  return lines.length > 0 ? lines : [t("emptyInbox")];
}

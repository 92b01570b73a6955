import type { Comment, Inbox, Issue, IssueEvent, IssueSummary } from "#protocol";
import { plural, some, table } from "./output.ts";

const indented = (text: string, indent: string): string[] => text.split(/\r?\n/).map((line) => indent + line);

export function describeIssues(issues: readonly IssueSummary[]): string[] {
  return table([
    ["Issue", "Status", "Assignee", "Due", "Title"],
    ...issues.map(({ number, status, assignee, due, title }) => [
      String(number),
      status,
      assignee ?? "",
      due?.slice(0, "YYYY-MM-DD".length) ?? "",
      title,
    ]),
  ]);
}

function describeComment({ time, user, text, pictures }: Comment): string[] {
  const attached = pictures.length > 0 ? `, with ${plural(pictures.length, "picture")}` : "";
  return [`  ${time}  ${user}${attached}`, ...indented(text, "    ")];
}

function describeEvent({ time, user, field, before, after, commit }: IssueEvent): string {
  const cause = commit ? `, in revision ${commit.revision} of ${commit.model}` : "";
  const values = [before, after].filter((value, at) => value !== null || (at === 1 && before !== null));
  const change = values.map((value) => JSON.stringify(value)).join(" -> ");
  return `  ${time}  ${user}${cause}: ${field} ${change}`.trimEnd();
}

/** Nothing, if it has no lines. */
export function section(heading: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [`${heading}:`, ...lines] : [];
}

export function describeIssue(issue: Issue, most: number): string[] {
  const { id, status, assignee, due, type, priority, stage, labels, created, change } = issue;
  const facts = Object.entries({
    Id: id,
    Status: status,
    Assignee: assignee,
    Due: due,
    Type: type,
    Priority: priority,
    Stage: stage,
    Labels: labels.join(", "),
    Review: change && `${change.branch} of ${change.model}`,
    Raised: `${created.time} by ${created.user}`,
  }).flatMap(([name, value]) => (value ? [[`  ${name}`, value]] : []));
  return [
    `Issue ${issue.number}: ${issue.title}`,
    ...table(facts),
    ...section("Description", issue.description ? indented(issue.description, "  ") : []),
    ...section(
      "Elements",
      some(issue.elements, most, ({ model, key }) => [`  ${model}: ${key}`]),
    ),
    ...section(
      "Findings",
      some(issue.findings, most, ({ model, key, rule }) => [`  ${model}: ${key}  ${rule}`]),
    ),
    ...section(
      "Clashes",
      some(issue.clashes, most, (clash) => [`  ${clash}`]),
    ),
    ...section("Comments", issue.comments.flatMap(describeComment)),
    ...section("History", issue.history.map(describeEvent)),
  ];
}

export function describeInbox({ assigned, mentions, reviews }: Inbox): string[] {
  const lines = [
    ...section(
      "Assigned to you",
      assigned.map(
        ({ project, number, title, due }) => `  ${project} ${number}: ${title}${due ? ` (due ${due})` : ""}`,
      ),
    ),
    ...section(
      "Mentions",
      mentions.flatMap(({ project, number, title, comment }) => [
        `  ${project} ${number}: ${title}`,
        ...describeComment(comment).map((line) => `  ${line}`),
      ]),
    ),
    ...section(
      "Reviews that wait",
      reviews.map(({ project, model, branch, by }) => `  ${project}: ${branch} of ${model}, by ${by}`),
    ),
  ];
  return lines.length > 0 ? lines : ["Nothing waits for you."];
}

import { readFile } from "node:fs/promises";
import {
  type Comment,
  type Inbox,
  type Issue,
  type IssueChanges,
  type IssueList,
  type IssueSettings,
  issueSettings as settingsShape,
} from "#protocol";
import { cannot, UsageError } from "../../failure.ts";
import { mostShown, type Output } from "../../output.ts";
import { projectPath, Remote, type RemoteOptions, segment } from "../../remote/remote.ts";
import { describeDifference } from "../../reports/differences.ts";
import { describeInbox, describeIssue, describeIssues, section } from "../../reports/issues.ts";
import { table } from "../../reports/text-table.ts";
import { type FieldOptions, fieldsOf } from "../../syntax/issue-fields.ts";
import { issueField } from "../../texts/issue-terms.ts";
import { t } from "../../texts/issues.ts";

type Filter =
  "status" | "stage" | "assignee" | "author" | "type" | "priority" | "label" | "model" | "element" | "clash" | "text";
type ListOptions = RemoteOptions &
  Partial<Record<Filter, string>> & { readonly open?: boolean; readonly all?: boolean };

export const issuesPath = (project: string): string => `${projectPath(project)}/issues`;
const issuePath = (project: string, id: string): string => `${issuesPath(project)}/${segment(id.replace(/^#/, ""))}`;

export async function allIssues(
  remote: Remote,
  project: string,
  query: Record<string, string | undefined> = {},
): Promise<IssueList> {
  const pages = await remote.pages<IssueList>(issuesPath(project), { ...query, limit: "1000" });
  return { issues: pages.flatMap(({ issues }) => issues) };
}

export async function listIssues(project: string, options: ListOptions, output: Output): Promise<void> {
  const { status, stage, assignee, author, type, priority, label, model, element: key, clash, text, all } = options;
  if (key !== undefined && model === undefined) throw new UsageError(t("elementNeedsModel"));
  const remote = new Remote(options);
  const open = options.open ? "true" : undefined;
  const query = { open, status, stage, assignee, author, type, priority, label, model, key, clash, text };
  // A script gets them all, as from the other lists.
  const { issues, next } =
    all || output.json
      ? await allIssues(remote, project, query)
      : await remote.json<IssueList>("GET", issuesPath(project), { query: { ...query, limit: `${mostShown(all)}` } });
  const more = next === undefined ? [] : [t("moreIssues")];
  output.result({ issues }, issues.length > 0 ? [...describeIssues(issues), ...more] : [t("noIssues")]);
}

export async function showIssue(
  project: string,
  id: string,
  options: RemoteOptions & { readonly all?: boolean },
  output: Output,
): Promise<void> {
  const remote = new Remote(options);
  const issue = await remote.json<Issue>("GET", issuePath(project, id));
  const { models } = await remote.json<IssueChanges>("GET", `${issuePath(project, issue.id)}/changes`);
  const changed = models.flatMap(({ model, from, changes }) =>
    section(
      t("changedSince", { model, from }),
      changes.flatMap(describeDifference).map((line) => `  ${line}`),
    ),
  );
  output.result({ ...issue, changes: models }, [...describeIssue(issue, mostShown(options.all)), ...changed]);
}

export async function raiseIssue(
  project: string,
  title: string,
  options: FieldOptions & { readonly rule?: string; readonly clash?: string[]; readonly id?: string },
  output: Output,
): Promise<void> {
  const { id, rule, clash: clashes } = options;
  const fields = fieldsOf(options);
  if (rule !== undefined && !fields.elements?.length) {
    throw new UsageError(t("ruleNeedsElement"));
  }
  const findings = rule === undefined ? undefined : fields.elements?.map((element) => ({ ...element, rule }));
  const body = JSON.stringify({ ...fields, id, title, findings, clashes });
  const issue = await new Remote(options).json<Issue>("POST", issuesPath(project), { body });
  output.result(issue, [t("issueRaised", { number: issue.number, title: issue.title })]);
}

export async function setIssue(project: string, id: string, options: FieldOptions, output: Output): Promise<void> {
  const patch = fieldsOf(options);
  const names = Object.keys(patch);
  if (names.length === 0) throw new UsageError(t("noIssueField"));
  const issue = await new Remote(options).json<Issue>("PATCH", issuePath(project, id), { body: JSON.stringify(patch) });
  output.result(issue, [t("issueSet", { names: names.map(issueField).join(", "), number: issue.number })]);
}

export async function addComment(
  project: string,
  id: string,
  text: string,
  options: RemoteOptions & { readonly picture?: string[]; readonly id?: string },
  output: Output,
): Promise<void> {
  const read = (file: string): Promise<string> =>
    readFile(file, "base64").catch((error) => Promise.reject(cannot(t("readFile", { file }), error)));
  const pictures = options.picture && (await Promise.all(options.picture.map(read)));
  const body = JSON.stringify({ id: options.id, text, pictures });
  const comment = await new Remote(options).json<Comment>("POST", `${issuePath(project, id)}/comments`, { body });
  const mentioned = comment.mentions.length > 0 ? t("mentioned", { mentions: comment.mentions.join(", ") }) : "";
  output.result(comment, [t("commented", { id, mentioned })]);
}

export async function deleteIssue(project: string, id: string, options: RemoteOptions, output: Output): Promise<void> {
  await new Remote(options).delete(issuePath(project, id));
  output.result({ deleted: id }, [t("issueDeleted", { id })]);
}

export async function issueSettings(
  project: string,
  options: RemoteOptions & Partial<IssueSettings>,
  output: Output,
): Promise<void> {
  const remote = new Remote(options);
  const path = `${projectPath(project)}/issue-settings`;
  const names = settingsShape.keyof().options;
  let settings = await remote.json<IssueSettings>("GET", path);
  if (names.some((name) => options[name])) {
    const lists = names.map((name) => [name, options[name]?.filter(Boolean) ?? settings[name]]);
    settings = await remote.json("PUT", path, { body: JSON.stringify(Object.fromEntries(lists)) });
  }
  output.result(settings, table(names.map((name) => [issueField(name), settings[name].join(", ")])));
}

export async function showInbox(options: RemoteOptions, output: Output): Promise<void> {
  const inbox = await new Remote(options).json<Inbox>("GET", "/v1/me/inbox");
  output.result(inbox, describeInbox(inbox));
}

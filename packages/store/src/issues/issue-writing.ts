import { randomUUID } from "node:crypto";
import {
  changingActs,
  guidKey,
  type IssueAct,
  type IssueDocument,
  type Issues,
  isSameValue,
  issueName,
  mayChangeIssue,
  newTopic,
  offeringActs,
  raisingActs,
  requireRight,
  type StoredIssue,
  type Topic,
  type TopicFields,
  updatingActs,
} from "#issues";
import { say } from "#messages/discussions";
import { CLOSED, didYouMean, type IssueSettings, OPEN, problemError, RESOLVED } from "#protocol";
import { type NewViewpoint, stampViewpoint } from "./discussion.ts";
import { type IssueScope, projectRevisions, recordIssues } from "./issue-scope.ts";

export interface NewIssue extends Partial<TopicFields> {
  readonly id?: string;
  readonly title: string;
  readonly viewpoints?: readonly NewViewpoint[];
}

/** All of them or none. One whose id the same user has raised before is a retry, and gets that issue. */
export async function raiseIssues(scope: IssueScope, requested: readonly NewIssue[]): Promise<StoredIssue[]> {
  const revisions = await projectRevisions(scope);
  const drafts = requested.map((each) => ({ ...each, id: each.id ?? randomUUID() }));
  if (new Set(drafts.map(({ id }) => guidKey(id))).size < drafts.length) {
    throw problemError("bad-request", say("sameId"));
  }
  const issues = await recordIssues(scope, (issues, created) => {
    const topics = drafts.flatMap(({ viewpoints = [], ...fields }) => {
      const known = issues.find(fields.id);
      if (known?.created.user === created.user) return [];
      if (known) throw problemError("exists", say("raisedByOther", { id: fields.id }));
      checkStatus(issues, fields.status);
      const stamped = viewpoints.map((each) => stampViewpoint(each, created, revisions));
      return newTopic({ ...fields, created, revisions, viewpoints: stamped });
    });
    return raisingActs(issues, topics);
  });
  return drafts.map(({ id }) => issues.require(id));
}

/** A function is given the newest issue, for a change that builds on a field's value. */
export async function changeIssue(
  scope: IssueScope,
  id: string,
  change: Partial<TopicFields> | ((issue: StoredIssue) => Partial<TopicFields>),
): Promise<StoredIssue> {
  const issues = await recordIssues(scope, (issues) => {
    const issue = issues.require(id);
    requireRight(mayChangeIssue(scope.actor, issue), say("involved"), say("changeIssue"));
    const set = typeof change === "function" ? change(issue) : change;
    if (set.status !== issue.status) checkStatus(issues, set.status);
    return changingActs(issue, set);
  });
  return issues.require(id);
}

export async function deleteIssue(scope: IssueScope, id: string): Promise<void> {
  requireRight(scope.actor.role === "manager", say("manager"), say("deleteIssue"));
  await recordIssues(scope, (issues) => [{ kind: "issue-deleted", issue: issueName(issues.require(id)) }]);
}

/** `Open`, `Resolved` and `Closed` are always among the statuses. */
export async function setIssueSettings(scope: IssueScope, given: IssueSettings): Promise<IssueSettings> {
  requireRight(scope.actor.role === "manager", say("manager"), say("setValues"));
  const lists = { ...given, statuses: [...given.statuses, OPEN, RESOLVED, CLOSED] };
  const settings = Object.fromEntries(
    Object.entries(lists).map(([name, list]) => [name, [...new Set(list)]]),
  ) as IssueSettings;
  await recordIssues(scope, (issues) =>
    isSameValue(issues.settings, settings) ? [] : [{ kind: "issue-settings-set", settings }],
  );
  return settings;
}

/** Its bytes were stored with `putIssueFile`. Only an editor replaces one. */
export async function putIssueDocument(scope: IssueScope, document: IssueDocument): Promise<void> {
  await recordIssues(scope, (issues) => {
    const acts = documentActs(issues, [document]);
    const replaces = acts.length > 0 && issues.findDocument(document.id) !== undefined;
    requireRight(!replaces || scope.actor.role !== "viewer", say("editor"), say("replaceDocument"));
    return acts;
  });
}

export interface TopicImport {
  /** Their ids differ. Their pictures and files were stored before. */
  readonly topics: readonly Topic[];
  readonly documents?: readonly IssueDocument[];
  /** Values for the project to offer, besides those that the topics use. */
  readonly values?: Partial<IssueSettings>;
  /** What a known issue is to become. It runs on the newest state. Comments and viewpoints that it leaves out stay. */
  merge(stored: StoredIssue, incoming: Topic): Topic;
}

/** Stores whole topics by their GUIDs, as one entry. */
export async function putTopics(
  scope: IssueScope,
  { topics, documents = [], values, merge }: TopicImport,
): Promise<{ added: number; updated: number; unchanged: number }> {
  requireRight(scope.actor.role !== "viewer", say("editor"), say("importIssues"));
  const revisions = await projectRevisions(scope);
  let [added, updated] = [0, 0];
  await recordIssues(scope, (issues) => {
    const fresh = topics.filter(({ id }) => !issues.find(id)).map((topic) => ({ ...topic, revisions }));
    const updates = topics.flatMap((incoming) => {
      const stored = issues.find(incoming.id);
      if (!stored) return [];
      const topic = merge(stored, incoming);
      const acts = updatingActs(stored, topic);
      return acts.length > 0 ? { topic, acts } : [];
    });
    [added, updated] = [fresh.length, updates.length];
    return [
      ...offeringActs(issues, [...fresh, ...updates.map(({ topic }) => topic)], values),
      ...documentActs(issues, documents),
      ...raisingActs(issues, fresh),
      ...updates.flatMap(({ acts }) => acts),
    ];
  });
  return { added, updated, unchanged: topics.length - added - updated };
}

function documentActs(issues: Issues, documents: readonly IssueDocument[]): IssueAct[] {
  const changed = documents.filter((document) => !isSameValue(issues.findDocument(document.id), document));
  return changed.map((document) => ({ kind: "issue-document-set", document }));
}

function checkStatus({ settings: { statuses } }: Issues, status: string | undefined): void {
  if (status === undefined || statuses.includes(status)) return;
  const detail = say("unknownStatus", {
    status: JSON.stringify(status),
    statuses: statuses.join(", "),
    Hint: didYouMean(status, statuses),
  });
  throw problemError("bad-request", detail);
}

import { say } from "#messages/edits";
import { type IssueSettings, issueSettings, MAX_ISSUES, problemError } from "#protocol";
import type { Issues } from "./issues.ts";
import { type IssueAct, type IssueCause, issueName } from "./records.ts";
import { guidKey, type Stamp, type StoredIssue, TOPIC_FIELDS, type Topic, type TopicFields } from "./topic.ts";

/** Whether the two would be stored alike, whatever the order of their keys. */
export function isSameValue(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
  const [left, right] = [a, b] as Record<string, unknown>[];
  return [...new Set([...Object.keys(a), ...Object.keys(b)])].every((key) => isSameValue(left[key], right[key]));
}

/** The topics' ids must be new, and differ. */
export function raisingActs(issues: Issues, topics: readonly Topic[]): IssueAct[] {
  if (issues.size + topics.length > MAX_ISSUES) {
    const detail = say("issueLimit", { max: MAX_ISSUES, n: issues.size, added: topics.length });
    throw problemError("too-large", detail);
  }
  return topics.map((topic, place) => ({
    kind: "issue-raised",
    issue: issueName({ ...topic, number: issues.lastNumber + 1 + place }),
    topic,
  }));
}

/** One record of those fields that differ, or none. */
export function changingActs(
  issue: StoredIssue,
  wanted: Partial<TopicFields>,
  origin: { readonly commit?: IssueCause; readonly user?: string; readonly modified?: Stamp } = {},
): IssueAct[] {
  const fields = TOPIC_FIELDS.filter(
    (field) => wanted[field] !== undefined && !isSameValue(wanted[field], issue[field]),
  );
  if (fields.length === 0) return [];
  const set: Partial<TopicFields> = Object.fromEntries(fields.map((field) => [field, wanted[field]]));
  return [{ kind: "issue-changed", issue: issueName({ ...issue, ...set }), set, ...origin }];
}

/** What gives the issue the topic's fields, viewpoints and comments. Those that the topic lacks stay. */
export function updatingActs(stored: StoredIssue, topic: Topic): IssueAct[] {
  const isNewStamp = topic.modified && !isSameValue(topic.modified, stored.modified);
  const acts = changingActs(stored, { ...topic, ties: undefined }, isNewStamp ? { modified: topic.modified } : {});
  const issue = issueName({ ...stored, title: topic.title });
  const viewpoints = new Map(stored.viewpoints.map((each) => [guidKey(each.id), each]));
  for (const viewpoint of topic.viewpoints) {
    if (isSameValue(viewpoints.get(guidKey(viewpoint.id)), viewpoint)) continue;
    acts.push({ kind: "issue-viewpoint-set", issue, viewpoint });
  }
  const comments = new Map(stored.comments.map((each) => [guidKey(each.id), each]));
  for (const comment of topic.comments) {
    const known = comments.get(guidKey(comment.id));
    if (!isSameValue(known, comment))
      acts.push({ kind: known ? "issue-comment-edited" : "issue-commented", issue, comment });
    comments.set(guidKey(comment.id), comment);
  }
  return acts;
}

/** Adds the values that the topics use, and those of `more`, to what the project offers, as far as there is room. */
export function offeringActs(
  { settings }: Issues,
  topics: readonly Topic[],
  more: Partial<IssueSettings> = {},
): IssueAct[] {
  const joined = (list: keyof IssueSettings, used: (topic: Topic) => string | readonly string[] | null): string[] => {
    const values = [...settings[list]];
    for (const value of new Set([...topics.flatMap((topic) => used(topic) ?? []), ...(more[list] ?? [])])) {
      if (!values.includes(value) && issueSettings.shape[list].safeParse([...values, value]).success)
        values.push(value);
    }
    return values;
  };
  const offered = {
    types: joined("types", ({ type }) => type),
    statuses: joined("statuses", ({ status }) => status),
    priorities: joined("priorities", ({ priority }) => priority),
    labels: joined("labels", ({ labels }) => labels),
    stages: joined("stages", ({ stage }) => stage),
  };
  return isSameValue(offered, settings) ? [] : [{ kind: "issue-settings-set", settings: offered }];
}

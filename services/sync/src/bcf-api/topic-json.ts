import { z } from "zod";
import type { Stamp, StoredIssue, TopicFields } from "#issues";
import { issueSummary } from "#protocol";
import { topicActions } from "./actions.ts";
import type { ProjectContext } from "./context.ts";
import type { Fields } from "./odata-filter.ts";
import { dateTime, instantOf, optional, shortText } from "./values.ts";

const { title, description, status: word } = issueSummary.shape;

export const topicBody = z.object({
  guid: optional(z.guid()),
  title,
  description: optional(description),
  topic_type: optional(word),
  topic_status: optional(word),
  priority: optional(word),
  stage: optional(word),
  assigned_to: optional(word),
  labels: optional(z.array(optional(word)).max(100)),
  due_date: optional(dateTime),
  index: optional(z.int32()),
  reference_links: optional(z.array(shortText).max(1000)),
  bim_snippet: optional(
    z.object({ snippet_type: shortText, is_external: z.boolean(), reference: shortText, reference_schema: shortText }),
  ),
});

/** A PUT sends the whole topic, so what it leaves out is emptied. What only went there and back stays as it was. */
export function fieldsOf(body: z.infer<typeof topicBody>, before?: StoredIssue): Partial<TopicFields> {
  const { bim_snippet: snippet, due_date: due } = body;
  const kept = snippet?.reference === before?.snippet?.reference && !snippet?.is_external ? before?.snippet : undefined;
  return {
    title: body.title,
    description: body.description ?? (before?.description === "" ? "" : null),
    type: body.topic_type ?? null,
    status: body.topic_status,
    priority: body.priority ?? null,
    stage: body.stage ?? null,
    assignee: body.assigned_to ?? null,
    labels: [...new Set(body.labels?.flatMap((label) => label ?? []))],
    due: due && before?.due && instantOf(before.due) === instantOf(due) ? before.due : (due ?? null),
    index: body.index ?? null,
    referenceLinks: body.reference_links ?? [],
    snippet: snippet
      ? {
          type: snippet.snippet_type,
          reference: snippet.reference,
          referenceSchema: snippet.reference_schema,
          isExternal: kept && !kept.isExternal ? kept.isExternal : snippet.is_external,
          file: kept?.file,
        }
      : null,
  };
}

/** Comments and viewpoints count, since tools poll by `modified_date` to learn of them. */
function lastChange({ created, modified, comments, viewpoints, history }: StoredIssue): Stamp {
  const stamps = [modified, history.at(-1), ...comments.map((each) => each.modified ?? each), ...viewpoints];
  return stamps.reduce<Stamp>(
    (last, each) => (each && instantOf(each.time) >= instantOf(last.time) ? each : last),
    created,
  );
}

export const TOPIC_QUERY_FIELDS: Fields<StoredIssue> = {
  guid: { kind: "guid", read: ({ id }) => id },
  server_assigned_id: { kind: "number", read: ({ number }) => number },
  title: { kind: "text", read: ({ title }) => title },
  description: { kind: "text", read: ({ description }) => description },
  topic_type: { kind: "text", read: ({ type }) => type },
  topic_status: { kind: "text", read: ({ status }) => status },
  priority: { kind: "text", read: ({ priority }) => priority },
  stage: { kind: "text", read: ({ stage }) => stage },
  labels: { kind: "texts", read: ({ labels }) => labels },
  assigned_to: { kind: "text", read: ({ assignee }) => assignee },
  due_date: { kind: "time", read: ({ due }) => due },
  index: { kind: "number", read: ({ index }) => index },
  creation_author: { kind: "text", read: ({ created }) => created.user },
  creation_date: { kind: "time", read: ({ created }) => created.time },
  modified_author: { kind: "text", read: (issue) => lastChange(issue).user },
  modified_date: { kind: "time", read: (issue) => lastChange(issue).time },
};

/** The API has no dates without a time. */
export const dueTime = (due: string): string => (/^\d{4}-\d\d-\d\d$/.test(due) ? `${due}T00:00:00Z` : due);

export function topicJson({ scope, issues }: ProjectContext, issue: StoredIssue, withRights = false): object {
  const { snippet, created } = issue;
  const modified = lastChange(issue);
  const actions = topicActions(scope.actor, issue);
  const statuses = actions.includes("update") ? issues.settings.statuses : [issue.status];
  return {
    guid: issue.id,
    server_assigned_id: String(issue.number),
    title: issue.title,
    description: issue.description,
    topic_type: issue.type,
    topic_status: issue.status,
    priority: issue.priority,
    stage: issue.stage,
    labels: issue.labels,
    assigned_to: issue.assignee,
    due_date: issue.due && dueTime(issue.due),
    index: issue.index,
    reference_links: issue.referenceLinks,
    creation_author: created.user,
    creation_date: created.time,
    modified_author: modified.user,
    modified_date: modified.time,
    bim_snippet: snippet && {
      snippet_type: snippet.type,
      is_external: snippet.isExternal ?? false,
      reference: snippet.reference,
      reference_schema: snippet.referenceSchema,
    },
    authorization: withRights ? { topic_actions: actions, topic_status: statuses } : undefined,
  };
}

import { guidKey, type Stamp, type StoredIssue, type TopicComment, type TopicEvent } from "#issues";
import { requireComment } from "#store";
import type { Api, Parts } from "../http/api.ts";
import { projectParameters } from "../http/guards.ts";
import { partParameters, readProject, readTopic, topicParameters } from "./context.ts";
import type { Fields } from "./odata-filter.ts";
import { type ListQuery, pageOf, listQuery as querystring } from "./odata-page.ts";
import { dueTime } from "./topic-json.ts";

interface Action {
  readonly type: string;
  readonly value: string | null;
}

/** It has one action, so that a filter on `type` gives exactly those. */
interface BcfEvent extends Stamp, Action {
  readonly topic: string;
  readonly comment?: string;
}

const FIELDS: Fields<BcfEvent> = {
  topic_guid: { kind: "guid", read: ({ topic }) => topic },
  comment_guid: { kind: "guid", read: ({ comment }) => comment },
  author: { kind: "text", read: ({ user }) => user },
  date: { kind: "time", read: ({ time }) => time },
  type: { kind: "text", read: ({ type }) => type },
};

/** The API's names for our fields. It has no events for the others. */
const NAMES: Readonly<Record<string, string | undefined>> = {
  title: "title",
  description: "description",
  status: "status",
  type: "type",
  priority: "priority",
  due: "due_date",
  assignee: "assigned_to",
  stage: "stage",
};

/** The API limits a title to 128 characters, and any other value to 1,024. */
const shortened = (text: string, most = 1024): string => text.slice(0, most).replace(/\p{Cs}$/u, "");

function actionsOf({ field, before, after }: TopicEvent): Action[] {
  if (field === "labels") {
    const [had, has] = [before, after] as string[][];
    return [
      ...has.filter((label) => !had.includes(label)).map((value) => ({ type: "label_added", value })),
      ...had.filter((label) => !has.includes(label)).map((value) => ({ type: "label_removed", value })),
    ];
  }
  const name = NAMES[field];
  if (!name) return [];
  if (typeof after !== "string") return [{ type: field === "type" ? "type_updated" : `${name}_removed`, value: null }];
  const value = field === "due" ? dueTime(after) : shortened(after, field === "title" ? 128 : undefined);
  return [{ type: field === "stage" && before === null ? "stage_added" : `${name}_updated`, value }];
}

function topicEvents({ id: topic, created, history }: StoredIssue): BcfEvent[] {
  const changes = history.flatMap((event) =>
    actionsOf(event).map((action) => ({ topic, user: event.user, time: event.time, ...action })),
  );
  return [{ topic, ...created, type: "topic_created", value: null }, ...changes];
}

function commentEvents({ id: topic, history }: StoredIssue, comments: readonly TopicComment[]): BcfEvent[] {
  const ids = new Set(comments.map(({ id }) => guidKey(id)));
  const created = comments.map(({ id, user, time }) => ({
    topic,
    comment: id,
    user,
    time,
    type: "comment_created",
    value: null,
  }));
  const edits = history.flatMap(({ field, item: comment, user, time, before, after }): BcfEvent[] => {
    if (field !== "comment" || !comment || !ids.has(guidKey(comment))) return [];
    if (typeof after !== "string" || before === after) return [];
    return [{ topic, comment, user, time, type: "comment_text_updated", value: shortened(after) }];
  });
  return [...created, ...edits];
}

function answer(events: readonly BcfEvent[], query: ListQuery): object[] {
  return pageOf(events, query, FIELDS, "date").map(({ topic, comment, user, time, type, value }) => {
    const actions = [{ type, value }];
    // The schemas say `actions`, and the specification's examples `events`.
    return { topic_guid: topic, comment_guid: comment, date: time, author: user, actions, events: actions };
  });
}

export function eventRoutes(app: Api, { store }: Parts): void {
  const ofProject = { schema: { params: projectParameters, querystring } };

  app.get("/topics/events", ofProject, async (request) =>
    answer((await readProject(store, request)).issues.list().flatMap(topicEvents), request.query),
  );

  app.get("/topics/:topic/events", { schema: { params: topicParameters, querystring } }, async (request) =>
    answer(topicEvents((await readTopic(store, request)).issue), request.query),
  );

  app.get("/topics/comments/events", ofProject, async (request) => {
    const { issues } = await readProject(store, request);
    return answer(
      issues.list().flatMap((issue) => commentEvents(issue, issue.comments)),
      request.query,
    );
  });

  app.get(
    "/topics/:topic/comments/:id/events",
    { schema: { params: partParameters, querystring } },
    async (request) => {
      const { issue } = await readTopic(store, request);
      return answer(commentEvents(issue, [requireComment(issue, request.params.id)]), request.query);
    },
  );
}

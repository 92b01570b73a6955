import { z } from "zod";
import { findByGuid, type IssueActor, type StoredIssue, type TopicComment } from "#issues";
import { commentRequest } from "#protocol";
import { addComment, deleteComment, editComment, requireComment } from "#store";
import type { Api, Parts } from "../http/api.ts";
import { commentActions } from "./actions.ts";
import { checkNew, partParameters, readTopic, topicParameters } from "./context.ts";
import type { BcfVersion } from "./foundation.ts";
import type { Fields } from "./odata-filter.ts";
import { entityQuery, listQuery, pageOf } from "./odata-page.ts";
import { optional, shortText } from "./values.ts";

const changeBody = z.object({ comment: optional(commentRequest.shape.text), viewpoint_guid: optional(shortText) });
const newBody = changeBody.extend({ guid: optional(z.guid()), reply_to_comment_guid: optional(shortText) });

const FIELDS: Fields<TopicComment> = {
  guid: { kind: "guid", read: ({ id }) => id },
  author: { kind: "text", read: ({ user }) => user },
  date: { kind: "time", read: ({ time }) => time },
  modified_date: { kind: "time", read: ({ modified }) => modified?.time },
  comment: { kind: "text", read: ({ text }) => text },
};

export function commentRoutes(app: Api, { store }: Parts, version: BcfVersion): void {
  const [list, one] = ["/topics/:topic/comments", "/topics/:topic/comments/:id"];

  const describe = (issue: StoredIssue, comment: TopicComment, actor: IssueActor, withRights = false): object => ({
    guid: comment.id,
    topic_guid: issue.id,
    date: comment.time,
    author: comment.user,
    comment: comment.text,
    viewpoint_guid: comment.viewpoint,
    reply_to_comment_guid: version === "2.1" ? comment.replyTo : undefined,
    modified_date: comment.modified?.time,
    modified_author: comment.modified?.user,
    authorization: withRights ? { comment_actions: commentActions(actor, comment) } : undefined,
  });

  app.get(list, { schema: { params: topicParameters, querystring: listQuery } }, async (request) => {
    const { scope, issue } = await readTopic(store, request);
    const page = pageOf(issue.comments, request.query, FIELDS, "date");
    return page.map((comment) => describe(issue, comment, scope.actor, request.query.includeAuthorization));
  });

  app.post(
    list,
    { schema: { params: topicParameters, querystring: entityQuery, body: newBody } },
    async (request, reply) => {
      const { guid: id, comment: text = "", viewpoint_guid: viewpoint, reply_to_comment_guid: answered } = request.body;
      const { scope, issue } = await readTopic(store, request);
      checkNew(id, (guid) => findByGuid(issue.comments, guid), "comment");
      const replyTo = answered && requireComment(issue, answered).id;
      const comment = await addComment(scope, issue.id, { id, text, viewpoint, replyTo });
      return reply.code(201).send(describe(issue, comment, scope.actor, request.query.includeAuthorization));
    },
  );

  const schema = { params: partParameters, querystring: entityQuery };

  app.get(one, { schema }, async (request) => {
    const { scope, issue } = await readTopic(store, request);
    return describe(issue, requireComment(issue, request.params.id), scope.actor, request.query.includeAuthorization);
  });

  app.put(one, { schema: { ...schema, body: changeBody } }, async (request) => {
    const { comment: text = "", viewpoint_guid: viewpoint = null } = request.body;
    const { scope, issue } = await readTopic(store, request);
    const comment = await editComment(scope, issue.id, request.params.id, { text, viewpoint });
    return describe(issue, comment, scope.actor, request.query.includeAuthorization);
  });

  app.delete(one, { schema }, async (request, reply) => {
    const { scope, issue } = await readTopic(store, request);
    await deleteComment(scope, issue.id, request.params.id);
    return reply.send();
  });
}

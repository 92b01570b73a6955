import { z } from "zod";
import { guidKey, type StoredIssue } from "#issues";
import { say } from "#messages/discussions";
import { problemError } from "#protocol";
import { changeIssue, deleteIssue, raiseIssues } from "#store";
import type { Api, Parts } from "../http/api.ts";
import { projectParameters } from "../http/guards.ts";
import { checkNew, topicParameters as params, readProject, readTopic } from "./context.ts";
import { entityQuery, listQuery, pageOf } from "./odata-page.ts";
import { fieldsOf, TOPIC_QUERY_FIELDS, topicBody, topicJson } from "./topic-json.ts";

const relatedBody = z.array(z.object({ related_topic_guid: z.string().max(255) })).max(1000);
const relatedJson = ({ relatedTopics }: StoredIssue): object[] =>
  relatedTopics.map((related_topic_guid) => ({ related_topic_guid }));

export function topicRoutes(app: Api, { store }: Parts): void {
  const querystring = entityQuery;

  app.get("/topics", { schema: { params: projectParameters, querystring: listQuery } }, async (request) => {
    const { query } = request;
    const context = await readProject(store, request);
    const page = pageOf(context.issues.list(), query, TOPIC_QUERY_FIELDS, "creation_date");
    return page.map((issue) => topicJson(context, issue, query.includeAuthorization));
  });

  app.post(
    "/topics",
    { schema: { params: projectParameters, querystring, body: topicBody } },
    async (request, reply) => {
      const { body, query } = request;
      const context = await readProject(store, request);
      checkNew(body.guid, (guid) => context.issues.find(guid), "topic");
      const [issue] = await raiseIssues(context.scope, [{ ...fieldsOf(body), id: body.guid, title: body.title }]);
      return reply.code(201).send(topicJson(context, issue, query.includeAuthorization));
    },
  );

  app.get("/topics/:topic", { schema: { params, querystring } }, async (request) => {
    const context = await readTopic(store, request);
    return topicJson(context, context.issue, request.query.includeAuthorization);
  });

  app.put(
    "/topics/:topic",
    { schema: { params, querystring, body: topicBody.omit({ guid: true }) } },
    async (request) => {
      const context = await readTopic(store, request);
      const issue = await changeIssue(context.scope, context.issue.id, (before) => fieldsOf(request.body, before));
      return topicJson(context, issue, request.query.includeAuthorization);
    },
  );

  app.delete("/topics/:topic", { schema: { params } }, async (request, reply) => {
    const { scope, issue } = await readTopic(store, request);
    await deleteIssue(scope, issue.id);
    return reply.send();
  });

  app.get("/topics/:topic/related_topics", { schema: { params } }, async (request) =>
    relatedJson((await readTopic(store, request)).issue),
  );

  app.put("/topics/:topic/related_topics", { schema: { params, body: relatedBody } }, async (request) => {
    const { scope, issues, issue } = await readTopic(store, request);
    // A BCF file may have named a topic that it did not bring.
    const known = new Map(issue.relatedTopics.map((guid) => [guidKey(guid), guid]));
    const related = request.body.map(({ related_topic_guid: guid }) => {
      const found = known.get(guidKey(guid)) ?? issues.find(guid)?.id;
      if (found) return found;
      throw problemError("bad-request", say("noRelatedTopic", { guid: JSON.stringify(guid) }));
    });
    return relatedJson(await changeIssue(scope, issue.id, { relatedTopics: [...new Set(related)] }));
  });
}

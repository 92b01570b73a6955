import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { asBuffer } from "#formats";
import { PICTURE_MEDIA_TYPES, picturesOf, type StoredIssue } from "#issues";
import { say } from "#messages/discussions";
import { comment, commentPatch, commentRequest, problemError, viewpoint, viewpointRequest } from "#protocol";
import {
  addComment,
  addViewpoint,
  deleteComment,
  deleteViewpoint,
  editComment,
  putPicture,
  readIssueFile,
} from "#store";
import type { Api, Parts } from "../../http/api.ts";
import { fileContent } from "../../http/file-content.ts";
import { needsOnProject } from "../../http/guards.ts";
import { lateDrawing } from "../../issues/late-drawing.ts";
import { issueScope } from "../../issues/scope.ts";
import { IssueShowing, shownComment } from "../../issues/showing.ts";
import { makeViewpoint } from "../../issues/viewpoint-making.ts";
import { issueParameters } from "./issues.ts";

const ISSUE = "/projects/:project/issues/:id";

export function issueDiscussionRoutes(app: Api, { store, rateLimiter }: Parts): void {
  const reading = needsOnProject(store, "viewer");
  const writing = [reading, async ({ principal }: FastifyRequest) => rateLimiter.take(principal.user)];
  const tags = ["issues"];
  const name = z.string().max(255);
  const ofComment = { tags, params: issueParameters.extend({ comment: name }) };
  const deleted = {
    description: "For its author, and for managers.",
    response: { 204: z.undefined().describe("It is deleted") },
  };
  const drawLater = lateDrawing(app);
  const issueOf = async (project: string, id: string): Promise<StoredIssue> =>
    (await store.projects.read(project)).issues.require(id);

  app.post(
    `${ISSUE}/comments`,
    {
      onRequest: writing,
      schema: {
        tags,
        summary: "Comment on an issue",
        params: issueParameters,
        body: commentRequest,
        response: { 201: comment },
      },
    },
    async ({ principal, params: { project, id }, body }, reply) => {
      const scope = issueScope(store, project, principal);
      const issue = await issueOf(project, id);
      const pictures = [];
      for (const [at, data] of (body.pictures ?? []).entries()) {
        pictures.push(await putPicture(scope, Buffer.from(data, "base64"), say("numberedPicture", { n: at + 1 })));
      }
      const made = body.viewpoint && (await makeViewpoint(scope, issue, body.viewpoint));
      const added = await addComment(scope, id, {
        id: body.id,
        text: body.text,
        pictures,
        newViewpoint: made?.viewpoint,
      });
      if (made?.isLate && added.viewpoint) drawLater(scope, [{ issue: issue.id, viewpoint: added.viewpoint }]);
      return reply.code(201).send(shownComment(added));
    },
  );

  app.patch(
    `${ISSUE}/comments/:comment`,
    {
      onRequest: writing,
      schema: { ...ofComment, summary: "Edit your own comment", body: commentPatch, response: { 200: comment } },
    },
    async ({ principal, params, body }) =>
      shownComment(await editComment(issueScope(store, params.project, principal), params.id, params.comment, body)),
  );

  app.delete(
    `${ISSUE}/comments/:comment`,
    { onRequest: writing, schema: { ...ofComment, ...deleted, summary: "Delete a comment" } },
    async ({ principal, params }, reply) => {
      await deleteComment(issueScope(store, params.project, principal), params.id, params.comment);
      return reply.code(204).send();
    },
  );

  app.post(
    `${ISSUE}/viewpoints`,
    {
      onRequest: writing,
      schema: {
        tags,
        summary: "Add a viewpoint to an issue",
        params: issueParameters,
        body: viewpointRequest,
        response: { 201: viewpoint },
      },
    },
    async ({ principal, params: { project, id }, body }, reply) => {
      const scope = issueScope(store, project, principal);
      const issue = await issueOf(project, id);
      const made = await makeViewpoint(scope, issue, body);
      const added = await addViewpoint(scope, id, made.viewpoint);
      if (made.isLate) drawLater(scope, [{ issue: issue.id, viewpoint: added.id }]);
      return reply.code(201).send(new IssueShowing(store, project).viewpoint(added));
    },
  );

  app.delete(
    `${ISSUE}/viewpoints/:viewpoint`,
    {
      onRequest: writing,
      schema: { tags, ...deleted, summary: "Delete a viewpoint", params: issueParameters.extend({ viewpoint: name }) },
    },
    async ({ principal, params }, reply) => {
      await deleteViewpoint(issueScope(store, params.project, principal), params.id, params.viewpoint);
      return reply.code(204).send();
    },
  );

  app.get(
    `${ISSUE}/pictures/:hash`,
    {
      onRequest: reading,
      schema: {
        tags,
        summary: "Read a snapshot, or a comment's picture",
        params: issueParameters.extend({ hash: name }),
        response: {
          200: { description: "The picture", content: { "image/png": fileContent, "image/jpeg": fileContent } },
        },
      },
    },
    async ({ params: { project, id, hash } }, reply) => {
      const issue = await issueOf(project, id);
      const picture = picturesOf(issue).find((each) => each.hash === hash);
      if (!picture)
        throw problemError("not-found", say("noPicture", { number: issue.number, hash: JSON.stringify(hash) }));
      const bytes = await readIssueFile({ store, project }, hash);
      return reply
        .type(PICTURE_MEDIA_TYPES[picture.type])
        .header("x-content-type-options", "nosniff")
        .header("content-security-policy", "default-src 'none'; sandbox")
        .header("cache-control", "private, max-age=31536000, immutable")
        .header("vary", "authorization")
        .send(asBuffer(bytes));
    },
  );
}

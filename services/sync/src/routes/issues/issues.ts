import type { FastifyRequest } from "fastify";
import { z } from "zod";
import type { StoredIssue } from "#issues";
import { say as sayDiscussions } from "#messages/discussions";
import { say } from "#messages/models";
import {
  type IssueRequest,
  issue,
  issueList,
  issuePatch,
  issueRequest,
  issueSettings,
  issuesQuery,
  issuesRequest,
  problemError,
} from "#protocol";
import { changeIssue, deleteIssue, type NewIssue, raiseIssues, setIssueSettings } from "#store";
import type { Api, Parts } from "../../http/api.ts";
import { needsOnProject, projectParameters } from "../../http/guards.ts";
import { lateDrawing } from "../../issues/late-drawing.ts";
import { requestedElements, requestedFilter, requestedIssues } from "../../issues/requests.ts";
import { issueScope } from "../../issues/scope.ts";
import { IssueShowing } from "../../issues/showing.ts";
import { DRAWING_WAIT_MS, makeViewpoint } from "../../issues/viewpoint-making.ts";

const ISSUES = "/projects/:project/issues";
const SETTINGS = "/projects/:project/issue-settings";
const PAGE_SIZE = 100;

export const issueParameters = projectParameters.extend({
  id: z.string().max(255).describe("The issue's id, or its number."),
});

export function issueRoutes(app: Api, { store, rateLimiter }: Parts): void {
  const [reading, managing] = [needsOnProject(store, "viewer"), needsOnProject(store, "admin")];
  const writing = [reading, async ({ principal }: FastifyRequest) => rateLimiter.take(principal.user)];
  const ofProject = { tags: ["issues"], params: projectParameters };
  const ofOne = { tags: ["issues"], params: issueParameters };
  const drawLater = lateDrawing(app);
  const issuesOf = async (project: string) => (await store.projects.read(project)).issues;

  async function raise(
    { principal }: FastifyRequest,
    project: string,
    requests: IssueRequest[],
  ): Promise<StoredIssue[]> {
    const scope = issueScope(store, project, principal);
    const drafts: NewIssue[] = await requestedIssues(scope, requests);
    const deadline = performance.now() + DRAWING_WAIT_MS;
    const late = new Set<number>();
    for (const [at, draft] of drafts.entries()) {
      if (!requests[at].viewpoint && !draft.elements?.length) continue;
      const { viewpoint, point, isLate } = await makeViewpoint(scope, draft, requests[at].viewpoint, deadline);
      drafts[at] = { ...draft, viewpoints: [viewpoint], point: draft.point ?? point };
      if (isLate) late.add(at);
    }
    const raised = await raiseIssues(scope, drafts);
    const undrawn = raised.filter(({ viewpoints }, at) => late.has(at) && viewpoints.length > 0);
    drawLater(
      scope,
      undrawn.map(({ id, viewpoints }) => ({ issue: id, viewpoint: viewpoints[0].id })),
    );
    return raised;
  }

  app.post(
    ISSUES,
    {
      onRequest: writing,
      schema: { ...ofProject, summary: "Raise an issue", body: issueRequest, response: { 201: issue } },
    },
    async (request, reply) => {
      const { project } = request.params;
      const [raised] = await raise(request, project, [request.body]);
      return reply.code(201).send(new IssueShowing(store, project).whole(raised));
    },
  );

  app.post(
    `${ISSUES}/batch`,
    {
      onRequest: writing,
      schema: {
        ...ofProject,
        summary: "Raise many issues, all or none",
        body: issuesRequest,
        response: { 201: issueList },
      },
    },
    async (request, reply) => {
      const { project } = request.params;
      const raised = await raise(request, project, request.body.issues);
      const showing = new IssueShowing(store, project);
      return reply.code(201).send({ issues: raised.map((each) => showing.summary(each)) });
    },
  );

  app.get(
    ISSUES,
    {
      onRequest: reading,
      schema: {
        ...ofProject,
        summary: "List issues, newest first",
        querystring: issuesQuery,
        response: { 200: issueList },
      },
    },
    async ({ params: { project }, query: { limit = PAGE_SIZE, after, ...values } }) => {
      if (after !== undefined && !/^\d{1,15}$/.test(after)) {
        throw problemError("bad-request", say("badAfter"));
      }
      if (values.key !== undefined && values.model === undefined)
        throw problemError("bad-request", sayDiscussions("keyNeedsModel"));
      const filter = requestedFilter({ store, project }, values);
      const showing = new IssueShowing(store, project);
      const issues = [];
      for (const found of (await issuesOf(project)).where(filter, after === undefined ? undefined : Number(after))) {
        if (issues.length === limit) return { issues, next: String(issues[limit - 1].number) };
        issues.push(showing.summary(found));
      }
      return { issues };
    },
  );

  app.get(
    `${ISSUES}/:id`,
    {
      onRequest: reading,
      schema: {
        ...ofOne,
        summary: "Read an issue, with its comments, viewpoints and history",
        response: { 200: issue },
      },
    },
    async ({ params: { project, id } }) =>
      new IssueShowing(store, project).whole((await issuesOf(project)).require(id)),
  );

  app.patch(
    `${ISSUES}/:id`,
    {
      onRequest: writing,
      schema: {
        ...ofOne,
        summary: "Change some fields of an issue",
        description: "For editors, and for the issue's author and assignee.",
        body: issuePatch,
        response: { 200: issue },
      },
    },
    async ({ principal, params: { project, id }, body }) => {
      const scope = issueScope(store, project, principal);
      const elements =
        body.elements && (await requestedElements(scope, body.elements, (await issuesOf(project)).require(id)));
      const labels = body.labels && [...new Set(body.labels)];
      return new IssueShowing(store, project).whole(await changeIssue(scope, id, { ...body, elements, labels }));
    },
  );

  app.delete(
    `${ISSUES}/:id`,
    {
      onRequest: managing,
      schema: { ...ofOne, summary: "Delete an issue", response: { 204: z.undefined().describe("It is deleted") } },
    },
    async ({ principal, params: { project, id } }, reply) => {
      await deleteIssue(issueScope(store, project, principal), id);
      return reply.code(204).send();
    },
  );

  app.get(
    SETTINGS,
    {
      onRequest: reading,
      schema: {
        ...ofProject,
        summary: "Read the values that a project offers for its issues",
        response: { 200: issueSettings },
      },
    },
    async ({ params: { project } }) => (await issuesOf(project)).settings,
  );

  app.put(
    SETTINGS,
    {
      onRequest: managing,
      schema: {
        ...ofProject,
        summary: "Set the values that a project offers for its issues",
        description: "`Open`, `Resolved` and `Closed` stay among the statuses. Issues keep the values that they have.",
        body: issueSettings,
        response: { 200: issueSettings },
      },
    },
    ({ principal, params: { project }, body }) => setIssueSettings(issueScope(store, project, principal), body),
  );
}

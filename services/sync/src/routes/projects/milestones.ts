import { milestoneHash } from "#formats";
import { approvalRequest, type Milestone, milestone, milestoneList, milestoneRequest, revisionName } from "#protocol";
import { createMilestone, requireMilestone, reviewMilestone, type SavedMilestone, visibleMilestones } from "#store";
import { isMember, requireRole } from "../../access.ts";
import type { Api, Parts } from "../../http/api.ts";
import { needsOnProject, projectParameters } from "../../http/guards.ts";

const params = projectParameters.extend({ name: revisionName });
const tags = ["milestones"];

export function milestoneRoutes(app: Api, { store }: Parts): void {
  const anyMember = needsOnProject(store, "client");

  app.post(
    "/projects/:project/milestones",
    {
      onRequest: needsOnProject(store, "admin"),
      schema: {
        tags,
        summary: "Pin the newest revision of each model as a milestone",
        params: projectParameters,
        body: milestoneRequest,
        response: { 201: milestone },
      },
    },
    async ({ principal, params: { project }, body }, reply) =>
      reply.code(201).send(describe(await createMilestone(store, project, body, principal.user))),
  );

  app.get(
    "/projects/:project/milestones",
    {
      onRequest: anyMember,
      schema: {
        tags,
        summary: "List milestones, newest first",
        params: projectParameters,
        response: { 200: milestoneList },
      },
    },
    async ({ principal, params: { project } }) => ({
      milestones: visibleMilestones(await store.projects.read(project), principal.role).map(describe),
    }),
  );

  app.get(
    "/projects/:project/milestones/:name",
    { onRequest: anyMember, schema: { tags, summary: "Read a milestone", params, response: { 200: milestone } } },
    async ({ principal, params: { project, name } }) =>
      describe(requireMilestone(await store.projects.read(project), name, principal.role)),
  );

  app.post(
    "/projects/:project/milestones/:name/approvals",
    {
      onRequest: [
        anyMember,
        // A viewer's token for the whole server writes nothing.
        async ({ principal }) => {
          if (!isMember(principal)) requireRole(principal, "editor");
        },
      ],
      schema: {
        tags,
        summary: "Approve or reject a milestone",
        params,
        body: approvalRequest,
        response: { 201: milestone },
      },
    },
    async ({ principal, params: { project, name }, body }, reply) => {
      const { user, organization } = principal;
      const role = isMember(principal) && principal.role === "admin" ? "manager" : principal.role;
      requireMilestone(await store.projects.read(project), name, role);
      const reviewed = await reviewMilestone(store, project, name, { ...body, user, organization, role });
      return reply.code(201).send(describe(reviewed));
    },
  );
}

function describe(saved: SavedMilestone): Milestone {
  const { pins, ...rest } = saved;
  const pinned = Object.entries(pins);
  return {
    ...rest,
    revisions: Object.fromEntries(pinned.map(([, { name, revision }]) => [name, revision])),
    hashes: Object.fromEntries(pinned.map(([, { name, hash }]) => [name, hash])),
    modelIds: Object.fromEntries(pinned.map(([id, { name }]) => [name, id])),
    hash: milestoneHash(saved),
  };
}

import type { FastifyReply } from "fastify";
import { say } from "#messages/projects";
import { findingsReport, problemError, type ReportedModel, type ReportQuery, reportQuery } from "#protocol";
import {
  type ModelHandle,
  modelsAtMilestone,
  type ProjectState,
  requireMilestone,
  type SavedMilestone,
  streamOfDownload,
} from "#store";
import type { Api, Parts } from "../../http/api.ts";
import { attachment, fileName } from "../../http/download-name.ts";
import { fileContent } from "../../http/file-content.ts";
import { modelParameters, needsOnModel, needsOnProject, projectParameters } from "../../http/guards.ts";
import { languageOf } from "../../http/languages.ts";

const TYPES = { html: "text/html", xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet" };

const schema = {
  tags: ["findings"],
  querystring: reportQuery,
  response: {
    200: {
      description: "The report",
      content: { [TYPES.html]: fileContent, [TYPES.xlsx]: fileContent, "application/json": { schema: findingsReport } },
    },
  },
};

interface Subject {
  readonly name: string;
  readonly handle: ModelHandle;
}

type Reported = Subject & { readonly revision: number };

export function findingsReportRoutes(app: Api, { store }: Parts): void {
  app.get(
    "/projects/:project/findings/report",
    {
      onRequest: needsOnProject(store, "viewer"),
      schema: { ...schema, summary: "Report how a project's models meet their IDS files", params: projectParameters },
    },
    async ({ principal, params: { project }, query }, reply) => {
      const entries =
        (await modelsAtMilestone(store, project, query.at, principal.role)) ?? store.catalog.activeModelsOf(project);
      if (entries.length === 0) {
        throw problemError("bad-request", say("nothingToReport", { project: JSON.stringify(project) }));
      }
      const models = entries.map(({ id, name }) => ({ name, handle: store.models.handle(id) }));
      return send(reply, project, models, query, await store.projects.read(project));
    },
  );

  app.get(
    "/models/:model/findings/report",
    {
      onRequest: needsOnModel(store, "viewer"),
      schema: { ...schema, summary: "Report how a model meets its IDS files", params: modelParameters },
    },
    async ({ model: handle, params: { model: name }, query }, reply) => {
      const project = store.catalog.findModelById(handle.id)?.project;
      return send(reply, name, [{ name, handle }], query, project ? await store.projects.read(project) : undefined);
    },
  );

  async function send(
    reply: FastifyReply,
    subject: string,
    subjects: readonly Subject[],
    { at, since, format }: ReportQuery,
    project: ProjectState | undefined,
  ): Promise<FastifyReply> {
    const reported = await Promise.all(
      subjects.map(async (each) => ({ ...each, revision: await each.handle.call("revisionAt", at) })),
    );
    const forkOf = ({ branch }: ModelHandle): number | undefined =>
      branch === undefined ? undefined : store.catalog.branches.findById(branch)?.from;
    const milestone = earlierMilestone(project, reported, { at, since }, forkOf);
    const models: ReportedModel[] = [];
    for (const { name, handle, revision } of reported) {
      models.push({
        model: name,
        ...(await handle.call("reportPart", revision, milestone?.pins[handle.id]?.revision)),
      });
    }
    const report = { subject, time: store.environment.clock().toISOString(), at, since: milestone?.name, models };
    if (format === "json") return reply.send(report);
    const file = await subjects[0].handle.call("reportFile", report, format, languageOf(reply.request));
    return reply
      .header("vary", "accept-language")
      .type(format === "html" ? `${TYPES.html}; charset=utf-8` : TYPES.xlsx)
      .header("content-disposition", attachment(`${fileName(subject)} report.${format}`))
      .send(streamOfDownload(file));
  }
}

/** The one that `since` names, or else the last before what is reported. */
function earlierMilestone(
  project: ProjectState | undefined,
  reported: readonly Reported[],
  { at, since }: Pick<ReportQuery, "at" | "since">,
  forkOf: (handle: ModelHandle) => number | undefined,
): SavedMilestone | undefined {
  // After a fork, a branch gives the model's revision numbers to other commits.
  const isEarlier = ({ pins }: SavedMilestone): boolean =>
    reported.every(
      ({ handle, revision }) => (pins[handle.id]?.revision ?? 0) <= Math.min(revision, forkOf(handle) ?? revision),
    );
  if (since !== undefined) {
    if (!project) throw problemError("bad-request", say("noProjectNoMilestones"));
    const named = requireMilestone(project, since);
    if (isEarlier(named)) return named;
    throw problemError("bad-request", say("milestoneTooLate", { since: JSON.stringify(since) }));
  }
  const all = project?.milestones.list() ?? [];
  const own = at === undefined ? undefined : project?.milestones.find(at);
  return all
    .slice(own ? all.indexOf(own) + 1 : 0)
    .find((each) => isEarlier(each) && reported.some(({ handle }) => each.pins[handle.id]));
}

import { z } from "zod";
import { say } from "#messages/projects";
import {
  didYouMean,
  MAX_SCHEDULES,
  problemError,
  type Schedule,
  schedule,
  scheduleList,
  scheduleName,
  scheduleRequest,
  scheduleTableQuery,
} from "#protocol";
import type { ModelEntry, ProjectState, SavedSchedule } from "#store";
import type { Api, Parts } from "../../http/api.ts";
import { needsOnProject, projectParameters } from "../../http/guards.ts";
import { modelIdIn } from "../../project-models.ts";
import { sendTable, TABLE_ANSWERS } from "./table-answer.ts";
import { tableModels } from "./table-scope.ts";

const params = projectParameters.extend({ name: scheduleName });
const tags = ["tables"];

/** A schedule passes over the models that have left the project. */
const withIds = (ids: readonly string[]) => (models: readonly ModelEntry[]) =>
  models.filter(({ id }) => ids.includes(id));

export function scheduleRoutes(app: Api, { store }: Parts): void {
  const { catalog, projects } = store;
  const [reading, writing] = [needsOnProject(store, "viewer"), needsOnProject(store, "editor")];

  function describe(project: string, { name, definition, models, by, time }: SavedSchedule): Schedule {
    const names = models && withIds(models)(catalog.modelsOf(project)).map((model) => model.name);
    return { name, ...definition, models: names, by, time };
  }

  app.get(
    "/projects/:project/schedules",
    {
      onRequest: reading,
      schema: { tags, summary: "List schedules", params: projectParameters, response: { 200: scheduleList } },
    },
    async ({ params: { project } }) => ({
      schedules: (await projects.read(project)).schedules.list().map((each) => describe(project, each)),
    }),
  );

  app.put(
    "/projects/:project/schedules/:name",
    {
      onRequest: writing,
      schema: {
        tags,
        summary: "Save a table as a schedule",
        params,
        body: scheduleRequest,
        response: { 200: schedule },
      },
    },
    async ({ principal, params: { project, name }, body: { models: names, ...definition } }) => {
      const models = names?.map((model) => modelIdIn(catalog, project, model, "body.models"));
      // A mistake is told now, and not to whoever refreshes a report next week.
      const [first] = models ? withIds(models)(catalog.modelsOf(project)) : catalog.activeModelsOf(project);
      if (first) await store.models.handle(first.id).call("checkTable", definition);
      const state = await projects.record(project, principal.user, ({ schedules }) => {
        if (!schedules.find(name) && schedules.list().length >= MAX_SCHEDULES) {
          throw problemError("too-large", say("tooManySchedules", { n: MAX_SCHEDULES }));
        }
        return { kind: "schedule-saved", schedule: { name, definition, models } };
      });
      return describe(project, requireSchedule(state, name));
    },
  );

  app.get(
    "/projects/:project/schedules/:name",
    { onRequest: reading, schema: { tags, summary: "Read a schedule", params, response: { 200: schedule } } },
    async ({ params: { project, name } }) => describe(project, requireSchedule(await projects.read(project), name)),
  );

  app.delete(
    "/projects/:project/schedules/:name",
    {
      onRequest: writing,
      schema: { tags, summary: "Remove a schedule", params, response: { 204: z.undefined().describe("Removed") } },
    },
    async ({ principal, params: { project, name } }, reply) => {
      await projects.record(project, principal.user, (state) => ({
        kind: "schedule-deleted",
        name: requireSchedule(state, name).name,
      }));
      return reply.code(204).send();
    },
  );

  app.get(
    "/projects/:project/schedules/:name/table",
    {
      onRequest: reading,
      config: { refreshable: true },
      schema: {
        tags,
        summary: "Make a schedule's table",
        description: "For Excel and Power BI, the token may also be the password of HTTP Basic.",
        params,
        querystring: scheduleTableQuery,
        response: TABLE_ANSWERS,
      },
    },
    async ({ principal, params: { project, name }, query: { at, format = "json" } }, reply) => {
      const { definition, models } = requireSchedule(await projects.read(project), name);
      const chosen = await tableModels(store, principal.role, project, at, models && withIds(models));
      const scope = { models: chosen, title: name, isProject: true };
      return sendTable(store, reply.header("cache-control", "no-store"), scope, { ...definition, at }, format);
    },
  );
}

function requireSchedule({ schedules }: ProjectState, name: string): SavedSchedule {
  const found = schedules.find(name);
  if (found) return found;
  const near = didYouMean(
    name,
    schedules.list().map((each) => each.name),
  );
  throw problemError("not-found", say("noSchedule", { name: JSON.stringify(name), Hint: near }));
}

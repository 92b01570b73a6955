import { z } from "zod";
import { say } from "#messages/projects";
import {
  type ClashTest,
  type ClashTestRequest,
  clashTest,
  clashTestList,
  clashTestName,
  clashTestRequest,
  MAX_CLASH_TESTS,
  problemError,
} from "#protocol";
import { parseStandaloneQuery } from "#query";
import type { ClashDefinition, RecordedTest } from "#store";
import type { Api, Parts } from "../../http/api.ts";
import { needsOnProject, projectParameters } from "../../http/guards.ts";
import { modelIdIn } from "../../project-models.ts";

const params = projectParameters.extend({ name: clashTestName });
const tags = ["clashes"];
/** What is built, without the voids, and without the furniture, which is placed loosely. */
const BUILT = "IfcElement, ! IfcFeatureElement, ! IfcVirtualElement, ! IfcFurnishingElement";

export function clashTestRoutes(app: Api, { store }: Parts): void {
  const { catalog, projects } = store;
  const [reading, writing] = [needsOnProject(store, "viewer"), needsOnProject(store, "editor")];

  function describe(project: string, { name, definition, standing }: RecordedTest): ClashTest {
    const shown = ({ models, where }: ClashDefinition["a"]): ClashTestRequest["a"] => ({
      models: models && catalog.modelsOf(project).flatMap((model) => (models.includes(model.id) ? [model.name] : [])),
      where,
    });
    return { name, ...definition, a: shown(definition.a), b: shown(definition.b), standing: standing.size };
  }

  app.get(
    "/projects/:project/clash-tests",
    {
      onRequest: reading,
      schema: { tags, summary: "List clash tests", params: projectParameters, response: { 200: clashTestList } },
    },
    async ({ params: { project } }) => {
      const tests = (await projects.read(project)).clashes.list().map((each) => describe(project, each));
      if (tests.length > 0) return { tests };
      const betweenModels = catalog.activeModelsOf(project).length > 1;
      return { tests, suggested: { a: { where: BUILT }, b: { where: BUILT }, tolerance: 0.01, betweenModels } };
    },
  );

  app.put(
    "/projects/:project/clash-tests/:name",
    {
      onRequest: writing,
      schema: { tags, summary: "Set a clash test", params, body: clashTestRequest, response: { 200: clashTest } },
    },
    async ({ principal, params: { project, name }, body }) => {
      const stored = (side: "a" | "b"): ClashDefinition["a"] => {
        const { models, where } = body[side];
        parseStandaloneQuery(where).check(`body.${side}.where`, say("chooseClashing"));
        return { models: models?.map((model) => modelIdIn(catalog, project, model, `body.${side}.models`)), where };
      };
      const definition = { ...body, a: stored("a"), b: stored("b") };
      const state = await projects.record(project, principal.user, ({ clashes }) => {
        if (!clashes.find(name) && clashes.list().length >= MAX_CLASH_TESTS) {
          throw problemError("too-large", say("tooManyClashTests", { n: MAX_CLASH_TESTS }));
        }
        return { kind: "clash-test-set", name, definition };
      });
      return describe(project, state.clashes.require(name));
    },
  );

  app.get(
    "/projects/:project/clash-tests/:name",
    { onRequest: reading, schema: { tags, summary: "Read a clash test", params, response: { 200: clashTest } } },
    async ({ params: { project, name } }) => describe(project, (await projects.read(project)).clashes.require(name)),
  );

  app.delete(
    "/projects/:project/clash-tests/:name",
    {
      onRequest: writing,
      schema: {
        tags,
        summary: "Remove a clash test, with its clashes and their acceptances",
        params,
        response: { 204: z.undefined().describe("Removed") },
      },
    },
    async ({ principal, params: { project, name } }, reply) => {
      await projects.record(project, principal.user, ({ clashes }) => ({
        kind: "clash-test-removed",
        name: clashes.require(name).name,
      }));
      return reply.code(204).send();
    },
  );
}

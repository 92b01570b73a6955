import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { say } from "#messages/projects";
import {
  attachQuery,
  idsLevelChange,
  idsName,
  MAX_IDS_BYTES,
  type ProjectRules,
  problemError,
  projectRules,
  ruleLevelChange,
  setSwitch,
} from "#protocol";
import type { ProjectRule, ProjectState } from "#store";
import { checkRuleName, MAX_IDS_FILES, readIds, switchSet } from "#validation";
import { principalIn } from "../../access.ts";
import type { Api, Parts } from "../../http/api.ts";
import { readBody } from "../../http/body.ts";
import { fileContent } from "../../http/file-content.ts";
import { checkNotRevoked, modelParameters, needsOnProject, projectParameters } from "../../http/guards.ts";
import { projectRulesOf, RuleApplier } from "../../project-rules.ts";

const tags = ["rules"];
const params = projectParameters.extend({ name: z.string() });
const response = { 200: projectRules };
const root = "/projects/:project/rules";

type Rules = ProjectState["rules"];

function requireIds(rules: Rules, name: string): NonNullable<ReturnType<Rules["idsFile"]>> {
  const file = rules.idsFile(name);
  if (file) return file;
  throw problemError("not-found", say("noIds", { name: JSON.stringify(name) }));
}

export function projectRuleRoutes(app: Api, { store }: Parts): void {
  const [viewer, onRequest] = [needsOnProject(store, "viewer"), needsOnProject(store, "admin")];
  const applier = new RuleApplier(store, app.log);
  app.addHook("onReady", async () => applier.start());
  app.addHook("onClose", () => applier.stop());
  // So that whoever imports, moves or restores a model finds the project's rules on it once they are answered.
  app.addHook("onSend", async ({ method, routeOptions, params, model }, reply) => {
    if (routeOptions.url !== "/v1/models/:model" || !["PUT", "PATCH"].includes(method) || reply.statusCode > 201)
      return;
    const id = model?.id ?? store.catalog.findModel(modelParameters.parse(params).model)?.id;
    if (id) await applier.applyTo(id);
  });

  async function change(request: FastifyRequest, decide: (rules: Rules) => ProjectRule): Promise<ProjectRules> {
    const { principal } = request;
    const { project } = projectParameters.parse(request.params);
    await store.projects.record(project, principal.user, ({ rules }) => {
      if (principalIn(store.catalog, principal, project)?.role === "admin")
        return { kind: "rule-set", rule: decide(rules) };
      throw problemError("forbidden", say("noLongerManager"));
    });
    await applier.applyIn(project);
    return projectRulesOf(store, project);
  }

  app.get(
    root,
    { onRequest: viewer, schema: { tags, summary: "Read a project's rules", params: projectParameters, response } },
    ({ params: { project } }) => projectRulesOf(store, project),
  );

  app.put(
    `${root}/sets/:name`,
    {
      onRequest,
      schema: { tags, summary: "Turn a rule set on or off in a project", params, body: setSwitch, response },
    },
    (request) => {
      const [{ name }, { enabled }] = [request.params, request.body];
      switchSet(name, enabled);
      return change(request, () => ({ part: "set", name, enabled }));
    },
  );

  app.put(
    `${root}/levels/:name`,
    {
      onRequest,
      schema: { tags, summary: "Set a rule's level in a project", params, body: ruleLevelChange, response },
    },
    (request) => {
      const [{ name }, { level }] = [request.params, request.body];
      checkRuleName(name);
      return change(request, () => ({ part: "level", name, level }));
    },
  );

  app.put(
    `${root}/ids/:name`,
    {
      onRequest,
      schema: {
        tags,
        summary: "Attach or replace a project's IDS file, which is the body",
        params: projectParameters.extend({ name: idsName }),
        querystring: attachQuery,
        response,
      },
    },
    async (request, reply) => {
      const { name } = request.params;
      const { content, ...facts } = readIds(name, await readBody(request, reply, MAX_IDS_BYTES));
      checkNotRevoked(store, request.principal);
      return change(request, (rules) => {
        const old = rules.idsFile(name);
        if (!old && rules.list().filter(({ rule }) => rule.part === "ids" && rule.file).length >= MAX_IDS_FILES) {
          throw problemError("too-large", say("tooManyIds", { n: MAX_IDS_FILES }));
        }
        return {
          part: "ids",
          name,
          file: { level: request.query.level ?? old?.level ?? "warn", ...facts, ...content },
        };
      });
    },
  );

  app.get(
    `${root}/ids/:name`,
    {
      onRequest: viewer,
      schema: {
        tags,
        summary: "Download a project's IDS file",
        params,
        response: { 200: { description: "As it was attached", content: { "application/octet-stream": fileContent } } },
      },
    },
    async ({ params: { project, name } }, reply) => {
      const bytes = Buffer.from(requireIds((await store.projects.read(project)).rules, name).base64, "base64");
      // As XML, a browser would run the scripts in it.
      return reply.type("application/octet-stream").header("content-disposition", "attachment").send(bytes);
    },
  );

  app.patch(
    `${root}/ids/:name`,
    {
      onRequest,
      schema: { tags, summary: "Set the level of a project's IDS file", params, body: idsLevelChange, response },
    },
    (request) => {
      const [{ name }, { level }] = [request.params, request.body];
      return change(request, (rules) => ({ part: "ids", name, file: { ...requireIds(rules, name), level } }));
    },
  );

  app.delete(
    `${root}/ids/:name`,
    { onRequest, schema: { tags, summary: "Detach a project's IDS file", params, response } },
    (request) => {
      const { name } = request.params;
      return change(request, (rules) => {
        requireIds(rules, name);
        return { part: "ids", name, file: null };
      });
    },
  );
}

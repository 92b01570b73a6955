import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { asBuffer } from "#formats";
import {
  attachQuery,
  type Commit,
  commit,
  idsLevelChange,
  idsName,
  MAX_IDS_BYTES,
  ruleLevelChange,
  ruleSettings as ruleSettingsAnswer,
  setSwitch,
} from "#protocol";
import type { RuleChange } from "#store";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { readBody } from "../../http/body.ts";
import { fileContent } from "../../http/file-content.ts";
import { authorOf, checkNotRevoked, modelParameters, needsOnModel } from "../../http/guards.ts";

const tags = ["rules"];
const params = modelParameters.extend({ name: z.string() });
const response = { 200: commit };

function change(request: FastifyRequest, wanted: RuleChange): Promise<Commit> {
  return request.model.json("changeRules", wanted, authorOf(request)).then(answer);
}

export function ruleRoutes(app: Api, { store }: Parts): void {
  const [viewer, admin] = [needsOnModel(store, "viewer"), needsOnModel(store, "admin")];

  app.get(
    "/models/:model/rules",
    {
      onRequest: viewer,
      schema: {
        tags,
        summary: "Read the rule settings",
        params: modelParameters,
        response: { 200: ruleSettingsAnswer },
      },
    },
    ({ model }) => model.call("rules"),
  );

  app.put(
    "/models/:model/rules/sets/:name",
    { onRequest: admin, schema: { tags, summary: "Turn a rule set on or off", params, body: setSwitch, response } },
    (request) => change(request, { kind: "switchSet", name: request.params.name, enabled: request.body.enabled }),
  );

  app.put(
    "/models/:model/rules/levels/:name",
    { onRequest: admin, schema: { tags, summary: "Set a rule's level", params, body: ruleLevelChange, response } },
    (request) => change(request, { kind: "ruleLevel", name: request.params.name, level: request.body.level }),
  );

  app.put(
    "/models/:model/rules/ids/:name",
    {
      onRequest: admin,
      schema: {
        tags,
        summary: "Attach or replace an IDS file, which is the body",
        params: modelParameters.extend({ name: idsName }),
        querystring: attachQuery,
        response,
      },
    },
    async (request, reply) => {
      const { name } = request.params;
      const bytes = await readBody(request, reply, MAX_IDS_BYTES);
      checkNotRevoked(store, request.principal);
      return change(request, { kind: "attachIds", name, bytes, level: request.query.level });
    },
  );

  app.get(
    "/models/:model/rules/ids/:name",
    {
      onRequest: viewer,
      schema: {
        tags,
        summary: "Download an IDS file",
        params,
        response: { 200: { description: "As it was attached", content: { "application/octet-stream": fileContent } } },
      },
    },
    async ({ model, params: { name } }, reply) => {
      const bytes = asBuffer(await model.call("idsFile", name));
      // As XML, a browser would run the scripts in it.
      return reply.type("application/octet-stream").header("content-disposition", "attachment").send(bytes);
    },
  );

  app.patch(
    "/models/:model/rules/ids/:name",
    { onRequest: admin, schema: { tags, summary: "Set an IDS file's level", params, body: idsLevelChange, response } },
    (request) => change(request, { kind: "idsLevel", name: request.params.name, level: request.body.level }),
  );

  app.delete(
    "/models/:model/rules/ids/:name",
    { onRequest: admin, schema: { tags, summary: "Detach an IDS file", params, response } },
    (request) => change(request, { kind: "detachIds", name: request.params.name }),
  );
}

import type { FastifyRequest } from "fastify";
import { z } from "zod";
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
import type { SettingsChange } from "#store";
import { attachedIds, attachIds, detachIds, ruleSettings, setIdsLevel, setRuleLevel, switchSet } from "#validation";
import type { Api, Parts } from "../http/api.ts";
import { readBody } from "../http/body.ts";
import { fileContent } from "../http/file-content.ts";
import { authorOf, checkNotRevoked, modelParameters, needsOnModel } from "../http/guards.ts";

const tags = ["rules"];
const params = modelParameters.extend({ name: z.string() });
const response = { 200: commit };

async function change(request: FastifyRequest, message: string, settings: SettingsChange["settings"]): Promise<Commit> {
  return (await request.model.changeSettings({ message, settings }, authorOf(request))).commit;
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
    ({ model }) => ruleSettings(model.state.settings),
  );

  app.put(
    "/models/:model/rules/sets/:name",
    { onRequest: admin, schema: { tags, summary: "Turn a rule set on or off", params, body: setSwitch, response } },
    (request) => {
      const [{ name }, { enabled }] = [request.params, request.body];
      return change(request, `Turn the rule set ${name} ${enabled ? "on" : "off"}`, () => switchSet(name, enabled));
    },
  );

  app.put(
    "/models/:model/rules/levels/:name",
    { onRequest: admin, schema: { tags, summary: "Set a rule's level", params, body: ruleLevelChange, response } },
    (request) => {
      const [{ name }, { level }] = [request.params, request.body];
      return change(request, `Set the rule ${name} to ${level}`, (state) => setRuleLevel(state, name, level));
    },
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
      return change(request, `Attach the IDS file ${name}`, attachIds(name, bytes, request.query.level));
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
    ({ model, params: { name } }, reply) => {
      const bytes = Buffer.from(attachedIds(model.state, name));
      // As XML, a browser would run the scripts in it.
      return reply.type("application/octet-stream").header("content-disposition", "attachment").send(bytes);
    },
  );

  app.patch(
    "/models/:model/rules/ids/:name",
    { onRequest: admin, schema: { tags, summary: "Set an IDS file's level", params, body: idsLevelChange, response } },
    (request) => {
      const [{ name }, { level }] = [request.params, request.body];
      return change(request, `Set the IDS file ${name} to ${level}`, (state) => setIdsLevel(state, name, level));
    },
  );

  app.delete(
    "/models/:model/rules/ids/:name",
    { onRequest: admin, schema: { tags, summary: "Detach an IDS file", params, response } },
    (request) => {
      const { name } = request.params;
      return change(request, `Detach the IDS file ${name}`, (state) => detachIds(state, name));
    },
  );
}

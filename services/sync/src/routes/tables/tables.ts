import { say as sayModels } from "#messages/models";
import { say } from "#messages/projects";
import {
  flatTableName,
  flatTableQuery,
  problemError,
  projectTableRequest,
  tableFormatQuery,
  tableRequest,
} from "#protocol";
import type { ModelHandle, ServiceStore } from "#store";
import type { Principal } from "../../access.ts";
import type { Api, Parts } from "../../http/api.ts";
import { modelParameters, needsOnModel, needsOnProject, projectParameters } from "../../http/guards.ts";
import { modelAmong } from "../../project-models.ts";
import { FLAT_TABLE_ANSWERS, sendFlatTable, sendTable, TABLE_ANSWERS } from "./table-answer.ts";
import { type TableScope, tableModels } from "./table-scope.ts";

export function tableRoutes(app: Api, { store }: Parts): void {
  const { catalog } = store;
  // By id, since the name may have passed to another model while the body was on its way.
  const ofModel = ({ id, branch }: ModelHandle): TableScope => {
    const entry = catalog.findModelById(id);
    if (!entry) throw problemError("not-found", sayModels("deleted"));
    return { models: [entry], branch, title: entry.name, isProject: false };
  };
  const tables = {
    tags: ["tables"],
    querystring: tableFormatQuery,
    body: tableRequest,
    response: TABLE_ANSWERS,
  };
  const flatTables = { tags: ["tables"], querystring: flatTableQuery, response: FLAT_TABLE_ANSWERS };

  app.post(
    "/models/:model/tables",
    {
      onRequest: needsOnModel(store, "client"),
      schema: { ...tables, summary: "Make a table of a query's result", params: modelParameters },
    },
    ({ model, body, query }, reply) => sendTable(store, reply, ofModel(model), body, query.format),
  );

  app.post(
    "/projects/:project/tables",
    {
      onRequest: needsOnProject(store, "client"),
      schema: {
        ...tables,
        summary: "Make one table over a project's models",
        params: projectParameters,
        body: projectTableRequest,
      },
    },
    async ({ principal, params, body: { models, ...request }, query }, reply) =>
      sendTable(
        store,
        reply,
        await projectScope(store, principal, params.project, request, models),
        request,
        query.format,
      ),
  );

  app.get(
    "/models/:model/tables/:name",
    {
      onRequest: needsOnModel(store, "client"),
      config: { refreshable: true },
      schema: {
        ...flatTables,
        summary: "List all elements or properties for a warehouse, or their changes since a revision",
        params: modelParameters.extend({ name: flatTableName }),
      },
    },
    ({ model, params, query }, reply) => sendFlatTable(store, reply, ofModel(model), params.name, query),
  );

  app.get(
    "/projects/:project/tables/:name",
    {
      onRequest: needsOnProject(store, "client"),
      config: { refreshable: true },
      schema: {
        ...flatTables,
        summary: "List the elements or properties of a project's models for a warehouse, or their changes",
        params: projectParameters.extend({ name: flatTableName }),
      },
    },
    async ({ principal, params, query }, reply) =>
      sendFlatTable(store, reply, await projectScope(store, principal, params.project, query), params.name, query),
  );
}

async function projectScope(
  store: ServiceStore,
  { role }: Principal,
  project: string,
  { at, since }: { readonly at?: string; readonly since?: unknown },
  names?: readonly string[],
): Promise<TableScope> {
  if (role === "client" && since !== undefined) throw problemError("forbidden", say("clientSince"));
  const models = await tableModels(
    store,
    role,
    project,
    at,
    names && ((all) => names.map((name) => modelAmong(all, name))),
  );
  return { models, title: project, isProject: true };
}

import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { type HeaderFile, mayChangeIssue, requireRight, type StoredIssue } from "#issues";
import { say } from "#messages/discussions";
import { problemError } from "#protocol";
import { changeIssue } from "#store";
import type { Api, Parts } from "../http/api.ts";
import { fileName } from "../http/download-name.ts";
import { projectParameters } from "../http/guards.ts";
import { publicAddress } from "../http/public-address.ts";
import { topicParameters as params, readTopic } from "./context.ts";
import type { BcfVersion } from "./foundation.ts";
import { topicJson } from "./topic-json.ts";
import { receiveFile, sendFile } from "./transfer.ts";
import { dateTime, optional, shortText } from "./values.ts";

const text = optional(shortText);
const globalId = optional(z.string().regex(/^[\w$]{22}$/, say("notGlobalId")));
const fileBody = z.object({
  ifc_project: globalId,
  ifc_spatial_structure_element: globalId,
  filename: text,
  file_name: text,
  date: optional(dateTime),
  reference: text,
});

function headerFileOf(given: z.infer<typeof fileBody>, before: readonly HeaderFile[]): HeaderFile {
  const { reference, date, filename = given.file_name } = given;
  return {
    // The bytes that a BCF file brought stay with their reference.
    ...before.find((each) => reference !== undefined && each.reference === reference),
    ifcProject: given.ifc_project,
    ifcSpatialStructureElement: given.ifc_spatial_structure_element,
    filename,
    date,
    reference,
  };
}

/** The models that a topic is about, and its snippet. */
export function fileRoutes(app: Api, parts: Parts, version: BcfVersion): void {
  const { store } = parts;

  const describe = (file: HeaderFile): object => ({
    ifc_project: file.ifcProject,
    ifc_spatial_structure_element: file.ifcSpatialStructureElement,
    [version === "2.1" ? "file_name" : "filename"]: file.filename,
    date: file.date,
    reference: file.reference,
  });

  const fileOfModel = (request: FastifyRequest, name: string): HeaderFile => ({
    filename: `${fileName(name)}.ifc`,
    reference: `${publicAddress(request)}/v1/models/${encodeURIComponent(name)}/export`,
  });

  /** Unless a tool has named others, they are the models of its elements. */
  function filesOf(request: FastifyRequest, project: string, { files, elements }: StoredIssue): object[] {
    const used = new Set(elements.map(({ model }) => model));
    const models = store.catalog.modelsOf(project).filter(({ id }) => used.has(id));
    return (files.length > 0 ? files : models.map(({ name }) => fileOfModel(request, name))).map(describe);
  }

  app.get("/files_information", { schema: { params: projectParameters } }, (request) =>
    Promise.all(
      store.catalog.modelsOf(request.params.project).map(async ({ id, name, schema }) => {
        const shown = { Model: name, Schema: schema, Revision: String(await store.revisionOf(id)) };
        return {
          display_information: Object.entries(shown).map(([field_display_name, field_value]) => ({
            field_display_name,
            field_value,
          })),
          file: describe(fileOfModel(request, name)),
        };
      }),
    ),
  );

  app.get("/topics/:topic/files", { schema: { params } }, async (request) => {
    const { scope, issue } = await readTopic(store, request);
    return filesOf(request, scope.project, issue);
  });

  app.put("/topics/:topic/files", { schema: { params, body: z.array(fileBody).max(1000) } }, async (request) => {
    const { scope, issue } = await readTopic(store, request);
    const changed = await changeIssue(scope, issue.id, ({ files }) => ({
      files: request.body.map((given) => headerFileOf(given, files)),
    }));
    return filesOf(request, scope.project, changed);
  });

  app.get("/topics/:topic/snippet", { schema: { params } }, async (request, reply) => {
    const { scope, issue } = await readTopic(store, request);
    if (!issue.snippet?.file) throw problemError("not-found", say("noSnippet", { number: issue.number }));
    return sendFile(reply, scope, issue.snippet.file);
  });

  app.put("/topics/:topic/snippet", { schema: { params } }, async (request, reply) => {
    const context = await readTopic(store, request);
    const { scope, issue } = context;
    // Before the upload, which would else be stored for nothing.
    requireRight(mayChangeIssue(scope.actor, issue), say("involved"), say("changeIssue"));
    const file = await receiveFile(parts, scope, reply, issue.snippet?.reference);
    const changed = await changeIssue(scope, issue.id, ({ snippet }) => ({
      snippet: { type: "File", referenceSchema: "", ...snippet, isExternal: false, reference: file.name, file },
    }));
    return topicJson(context, changed);
  });
}

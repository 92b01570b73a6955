import { randomUUID } from "node:crypto";
import { z } from "zod";
import { type DocumentReference, findByGuid, type IssueDocument, type Issues, type StoredIssue } from "#issues";
import { say } from "#messages/discussions";
import { problemError } from "#protocol";
import { changeIssue, putIssueDocument } from "#store";
import type { Api, Parts } from "../http/api.ts";
import { projectParameters } from "../http/guards.ts";
import { checkNew, partParameters, readProject, readTopic, topicParameters } from "./context.ts";
import type { Fields } from "./odata-filter.ts";
import { listQuery, pageOf } from "./odata-page.ts";
import { receiveFile, sendFile } from "./transfer.ts";
import { derivedGuid, optional, shortText } from "./values.ts";

const MOST_REFERENCES = 1000;
const FIELDS: Fields<IssueDocument> = {
  guid: { kind: "guid", read: ({ id }) => id },
  filename: { kind: "text", read: ({ name }) => name },
};

const wishedGuid = z.object({ guid: optional(z.guid()) });
const body = wishedGuid
  .extend({ document_guid: optional(shortText), url: optional(shortText), description: optional(shortText) })
  .refine((given) => !given.document_guid !== !given.url, say("documentOrUrl"));

const documentJson = ({ id, name }: IssueDocument): object => ({ guid: id, filename: name });
const referenceJson = ({ id, document, url, description }: DocumentReference): object => ({
  guid: id,
  document_guid: document,
  url: document === undefined ? url : undefined,
  description,
});

/** Each with a GUID. */
const referencesOf = (issue: StoredIssue): DocumentReference[] =>
  issue.documentReferences.map((each, place) => ({ ...each, id: each.id ?? derivedGuid(issue.id, place) }));

function referenceOf(issues: Issues, id: string, given: z.infer<typeof body>): DocumentReference {
  const { document_guid: guid, url, description } = given;
  if (guid === undefined) return { id, url, isExternal: true, description };
  const document = issues.findDocument(guid)?.id;
  if (document) return { id, document, description };
  throw problemError("bad-request", say("noDocumentGuid", { guid: JSON.stringify(guid) }));
}

export function documentRoutes(app: Api, parts: Parts): void {
  const { store } = parts;
  const references = "/topics/:topic/document_references";

  app.get("/documents", { schema: { params: projectParameters, querystring: listQuery } }, async (request) =>
    pageOf((await readProject(store, request)).issues.documents(), request.query, FIELDS).map(documentJson),
  );

  app.post("/documents", { schema: { params: projectParameters, querystring: wishedGuid } }, async (request, reply) => {
    const { scope, issues } = await readProject(store, request);
    const { guid: id = randomUUID() } = request.query;
    checkNew(id, (guid) => issues.findDocument(guid), "document");
    const document = { id, ...(await receiveFile(parts, scope, reply)) };
    await putIssueDocument(scope, document);
    return reply.code(201).send(documentJson(document));
  });

  app.get("/documents/:id", { schema: { params: partParameters.omit({ topic: true }) } }, async (request, reply) => {
    const { scope, issues } = await readProject(store, request);
    const document = issues.findDocument(request.params.id);
    if (document) return sendFile(reply, scope, document);
    throw problemError("not-found", say("noDocument", { id: JSON.stringify(request.params.id) }));
  });

  app.get(references, { schema: { params: topicParameters } }, async (request) =>
    referencesOf((await readTopic(store, request)).issue).map(referenceJson),
  );

  app.post(references, { schema: { params: topicParameters, body } }, async (request, reply) => {
    const { scope, issues, issue } = await readTopic(store, request);
    const added = referenceOf(issues, request.body.guid ?? randomUUID(), request.body);
    await changeIssue(scope, issue.id, (newest) => {
      checkNew(added.id, (guid) => findByGuid(referencesOf(newest), guid), "document reference");
      if (newest.documentReferences.length >= MOST_REFERENCES) {
        throw problemError("too-large", say("tooManyReferences", { n: MOST_REFERENCES }));
      }
      return { documentReferences: [...newest.documentReferences, added] };
    });
    return reply.code(201).send(referenceJson(added));
  });

  app.put(`${references}/:id`, { schema: { params: partParameters, body } }, async (request) => {
    const { scope, issues, issue } = await readTopic(store, request);
    const changed = referenceOf(issues, request.params.id, request.body);
    await changeIssue(scope, issue.id, (newest) => {
      const all = referencesOf(newest);
      const found = findByGuid(all, request.params.id);
      if (!found) {
        throw problemError("not-found", say("noReference", { number: issue.number, id: JSON.stringify(changed.id) }));
      }
      return { documentReferences: newest.documentReferences.map((each, at) => (all[at] === found ? changed : each)) };
    });
    return referenceJson(changed);
  });
}

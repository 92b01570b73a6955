import { randomUUID } from "node:crypto";
import { findByGuid, mayChangeIssue, type StoredIssue, type TopicBitmap, type TopicViewpoint } from "#issues";
import { say } from "#messages/discussions";
import { problemError, type View } from "#protocol";
import {
  addViewpoint,
  changeIssue,
  type DrawnView,
  deleteViewpoint,
  type IssueScope,
  putPicture,
  readIssueFile,
  requireViewpoint,
  type ServiceStore,
} from "#store";
import type { Api, Parts } from "../http/api.ts";
import { elementsByGlobalId } from "../issues/bcf-components.ts";
import { DRAWING_WAIT_MS, drawView } from "../issues/viewpoint-making.ts";
import { partActions } from "./actions.ts";
import { checkNew, partParameters, readTopic, topicParameters } from "./context.ts";
import type { BcfVersion } from "./foundation.ts";
import type { Fields } from "./odata-filter.ts";
import { entityQuery, listQuery, pageOf } from "./odata-page.ts";
import { sendPicture } from "./transfer.ts";
import { shortText } from "./values.ts";
import { bitmapsOf, COMPONENT_LISTS, type ViewpointBody, viewOf, viewpointBody, viewpointJson } from "./view-json.ts";

const MOST_ELEMENTS = 10_000;
const FIELDS: Fields<TopicViewpoint> = {
  guid: { kind: "guid", read: ({ id }) => id },
  index: { kind: "number", read: ({ index }) => index },
};

async function storeBitmaps(scope: IssueScope, { bitmaps = [] }: ViewpointBody): Promise<TopicBitmap[]> {
  const stored: TopicBitmap[] = [];
  for (const { bitmap_data, ...place } of bitmaps) {
    const picture = await putPicture(
      scope,
      Buffer.from(bitmap_data, "base64"),
      say("bitmap", { n: stored.length + 1 }),
    );
    stored.push({ id: randomUUID(), format: picture.type, picture, ...place });
  }
  return stored;
}

/** BCF has no other way to say what a topic is about, so an issue without elements takes those that are selected. */
async function takeSelection(
  store: ServiceStore,
  scope: IssueScope,
  issue: StoredIssue,
  { selection = [] }: View,
  point?: number[],
): Promise<void> {
  if (issue.elements.length > 0 || !mayChangeIssue(scope.actor, issue)) return;
  const found = await elementsByGlobalId(
    store,
    scope.project,
    selection.flatMap(({ globalId }) => globalId ?? []),
  );
  const elements = [...found.values()].flat().slice(0, MOST_ELEMENTS);
  if (elements.length === 0) return;
  await changeIssue(scope, issue.id, (newest) =>
    newest.elements.length > 0 ? {} : { elements, point: newest.point ?? point },
  );
}

/** Some tools refuse a viewpoint without a snapshot, so one that has none is drawn when it is asked for. */
async function drawMissing(
  scope: IssueScope,
  issue: StoredIssue,
  { view, snapshot }: TopicViewpoint,
): Promise<DrawnView | undefined> {
  return snapshot
    ? undefined
    : drawView(scope, view.selection?.length ? { change: issue.change } : issue, { view, snapshot: true });
}

export function viewpointRoutes(app: Api, { store }: Parts, version: BcfVersion): void {
  const [list, one] = ["/topics/:topic/viewpoints", "/topics/:topic/viewpoints/:id"];
  const schema = { params: partParameters, querystring: entityQuery };

  function describe(scope: IssueScope, viewpoint: TopicViewpoint, withRights = false, drawn?: DrawnView): object {
    const type = viewpoint.snapshot?.type ?? (drawn?.png && "png");
    return {
      ...viewpointJson({ ...viewpoint, view: drawn?.view ?? viewpoint.view }, version),
      snapshot: type && { snapshot_type: type },
      authorization: withRights ? { viewpoint_actions: partActions(scope.actor, viewpoint) } : undefined,
    };
  }

  app.get(list, { schema: { params: topicParameters, querystring: listQuery } }, async (request) => {
    const { scope, issue } = await readTopic(store, request);
    const described: object[] = [];
    for (const each of pageOf(issue.viewpoints, request.query, FIELDS)) {
      described.push(describe(scope, each, request.query.includeAuthorization, await drawMissing(scope, issue, each)));
    }
    return described;
  });

  app.post(list, { schema: { ...schema, params: topicParameters, body: viewpointBody } }, async (request, reply) => {
    const { body } = request;
    const { scope, issue } = await readTopic(store, request);
    checkNew(body.guid, (guid) => findByGuid(issue.viewpoints, guid), "viewpoint");
    const view = viewOf(body);
    const sent =
      body.snapshot && (await putPicture(scope, Buffer.from(body.snapshot.snapshot_data, "base64"), say("snapshot")));
    const bitmaps = await storeBitmaps(scope, body);
    // A photograph from the site has no camera, and gains none.
    const deadline = performance.now() + DRAWING_WAIT_MS;
    const drawn =
      sent && !view.selection?.length ? undefined : await drawView(scope, {}, { view, snapshot: !sent, deadline });
    const snapshot = sent ?? (drawn?.png && (await putPicture(scope, drawn.png)));
    const given = { id: body.guid, index: body.index, view: drawn?.view ?? view, snapshot, bitmaps };
    const viewpoint = await addViewpoint(scope, issue.id, given);
    await takeSelection(store, scope, issue, view, drawn?.point);
    return reply.code(201).send(describe(scope, viewpoint, request.query.includeAuthorization));
  });

  app.get(one, { schema }, async (request) => {
    const { scope, issue } = await readTopic(store, request);
    const viewpoint = requireViewpoint(issue, request.params.id);
    return describe(scope, viewpoint, request.query.includeAuthorization, await drawMissing(scope, issue, viewpoint));
  });

  app.delete(one, { schema }, async (request, reply) => {
    const { scope, issue } = await readTopic(store, request);
    await deleteViewpoint(scope, issue.id, request.params.id);
    return reply.send();
  });

  for (const [name, listOf] of Object.entries(COMPONENT_LISTS)) {
    app.get(`${one}/${name}`, { schema }, async (request) => ({
      [name]: listOf(requireViewpoint((await readTopic(store, request)).issue, request.params.id).view),
    }));
  }

  app.get(`${one}/snapshot`, { schema }, async (request, reply) => {
    const { scope, issue } = await readTopic(store, request);
    const viewpoint = requireViewpoint(issue, request.params.id);
    const { snapshot } = viewpoint;
    if (snapshot) return sendPicture(reply, snapshot.type, await readIssueFile(scope, snapshot.hash));
    const drawn = await drawMissing(scope, issue, viewpoint);
    if (!drawn?.png) throw problemError("not-found", say("noSnapshot"));
    return sendPicture(reply, "png", drawn.png);
  });

  const params = partParameters.extend({ bitmap: shortText });
  app.get(`${one}/bitmaps/:bitmap`, { schema: { params } }, async (request, reply) => {
    const { scope, issue } = await readTopic(store, request);
    const { id, bitmap } = request.params;
    const picture = findByGuid(bitmapsOf(requireViewpoint(issue, id)), bitmap)?.picture;
    if (!picture) throw problemError("not-found", say("noBitmap", { bitmap: JSON.stringify(bitmap) }));
    return sendPicture(reply, picture.type, await readIssueFile(scope, picture.hash));
  });
}

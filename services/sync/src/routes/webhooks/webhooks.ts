import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { whyUrlRefused } from "#addresses";
import { say as sayActivity } from "#messages/activity";
import { say as sayProjects } from "#messages/projects";
import { say } from "#messages/webhooks";
import {
  attemptList,
  newWebhook,
  problemError,
  redeliveryRequest,
  rotationRequest,
  testRequest,
  tokensQuery,
  type Webhook,
  type WebhookReceipt,
  webhook,
  webhookList,
  webhookPatch,
  webhookReceipt,
  webhookRequest,
} from "#protocol";
import { type DeliveryWish, isSameProject, noSuchWebhook, page, type Subscription } from "#store";
import { authorize } from "../../access.ts";
import type { Api, Parts } from "../../http/api.ts";
import { modelParameters, needsOnModel, needsOnProject, projectParameters } from "../../http/guards.ts";
import { checkFilter } from "./webhook-filter.ts";
import { startOf, startOnBranches, startOnProject } from "./webhook-start.ts";
import { newestFirst, webhookView, withoutPassword } from "./webhook-view.ts";

const tags = ["webhooks"];
const place = z.object({ model: z.string().optional(), project: z.string().optional(), id: z.string().optional() });

/**
 * Under a model the routes reach its webhooks, under a project its own and its models', and under the server all that
 * the token may manage.
 */
export function webhookRoutes(app: Api, parts: Parts): void {
  addRoutes(app, parts, "/models/:model/webhooks", modelParameters, needsOnModel(parts.store, "admin"));
  addRoutes(app, parts, "/projects/:project/webhooks", projectParameters, needsOnProject(parts.store, "admin"));
  addRoutes(app, parts, "/webhooks", z.object({}), async ({ principal }) =>
    authorize(principal, "admin", principal.model === undefined ? undefined : { id: principal.model }),
  );
}

const managerOf = ({ principal: { user, project } }: FastifyRequest): Subscription["manager"] =>
  project === undefined ? undefined : { user, project };

function addRoutes(
  app: Api,
  { store, webhookAddresses }: Parts,
  root: string,
  rootParams: z.ZodObject,
  onRequest: (request: FastifyRequest) => Promise<void>,
): void {
  const { catalog, deliveries } = store;
  const { webhooks } = catalog;
  const params = rootParams.extend({ id: z.string() });

  function visibleTo(request: FastifyRequest): Subscription[] {
    const { model, project } = place.parse(request.params);
    const scope = model === undefined ? request.principal.model : request.model.id;
    const isInProject = (each: Subscription): boolean =>
      isSameProject(each.project ?? catalog.findModelById(each.model ?? "")?.project, project);
    return webhooks
      .list()
      .filter((each) => (project ? isInProject(each) : scope === undefined || each.model === scope));
  }

  function target(request: FastifyRequest): Subscription {
    const { id } = place.parse(request.params);
    const found = visibleTo(request).find((each) => each.id === id);
    if (!found) throw noSuchWebhook();
    return found;
  }

  function checkUrl(url: string): string {
    const reason = whyUrlRefused(url, webhookAddresses);
    if (reason) throw problemError("bad-request", `body.url: ${reason}`);
    return new URL(url).href;
  }

  /** The id of the model whose revision is to be sent again, if the webhook is on a project. */
  function laneAskedOf({ project }: Subscription, name: string | undefined): string | undefined {
    if (!project) {
      if (name === undefined) return undefined;
      throw problemError("bad-request", say("modelOnlyOnProject"));
    }
    if (name === undefined) throw problemError("bad-request", say("whichModel"));
    const model = catalog.findModel(name);
    if (model && isSameProject(model.project, project)) return model.id;
    throw problemError("not-found", sayProjects("noModelNamed", { name: JSON.stringify(name) }));
  }

  async function view(subscription: Subscription): Promise<Webhook> {
    return webhookView(catalog, await deliveries.read(), subscription);
  }

  async function ask(request: FastifyRequest, wish: DeliveryWish, waitSeconds = 0): Promise<WebhookReceipt> {
    const { id, model, project } = target(request);
    const requestId = await deliveries.request(id, wish);
    const [act, detail] =
      wish.kind === "redeliver"
        ? ["webhook-redelivered", sayActivity("askedAgain", { revision: wish.revision, id })]
        : ["webhook-tested", sayActivity("askedTest", { id })];
    await store.audit.record({
      user: request.principal.user,
      act,
      modelId: model ?? undefined,
      project,
      transport: "http",
      detail,
    });
    return { requestId, attempt: (await deliveries.outcome(id, requestId, waitSeconds * 1000)) ?? null };
  }

  const route = <const Schema extends object>(summary: string, schema: Schema) => ({
    onRequest,
    schema: { tags, summary, params, ...schema },
  });

  app.post(
    root,
    {
      onRequest,
      schema: {
        tags,
        summary: "Subscribe: to a model or a project, or on the server to imports",
        params: rootParams,
        body: webhookRequest,
        response: { 201: newWebhook },
      },
    },
    async (request, reply) => {
      const { principal, body } = request;
      const { model: name, project } = place.parse(request.params);
      if ((name ?? project) === undefined) authorize(principal, "admin");
      const model = name === undefined ? null : request.model.id;
      const url = checkUrl(body.url);
      const { filter, warning } = await checkFilter(store, { model, project }, body.filter ?? {});
      const after = body.after?.toString();
      const start = project
        ? await startOnProject(store, project, after, principal.user)
        : { after: await startOf(store, model, after) };
      const branchStart = await startOnBranches(store, { model, project }, filter, after);
      const wanted = { ...body, model, url, filter, branchStart, manager: managerOf(request), ...start };
      const { subscription, secret } = await webhooks.create(wanted, principal.user);
      const made = { ...(await view(subscription)), secret, warning };
      return reply.code(201).header("cache-control", "no-store").send(made);
    },
  );

  app.get(
    root,
    {
      onRequest,
      schema: {
        tags,
        summary: "List webhooks",
        params: rootParams,
        querystring: tokensQuery,
        response: { 200: webhookList },
      },
    },
    async (request) => {
      const { items, next } = page(visibleTo(request), ({ created, id }) => `${created}_${id}`, request.query);
      const state = await deliveries.read();
      return { webhooks: items.map((each) => webhookView(catalog, state, each)), next };
    },
  );

  app.get(`${root}/:id`, route("Show a webhook", { response: { 200: webhook } }), (request) => view(target(request)));

  app.patch(
    `${root}/:id`,
    route("Change, pause or resume a webhook", { body: webhookPatch, response: { 200: webhook } }),
    async (request) => {
      const { principal, body } = request;
      const old = target(request);
      // A form sends back the address that it was shown, which has no password.
      const url = body.url === undefined || body.url === withoutPassword(old.url) ? undefined : checkUrl(body.url);
      const { filter, warning } = body.filter ? await checkFilter(store, old, body.filter) : {};
      const asked = await startOnBranches(store, old, filter);
      const patch = { ...body, url, filter, branchStart: asked && (old.branchStart ?? asked) };
      const changed = await webhooks.update(old.id, patch, principal.user, managerOf(request));
      if (!changed.paused && (body.paused === false || url)) await deliveries.request(old.id, { kind: "resume" });
      return { ...(await view(changed)), warning };
    },
  );

  app.delete(
    `${root}/:id`,
    route("Delete a webhook", { response: { 204: z.undefined().describe("Deleted") } }),
    async (request, reply) => {
      await webhooks.delete(target(request).id, request.principal.user);
      return reply.code(204).send();
    },
  );

  app.post(
    `${root}/:id/rotate`,
    route("Make a new secret", { body: rotationRequest.optional(), response: { 200: newWebhook } }),
    async (request, reply) => {
      const subscription = target(request);
      const { overlapSeconds } = request.body ?? rotationRequest.parse({});
      const secret = await webhooks.rotate(subscription.id, overlapSeconds, request.principal.user);
      return reply.header("cache-control", "no-store").send({ ...(await view(subscription)), secret });
    },
  );

  app.post(
    `${root}/:id/test`,
    route("Send a test event", { body: testRequest.optional(), response: { 202: webhookReceipt } }),
    async (request, reply) => reply.code(202).send(await ask(request, { kind: "test" }, request.body?.waitSeconds)),
  );

  app.get(
    `${root}/:id/attempts`,
    route("List the attempts that are kept, newest first", {
      querystring: tokensQuery,
      response: { 200: attemptList },
    }),
    async (request) => {
      const { id } = target(request);
      const { items, next } = page((await deliveries.read()).progress[id]?.attempts ?? [], newestFirst, request.query);
      return { attempts: items, next };
    },
  );

  app.post(
    `${root}/:id/redeliver`,
    route("Send the events of a revision again", { body: redeliveryRequest, response: { 202: webhookReceipt } }),
    async (request, reply) => {
      const subscription = target(request);
      const { waitSeconds, model: name, ...which } = request.body;
      const lane = laneAskedOf(subscription, name);
      const model = lane ?? subscription.model;
      const newest = model === null ? webhooks.imports.length : await store.revisionOf(model);
      if (which.revision > newest) {
        throw problemError("not-found", say("noRevision", { revision: which.revision, newest }));
      }
      return reply.code(202).send(await ask(request, { kind: "redeliver", ...which, model: lane }, waitSeconds));
    },
  );
}

import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { whyUrlRefused } from "#addresses";
import {
  attemptList,
  newWebhook,
  problemError,
  redeliveryRequest,
  rotationRequest,
  testRequest,
  tokensQuery,
  type Webhook,
  type WebhookFilter,
  type WebhookReceipt,
  webhook,
  webhookList,
  webhookPatch,
  webhookReceipt,
  webhookRequest,
} from "#protocol";
import { checkServerFilter, type DeliveryWish, noSuchWebhook, page, type Subscription } from "#store";
import { authorize } from "../access.ts";
import type { Api, Parts } from "../http/api.ts";
import { modelParameters, permittedModel } from "../http/guards.ts";
import { newestFirst, webhookView, withoutPassword } from "../webhook-view.ts";

const tags = ["webhooks"];
const place = z.object({ model: z.string().optional(), id: z.string().optional() });

/** Under a model the routes reach its webhooks, and under the server all that the token may manage. */
export function webhookRoutes(app: Api, parts: Parts): void {
  addRoutes(app, parts, "/models/:model/webhooks", modelParameters);
  addRoutes(app, parts, "/webhooks", z.object({}));
}

function addRoutes(app: Api, { store, webhookAddresses }: Parts, root: string, rootParams: z.ZodObject): void {
  const { catalog, deliveries } = store;
  const { webhooks } = catalog;
  const params = rootParams.extend({ id: z.string() });
  const onRequest = async (request: FastifyRequest): Promise<void> => void scopeOf(request);

  /** The id of the model that the request is confined to, if any. */
  function scopeOf({ principal, params }: FastifyRequest): string | undefined {
    const { model } = place.parse(params);
    if (model !== undefined) return permittedModel(store, principal, "admin", model).id;
    authorize(principal, "admin", principal.model === undefined ? undefined : { id: principal.model });
    return principal.model;
  }

  function visibleTo(request: FastifyRequest): Subscription[] {
    const scope = scopeOf(request);
    return webhooks.list().filter(({ model }) => scope === undefined || model === scope);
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

  async function checkFilter(
    model: string | null,
    filter: WebhookFilter,
  ): Promise<{ filter: WebhookFilter; warning?: string }> {
    if (model === null) return { filter: checkServerFilter(filter) };
    return store.models.handle(model).call("checkWebhookFilter", filter);
  }

  async function startOf(model: string | null, after: string | undefined): Promise<number | undefined> {
    if (after === "0") return 0;
    if (model === null) {
      if (after === undefined) return undefined;
      throw problemError("bad-request", "body.after: the server has no revisions. 0 sends the earlier imports too");
    }
    return store.models.handle(model).call("revision", after);
  }

  async function view(subscription: Subscription): Promise<Webhook> {
    return webhookView(catalog, await deliveries.read(), subscription);
  }

  async function ask(request: FastifyRequest, wish: DeliveryWish, waitSeconds = 0): Promise<WebhookReceipt> {
    const { id, model } = target(request);
    const requestId = await deliveries.request(id, wish);
    const [act, detail] =
      wish.kind === "redeliver"
        ? ["webhook-redelivered", `Asked for revision ${wish.revision} again, to the webhook ${id}.`]
        : ["webhook-tested", `Asked for a test event to the webhook ${id}.`];
    await store.audit.record({
      user: request.principal.user,
      act,
      modelId: model ?? undefined,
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
        summary: "Subscribe: to a model, or on the server to imports",
        params: rootParams,
        body: webhookRequest,
        response: { 201: newWebhook },
      },
    },
    async (request, reply) => {
      const { principal, body } = request;
      if (place.parse(request.params).model === undefined) authorize(principal, "admin");
      const model = scopeOf(request) ?? null;
      const url = checkUrl(body.url);
      const { filter, warning } = await checkFilter(model, body.filter ?? {});
      const after = await startOf(model, body.after?.toString());
      const { subscription, secret } = await webhooks.create({ ...body, model, url, filter, after }, principal.user);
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
      const { filter, warning } = body.filter ? await checkFilter(old.model, body.filter) : {};
      const changed = await webhooks.update(old.id, { ...body, url, filter }, principal.user);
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
      const { model } = target(request);
      const { waitSeconds, ...which } = request.body;
      const newest = model === null ? webhooks.imports.length : await store.revisionOf(model);
      if (which.revision > newest) {
        throw problemError("not-found", `There is no revision ${which.revision}: the newest is ${newest}.`);
      }
      return reply.code(202).send(await ask(request, { kind: "redeliver", ...which }, waitSeconds));
    },
  );
}

import { say } from "#messages/client";
import {
  MAX_WEBHOOKS,
  type NewWebhook,
  problemError,
  type Webhook,
  type WebhookAttempt,
  type WebhookPatch,
  type WebhookReceipt,
  type WebhookRequest,
} from "#protocol";
import { Http, type HttpOptions } from "./connection/http.ts";

export interface Webhooks {
  /** Only this answer and that of `rotate` hold the secret. */
  create(request: WebhookRequest): Promise<NewWebhook>;
  list(): Promise<Webhook[]>;
  get(id: string): Promise<Webhook>;
  /** `paused` pauses and resumes. */
  update(id: string, patch: WebhookPatch): Promise<Webhook>;
  delete(id: string): Promise<void>;
  rotate(id: string, options?: { readonly overlapSeconds?: number }): Promise<NewWebhook>;
  test(id: string, options?: { readonly waitSeconds?: number }): Promise<WebhookReceipt>;
  /** Newest first. */
  attempts(id: string): Promise<WebhookAttempt[]>;
  redeliver(
    id: string,
    revision: number,
    options?: {
      /** For a webhook on a project: whose revision it is. */ readonly model?: string;
      readonly eventId?: string;
      readonly waitSeconds?: number;
    },
  ): Promise<WebhookReceipt>;
}

/** A model's webhooks, for an admin. It opens no socket. */
export function webhooks(options: HttpOptions): Webhooks {
  return webhooksOf(new Http(options));
}

export function webhooksOf(http: Http): Webhooks {
  const call = async <Answer>(method: string, id: string, action = "", json?: object): Promise<Answer> => {
    // An address drops `..`, and the request would go to the model itself.
    if (!/^\w+$/.test(id)) throw problemError("not-found", say("noWebhook"));
    return http.json(method, `/webhooks/${id}${action}`, { json });
  };
  return {
    create: (json) => http.json("POST", "/webhooks", { json }),
    list: async () =>
      (await http.json<{ webhooks: Webhook[] }>("GET", "/webhooks", { query: { limit: MAX_WEBHOOKS } })).webhooks,
    get: (id) => call("GET", id),
    update: (id, patch) => call("PATCH", id, "", patch),
    delete: (id) => call("DELETE", id),
    rotate: (id, options) => call("POST", id, "/rotate", options),
    test: (id, options) => call("POST", id, "/test", options),
    attempts: async (id) => (await call<{ attempts: WebhookAttempt[] }>("GET", id, "/attempts")).attempts,
    redeliver: (id, revision, options) => call("POST", id, "/redeliver", { ...options, revision }),
  };
}

import { randomBytes } from "node:crypto";
import { z } from "zod";
import { say } from "#messages/client";
import { say as sayModels } from "#messages/models";
import { say as sayProjects } from "#messages/projects";
import { say as sayWebhooks } from "#messages/webhooks";
import { MAX_WEBHOOKS, MAX_WEBHOOKS_PER_MODEL, problemError, type WebhookPatch } from "#protocol";
import type { Projection, RecordOf } from "../chain/projection.ts";
import { type Environment, newId } from "../environment.ts";
import { Listeners } from "../listeners.ts";
import { type Act, type ControlRecord, type ModelEntry, type Subscription, subscription } from "./control-record.ts";
import type { Members } from "./members.ts";
import { isSameProject } from "./same-project.ts";

/** Each adds a signature to the header of every delivery. */
const MOST_SECRETS = 5;

const KINDS = [
  "webhook-created",
  "webhook-updated",
  "webhook-rotated",
  "webhook-deleted",
  "model-created",
  "model-updated",
  "model-deleted",
  "member-set",
  "member-removed",
] as const;
type WebhookAct = RecordOf<ControlRecord, typeof KINDS>;

/** `expires` is null for the newest secret, since JSON has no infinity. */
const storedSecret = z.object({ secret: z.string(), expires: z.number().nullable() });
const state = z.object({
  entries: z.array(subscription),
  secrets: z.array(z.tuple([z.string(), z.array(storedSecret)])),
  imported: z.array(z.string()),
});
type State = z.infer<typeof state>;

export type SubscriptionRequest = Pick<Subscription, "model" | "url"> &
  Partial<Pick<Subscription, "filter" | "description" | "after" | "project" | "starts" | "branchStart" | "manager">>;

/** Deleting a model tells of each of its subscriptions, as deleted. */
export interface SubscriptionEvent {
  readonly kind: "webhook-created" | "webhook-updated" | "webhook-deleted";
  readonly subscription: Subscription;
}

/** What is needed of the catalog. */
interface Recorder {
  readonly members: Members;
  findModelById(id: string): ModelEntry | undefined;
  record<const A extends Act | undefined>(by: string | undefined, decide: (time: string) => A): Promise<A>;
}

interface Secret {
  readonly secret: string;
  /** In milliseconds since 1970. */
  readonly expires: number;
}

/** Never from the `random` option, which may be seeded. */
const newSecret = (): string => `whsec_${randomBytes(32).toString("base64")}`;

/**
 * The webhook subscriptions of the control stream, which follow the log as the catalog does. Secrets are kept apart,
 * so that a `Subscription` can be shown and logged without them.
 */
export class Subscriptions implements Projection<WebhookAct, State> {
  readonly kinds = KINDS;
  readonly version = 2;
  readonly schema = state;
  private readonly entries = new Map<string, Subscription>();
  private readonly secrets = new Map<string, Secret[]>();
  private readonly imported: string[] = [];
  private readonly listeners: Listeners<SubscriptionEvent>;

  constructor(
    private readonly environment: Environment,
    private readonly catalog: Recorder,
  ) {
    this.listeners = new Listeners(environment.logger);
  }

  /** The id of every model ever imported, deleted ones too, in order. A subscription on the server counts in this. */
  get imports(): readonly string[] {
    return this.imported;
  }

  subscribe(listener: (event: SubscriptionEvent) => void): () => void {
    return this.listeners.add(listener);
  }

  /** Oldest first. */
  list(): Subscription[] {
    return [...this.entries.values()];
  }

  find(id: string): Subscription | undefined {
    return this.entries.get(id);
  }

  /** Those to sign with now, newest first. */
  secretsOf(id: string): string[] {
    return this.validSecrets(id, this.environment.clock().getTime()).map(({ secret }) => secret);
  }

  /** When the last of the earlier secrets stops signing, or null if only one signs. */
  overlapOf(id: string): string | null {
    const [, ...earlier] = this.validSecrets(id, this.environment.clock().getTime());
    return earlier.length > 0 ? new Date(Math.max(...earlier.map(({ expires }) => expires))).toISOString() : null;
  }

  /** Without `after`, one on a model starts with its import, and one on the server with the next import. */
  async create(request: SubscriptionRequest, by?: string): Promise<{ subscription: Subscription; secret: string }> {
    const { model, project, starts, branchStart, manager, url, filter = {}, description = "" } = request;
    const secret = newSecret();
    const { webhook } = await this.catalog.record(by, (created) => {
      if (model !== null && !this.catalog.findModelById(model)) {
        throw problemError("not-found", sayModels("modelGone"));
      }
      this.checkManager(manager, model);
      this.checkRoom(model, project);
      const after = request.after ?? (model === null ? this.imported.length : 0);
      const id = newId(this.environment);
      const entry = { id, model, project, starts, manager, url, filter, description, after, paused: false, created };
      return { kind: "webhook-created", webhook: { ...entry, branchStart }, secret };
    });
    return { subscription: webhook, secret };
  }

  /** `actor` is the member who acts, if it is one. Whoever readdresses or resumes it answers for it from then on. */
  async update(
    id: string,
    patch: WebhookPatch & Pick<Subscription, "branchStart">,
    by?: string,
    actor?: Subscription["manager"],
  ): Promise<Subscription> {
    const { webhook } = await this.catalog.record(by, () => {
      const old = this.require(id);
      const { url = old.url, filter = old.filter, description = old.description, paused = old.paused } = patch;
      const halted = paused ? old.halted : undefined;
      this.checkManager(actor, old.model);
      const manager = url !== old.url || (old.paused && !paused) ? actor : old.manager;
      const branchStart = patch.filter ? patch.branchStart : old.branchStart;
      return {
        kind: "webhook-updated",
        webhook: { ...old, url, filter, description, paused, halted, manager, branchStart },
      };
    });
    return webhook;
  }

  /** For the webhook service: pauses one whose receiver at `url` failed, unless it has another address by now. */
  async halt(id: string, url: string, halted: NonNullable<Subscription["halted"]>): Promise<void> {
    await this.catalog.record(undefined, () => {
      const old = this.entries.get(id);
      return old?.url === url ? { kind: "webhook-updated", webhook: { ...old, paused: true, halted } } : undefined;
    });
  }

  /** The earlier secrets sign too until the overlap ends, or their own if that is sooner. */
  async rotate(id: string, overlapSeconds: number, by?: string): Promise<string> {
    const secret = newSecret();
    await this.catalog.record(by, (time) => {
      this.require(id);
      if (overlapSeconds > 0 && this.validSecrets(id, Date.parse(time)).length >= MOST_SECRETS) {
        throw problemError("too-large", sayWebhooks("tooManySecrets", { n: MOST_SECRETS }));
      }
      const overlapUntil = new Date(Date.parse(time) + overlapSeconds * 1000).toISOString();
      return { kind: "webhook-rotated", id, secret, overlapUntil };
    });
    return secret;
  }

  async delete(id: string, by?: string): Promise<void> {
    await this.catalog.record(by, () => ({ kind: "webhook-deleted", id: this.require(id).id }));
  }

  apply(record: WebhookAct): void {
    switch (record.kind) {
      case "webhook-created":
      case "webhook-updated": {
        const { kind, webhook } = record;
        if (kind === "webhook-created") this.secrets.set(webhook.id, [{ secret: record.secret, expires: Infinity }]);
        else if (!this.entries.has(webhook.id)) break;
        this.entries.set(webhook.id, webhook);
        this.listeners.tell({ kind, subscription: webhook });
        break;
      }
      case "webhook-rotated": {
        const until = Date.parse(record.overlapUntil);
        // Those without overlap go at once, even on a node whose clock is behind.
        const earlier = (this.secrets.get(record.id) ?? [])
          .map(({ secret, expires }) => ({ secret, expires: Math.min(expires, until) }))
          .filter(({ expires }) => expires > Date.parse(record.time));
        this.secrets.set(record.id, [{ secret: record.secret, expires: Infinity }, ...earlier]);
        break;
      }
      case "webhook-deleted":
        this.drop(record.id);
        break;
      case "model-created":
        this.imported.push(record.model.id);
        break;
      case "model-updated":
        // Not paused, since the model's next project must not see where the last one's went.
        for (const { id, model, manager } of this.list()) {
          if (model === record.model.id && manager && !isSameProject(manager.project, record.model.project))
            this.drop(id);
        }
        break;
      case "member-set":
        if (record.member.role !== "manager") this.pauseThoseOf(record.member.user, record.project);
        break;
      case "member-removed":
        this.pauseThoseOf(record.user, record.project);
        break;
      case "model-deleted":
        for (const { id, model } of this.list()) if (model === record.id) this.drop(id);
    }
  }

  snapshot(): State {
    const stored = ({ secret, expires }: Secret) => ({ secret, expires: expires === Infinity ? null : expires });
    return {
      entries: this.list(),
      secrets: Array.from(this.secrets, ([id, secrets]) => [id, secrets.map(stored)]),
      imported: this.imported,
    };
  }

  restore({ entries, secrets, imported }: State): void {
    for (const entry of entries) this.entries.set(entry.id, entry);
    for (const [id, stored] of secrets) {
      const restored = stored.map(({ secret, expires }) => ({ secret, expires: expires ?? Infinity }));
      this.secrets.set(id, restored);
    }
    for (const id of imported) this.imported.push(id);
  }

  private validSecrets(id: string, now: number): Secret[] {
    return (this.secrets.get(id) ?? []).filter(({ expires }) => expires > now);
  }

  private require(id: string): Subscription {
    const subscription = this.entries.get(id);
    if (!subscription) throw noSuchWebhook();
    return subscription;
  }

  private pauseThoseOf(user: string, project: string): void {
    for (const old of this.entries.values()) {
      if (old.paused || old.manager?.user !== user || !isSameProject(old.manager.project, project)) continue;
      const subscription = { ...old, paused: true };
      this.entries.set(old.id, subscription);
      this.listeners.tell({ kind: "webhook-updated", subscription });
    }
  }

  /** At the moment of the act, since a change of rights that came just before it would pause nothing. */
  private checkManager(manager: Subscription["manager"], model: string | null): void {
    if (!manager) return;
    const { user, project } = manager;
    const isInside = model === null || isSameProject(this.catalog.findModelById(model)?.project, project);
    if (isInside && this.catalog.members.find(project, user)?.role === "manager") return;
    throw problemError("forbidden", sayProjects("noLongerManager"));
  }

  private checkRoom(model: string | null, project: string | undefined): void {
    if (this.entries.size >= MAX_WEBHOOKS) {
      throw problemError("too-large", sayWebhooks("tooManyOnServer", { n: MAX_WEBHOOKS }));
    }
    if (
      this.list().filter((each) => each.model === model && each.project === project).length >= MAX_WEBHOOKS_PER_MODEL
    ) {
      const place =
        model === null && !project ? sayWebhooks("forImports") : sayWebhooks("onOne", { ofProject: Boolean(project) });
      throw problemError("too-large", sayWebhooks("tooMany", { n: MAX_WEBHOOKS_PER_MODEL, Place: place }));
    }
  }

  private drop(id: string): void {
    const subscription = this.entries.get(id);
    this.entries.delete(id);
    this.secrets.delete(id);
    if (subscription) this.listeners.tell({ kind: "webhook-deleted", subscription });
  }
}

/** The id is not repeated, since a secret may have been given in its place. */
export function noSuchWebhook(): Error {
  return problemError("not-found", say("noWebhook"));
}

import { randomBytes } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { z } from "zod";
import type { Nats } from "#log";
import { sha256 } from "../chain/entry.ts";
import type { Logger } from "../environment.ts";
import type { Hosting, HostService } from "../handle/host-service.ts";
import { shuttingDown } from "../models/live-model.ts";
import { NodeLinks } from "./node-links.ts";

const SUBJECT = "ifcsync.owners.v1";
export const BEAT_MS = 500;
/** Counted in this node's own beats, so that one which stood still does not take the others for dead. */
export const LEASE_BEATS = 8;
/** How long a new node listens for the others' answers before it takes a model. */
const GREETING_MS = 100;

/** Without `models`, the node is leaving. */
const beat = z.object({
  node: z.string().regex(/^[0-9a-f]+$/),
  models: z.array(z.string()).optional(),
  links: z.array(z.string()),
});

/**
 * Which node holds each model. A node renews its lease on the models that it holds by naming them twice a second. One
 * that nobody holds goes to the node that a hash of the two picks, so all agree without asking. The lease is only for
 * speed: if two nodes hold a model for a moment, the position that each append names keeps the log safe.
 */
export class Owners {
  private readonly self = randomBytes(8).toString("hex");
  private readonly others = new Map<string, { models: ReadonlySet<string>; silentBeats: number }>();
  private readonly links: NodeLinks<Pick<HostService, "call">>;
  private readonly subscription: { unsubscribe(): void };
  private readonly beating = setInterval(() => this.tick(), BEAT_MS).unref();
  private leaving = false;

  private constructor(
    private readonly nats: Nats,
    private readonly hosting: Hosting,
    private readonly logger?: Logger,
  ) {
    this.links = new NodeLinks(nats, this.self, hosting, (node) => this.forget(node));
    this.subscription = nats.connection.subscribe(SUBJECT, {
      callback: (error, message) => {
        try {
          if (!error) this.hear(beat.parse(message.json()));
        } catch (err) {
          logger?.warn({ err }, "ignoring a lease that cannot be read");
        }
      },
    });
  }

  static async join(nats: Nats, hosting: Hosting, logger?: Logger): Promise<Owners> {
    const owners = new Owners(nats, hosting, logger);
    owners.announce();
    await delay(GREETING_MS);
    return owners;
  }

  /** Undefined if the model is this node's. */
  serviceFor(id: string): Pick<HostService, "call"> | undefined {
    if (this.leaving) throw shuttingDown();
    const owner = this.others.size > 0 ? this.ownerOf(id) : this.self;
    return owner === this.self ? undefined : this.links.to(owner);
  }

  /** Lets go of a model that was imported here, unless it falls to this node anyway. */
  async handOver(id: string): Promise<void> {
    if (pick([this.self, ...this.others.keys()], id) !== this.self) await this.hosting.release(id, false);
    this.announce();
  }

  /** Lets the calls that other nodes have under way end. */
  async leave(): Promise<void> {
    this.leaving = true;
    clearInterval(this.beating);
    this.subscription.unsubscribe();
    await this.links.close(() => this.announce());
  }

  private ownerOf(id: string): string {
    const holders = [...this.others].flatMap(([node, { models }]) => (models.has(id) ? node : []));
    if (this.hosting.held.some((model) => model.id === id)) holders.push(this.self);
    return pick(holders.length > 0 ? holders : [this.self, ...this.others.keys()], id);
  }

  private announce(): void {
    if (!this.nats.connected()) return;
    const models = this.leaving ? undefined : this.hosting.held.map(({ id }) => id);
    this.nats.connection.publish(SUBJECT, JSON.stringify({ node: this.self, models, links: this.links.names }));
  }

  private hear({ node, models, links }: z.infer<typeof beat>): void {
    if (node === this.self) return;
    if (!models) {
      this.forget(node);
      return;
    }
    this.links.keepOnly(node, links);
    const earlier = this.others.get(node);
    const theirs = new Set(models);
    this.others.set(node, { models: theirs, silentBeats: 0 });
    if (!earlier) this.announce();
    // Twice in a row, since a node that has just imported a model is about to hand it over.
    for (const { id } of this.hosting.held) {
      if (!theirs.has(id) || !earlier?.models.has(id) || this.ownerOf(id) === this.self) continue;
      this.logger?.info({ model: id }, "leaving a model to the other node that holds it");
      this.hosting.release(id, true).catch(() => undefined);
    }
  }

  private tick(): void {
    this.announce();
    for (const [node, other] of this.others) if (++other.silentBeats > LEASE_BEATS) this.forget(node);
  }

  private forget(node: string): void {
    this.others.delete(node);
    this.links.drop(node);
  }
}

/** Rendezvous hashing: when a node comes or goes, the others keep their models. */
export function pick(nodes: readonly string[], id: string): string {
  if (nodes.length === 1) return nodes[0];
  return nodes.reduce((best, node) => (sha256(node + id) > sha256(best + id) ? node : best));
}

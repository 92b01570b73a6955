import { randomBytes } from "node:crypto";
import { z } from "zod";
import type { Nats } from "#log";
import type { Logger } from "../environment.ts";
import { NodeLinks } from "../nodes/node-links.ts";
import { BEAT_MS, LEASE_BEATS, pick } from "../nodes/owners.ts";

const SUBJECT = "ifcsync.geometry.v1";

const beat = z.object({
  node: z.string().regex(/^[0-9a-f]+$/),
  standing: z.enum(["dedicated", "shared", "leaving"]),
  links: z.array(z.string()),
});
type Beat = z.infer<typeof beat>;

interface Provider {
  call(name: string, request: object): Promise<unknown>;
}

/**
 * Which process does a project's geometry: a hash picks one of the dedicated ones, or without any, one of the others.
 * It is only for speed, since meshes are stored by content and each record names the position that it follows.
 */
export class GeometryNodes {
  private readonly self = randomBytes(8).toString("hex");
  private readonly others = new Map<string, { dedicated: boolean; silentBeats: number }>();
  private readonly links: NodeLinks<Provider>;
  private readonly subscription: { unsubscribe(): void };
  private readonly beating = setInterval(() => this.tick(), BEAT_MS).unref();

  constructor(
    private readonly nats: Nats,
    provider: Provider,
    private readonly offer: { dedicated: boolean; logger?: Logger; onReassigned(): void },
  ) {
    this.links = new NodeLinks(nats, this.self, provider, (node) => this.forget(node));
    this.subscription = nats.connection.subscribe(SUBJECT, {
      callback: (error, message) => {
        try {
          if (!error) this.hear(beat.parse(message.json()));
        } catch (err) {
          offer.logger?.warn({ err }, "ignoring a geometry process that cannot be understood");
        }
      },
    });
    this.announce();
  }

  isOwn(key: string): boolean {
    return this.ownerOf(key) === this.self;
  }

  /** Undefined if it is this process. */
  providerFor(key: string): Provider | undefined {
    const owner = this.ownerOf(key);
    return owner === this.self ? undefined : this.links.to(owner);
  }

  async leave(): Promise<void> {
    clearInterval(this.beating);
    this.subscription.unsubscribe();
    await this.links.close(() => this.announce("leaving"));
  }

  private ownerOf(key: string): string {
    const all = [[this.self, this.offer] as const, ...this.others];
    const dedicated = all.filter(([, node]) => node.dedicated);
    return pick(
      (dedicated.length > 0 ? dedicated : all).map(([node]) => node),
      key,
    );
  }

  private announce(standing: Beat["standing"] = this.offer.dedicated ? "dedicated" : "shared"): void {
    if (!this.nats.connected()) return;
    this.nats.connection.publish(SUBJECT, JSON.stringify({ node: this.self, standing, links: this.links.names }));
  }

  private hear({ node, standing, links }: Beat): void {
    if (node === this.self) return;
    if (standing === "leaving") {
      this.forget(node);
      return;
    }
    this.links.keepOnly(node, links);
    const isNew = !this.others.has(node);
    this.others.set(node, { dedicated: standing === "dedicated", silentBeats: 0 });
    if (!isNew) return;
    this.announce();
    this.offer.onReassigned();
  }

  private tick(): void {
    this.announce();
    for (const [node, other] of this.others) if (++other.silentBeats > LEASE_BEATS) this.forget(node);
  }

  private forget(node: string): void {
    this.links.drop(node);
    if (this.others.delete(node)) this.offer.onReassigned();
  }
}

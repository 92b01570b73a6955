import { randomUUID } from "node:crypto";
import { z } from "zod";
import type { Nats } from "#log";
import { unsavedText } from "#protocol";
import type { Logger } from "#store";
import { LocalPresence, type Presence, type PresenceChange, type Present } from "./presence.ts";

const BEAT_MS = 2000;
/** Counted in this node's own beats, so that its being busy makes no other node seem dead. */
const SILENT_BEATS = 4;

const notice = z.object({
  version: z.literal(1),
  node: z.string(),
  /** The sender lacks something: every node tells all of its peers again. */
  asks: z.boolean().optional(),
  /** A peer that came or changed. Each has a notice of its own, since selections can be long. */
  peer: z
    .object({
      id: z.string(),
      user: z.string(),
      application: z.string(),
      selection: z.array(z.string()),
      typing: unsavedText.optional(),
      awareness: z.object({ client: z.int(), clock: z.int(), state: z.string() }).nullish(),
    })
    .optional(),
  serial: z.int().optional(),
  /** All of the sender's peers, each with the serial of its last change. */
  roll: z.array(z.tuple([z.string(), z.int()])).optional(),
});
type Notice = z.infer<typeof notice>;

/** The presence of every node's sockets. NATS may drop a notice, which the next roll call makes good. */
export class NatsPresence implements Presence {
  private readonly own = new LocalPresence();
  private readonly all = new LocalPresence();
  private readonly exchanges = new Map<string, { readonly exchange: Exchange; subscribers: number }>();

  constructor(
    private readonly nats: Nats,
    private readonly logger?: Logger,
  ) {}

  set(model: string, peer: Present): void {
    this.own.set(model, peer);
    this.all.set(model, peer);
  }

  remove(model: string, id: string): void {
    this.own.remove(model, id);
    this.all.remove(model, id);
  }

  list(model: string): Present[] {
    return this.all.list(model);
  }

  /** Other nodes hear of a peer only while its model has a subscriber here. */
  subscribe(model: string, listener: (change: PresenceChange) => void): () => void {
    const shared = this.exchanges.get(model) ?? {
      exchange: new Exchange(this.nats, model, this.own, this.all, this.logger),
      subscribers: 0,
    };
    this.exchanges.set(model, shared);
    shared.subscribers++;
    const unsubscribe = this.all.subscribe(model, listener);
    return () => {
      unsubscribe();
      if (--shared.subscribers > 0) return;
      this.exchanges.delete(model);
      shared.exchange.close();
    };
  }
}

/** One model's notices, to and from the other nodes. */
class Exchange {
  private readonly node = randomUUID();
  private readonly serials = new Map<string, number>();
  private readonly others = new Map<string, { silentBeats: number; readonly serials: Map<string, number> }>();
  private readonly stops: (() => void)[];
  private readonly subject: string;

  constructor(
    private readonly nats: Nats,
    private readonly model: string,
    private readonly own: Presence,
    private readonly all: Presence,
    private readonly logger?: Logger,
  ) {
    this.subject = `ifcsync.presence.${model}`;
    const subscription = nats.connection.subscribe(this.subject, {
      callback: (err, message) => {
        if (err) logger?.warn({ err }, "cannot hear the presence of other nodes");
        else this.hear(message.string());
      },
    });
    const heart = setInterval(() => this.beat(), BEAT_MS).unref();
    this.stops = [
      () => subscription.unsubscribe(),
      () => clearInterval(heart),
      own.subscribe(model, (change) => this.tell(change)),
    ];
    this.send({ asks: true });
  }

  close(): void {
    for (const stop of this.stops) stop();
    this.send({ roll: [] });
    for (const node of this.others.keys()) this.forget(node);
  }

  private tell({ peers, left }: PresenceChange): void {
    for (const peer of peers) {
      const serial = (this.serials.get(peer.id) ?? 0) + 1;
      this.serials.set(peer.id, serial);
      this.send({ peer, serial });
    }
    for (const id of left) this.serials.delete(id);
    if (left.length > 0) this.send({ roll: [...this.serials] });
  }

  private beat(): void {
    this.send({ roll: [...this.serials] });
    for (const [node, other] of this.others) if (++other.silentBeats > SILENT_BEATS) this.forget(node);
  }

  private hear(text: string): void {
    const heard = readNotice(text);
    if (!heard || heard.node === this.node) return;
    const { node, asks, peer, serial = 0, roll } = heard;
    const other = this.others.get(node) ?? { silentBeats: 0, serials: new Map<string, number>() };
    this.others.set(node, other);
    other.silentBeats = 0;
    if (asks) {
      for (const mine of this.own.list(this.model)) {
        if (this.serials.has(mine.id)) this.send({ peer: mine, serial: this.serials.get(mine.id) });
      }
    }
    if (peer && other.serials.get(peer.id) !== serial) {
      other.serials.set(peer.id, serial);
      this.all.set(this.model, peer);
    }
    if (roll) this.compare(other.serials, new Map(roll));
  }

  private compare(known: Map<string, number>, roll: ReadonlyMap<string, number>): void {
    for (const id of known.keys()) {
      if (roll.has(id)) continue;
      known.delete(id);
      this.all.remove(this.model, id);
    }
    if ([...roll].some(([id, serial]) => known.get(id) !== serial)) this.send({ asks: true });
  }

  private forget(node: string): void {
    for (const id of this.others.get(node)?.serials.keys() ?? []) this.all.remove(this.model, id);
    this.others.delete(node);
  }

  private send(fields: Omit<Notice, "version" | "node">): void {
    if (!this.nats.connected()) return;
    try {
      this.nats.connection.publish(this.subject, JSON.stringify({ version: 1, node: this.node, ...fields }));
    } catch (err) {
      this.logger?.warn({ err }, "cannot tell other nodes of presence");
    }
  }
}

function readNotice(text: string): Notice | undefined {
  try {
    return notice.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

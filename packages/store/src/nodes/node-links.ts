import { setTimeout as delay } from "node:timers/promises";
import type { Nats } from "#log";
import { Channel } from "../workers/channel.ts";
import { NatsPort, NodeLostError } from "./nats-port.ts";

/** Then: the receiver, the sender, the link's name, and the packet's number. */
const SUBJECT = "ifcsync.calls.v1";
const UNKNOWN_LINK = "?";
const CLOSING_WAIT_MS = 5000;

interface NodeLink<Calls> {
  readonly node: string;
  readonly port: NatsPort;
  readonly channel: Channel<Calls>;
  received: number;
}

/** This node's channels to the others. A link is named by the node that opened it, and ends at its first lost packet. */
export class NodeLinks<Calls extends { call(...args: never[]): Promise<unknown> }> {
  private readonly links = new Map<string, NodeLink<Calls>>();
  private readonly opened = new Map<string, string>();
  private readonly serving = new Set<Promise<unknown>>();
  private readonly subscription: { unsubscribe(): void };
  private serial = 0;

  /** What the others ask is done here, and never forwarded again. */
  constructor(
    private readonly nats: Nats,
    private readonly self: string,
    private readonly host: Calls,
    private readonly onGone: (node: string) => void,
  ) {
    this.subscription = nats.connection.subscribe(`${SUBJECT}.${self}.*.*.*`, {
      callback: (error, packet) => {
        if (error) return;
        const [node, name, number] = packet.subject.split(".").slice(-3);
        const isNew = number === "0" && name.startsWith(`${node}-`);
        const link = this.links.get(name) ?? (isNew ? this.open(node, name) : undefined);
        if (link?.received !== Number(number)) {
          this.end(name, new NodeLostError());
          packet.respond(UNKNOWN_LINK);
          return;
        }
        link.received++;
        packet.respond();
        try {
          for (const message of link.port.read(packet.data)) link.channel.receive(message);
        } catch {
          this.end(name, new NodeLostError());
        }
      },
    });
  }

  to(node: string): Calls {
    const known = this.links.get(this.opened.get(node) ?? "");
    if (known) return known.channel.other;
    const name = `${this.self}-${++this.serial}`;
    this.opened.set(node, name);
    return this.open(node, name).channel.other;
  }

  get names(): string[] {
    return [...this.links.keys()];
  }

  /** Ends the links that a node once had and no longer lists. Its notice of that can be lost in an outage. */
  keepOnly(node: string, listed: readonly string[]): void {
    for (const [name, link] of this.links) {
      const wasKnown = link.received > 0 || link.port.wasHeard;
      if (link.node === node && wasKnown && !listed.includes(name)) this.end(name, new NodeLostError());
    }
  }

  drop(node: string): void {
    this.opened.delete(node);
    for (const [name, link] of this.links) if (link.node === node) this.end(name, new NodeLostError());
  }

  /** `tell` is called once the calls under way are answered, or have had their time. */
  async close(tell: () => void): Promise<void> {
    if (this.serving.size > 0) {
      await Promise.race([Promise.all(this.serving), delay(CLOSING_WAIT_MS, undefined, { ref: false })]);
      await delay(0);
    }
    tell();
    this.subscription.unsubscribe();
    for (const name of this.links.keys()) this.end(name, new NodeLostError());
  }

  private open(node: string, name: string): NodeLink<Calls> {
    const port = new NatsPort(this.nats, `${SUBJECT}.${node}.${this.self}.${name}`, (error, isGone) => {
      this.end(name, error);
      if (isGone) this.onGone(node);
    });
    const call = (...args: never[]): Promise<unknown> => {
      const result = this.host.call(...args);
      const ended: Promise<unknown> = result.catch(() => undefined).finally(() => this.serving.delete(ended));
      this.serving.add(ended);
      return result;
    };
    const link = { node, port, channel: new Channel<Calls>(port, { call }), received: 0 };
    this.links.set(name, link);
    return link;
  }

  /** The other side is told by a packet out of turn, so that it does not wait for answers that will not come. */
  private end(name: string, reason: NodeLostError): void {
    const link = this.links.get(name);
    if (!link) return;
    this.links.delete(name);
    link.port.close();
    link.channel.close(reason);
    if (!this.nats.connection.isClosed())
      this.nats.connection.publish(`${SUBJECT}.${link.node}.${this.self}.${name}.end`);
  }
}

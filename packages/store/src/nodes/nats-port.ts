import { deserialize, serialize } from "node:v8";
import type { Nats } from "#log";
import { say } from "#messages/storage";
import { ProblemError, problemError } from "#protocol";
import type { Message, Port } from "../workers/channel.ts";

const PACKET_BYTES = 256 * 1024;
const LENGTH_BYTES = 6;
/** The lease runs out sooner when the other node stands still. This is for a packet that NATS dropped. */
const ACKNOWLEDGED_WITHIN_MS = 10_000;

/** The node that held a model stopped answering. */
export class NodeLostError extends ProblemError {
  /** Unless it is sure that no call under way reached the node. */
  constructor(readonly mayHaveActed = true) {
    super(problemError("unavailable", say("nodeSilent"), { retryAfter: 1 }).problem);
  }
}

/**
 * Messages between two nodes. They are a stream of bytes, cut into packets that NATS can carry. A packet waits until
 * the one before is acknowledged, so none is lost unseen or floods the receiver, and what gathers meanwhile goes as one.
 */
export class NatsPort implements Port {
  private readonly outbox: Buffer[] = [];
  private sending = false;
  private closed = false;
  private sent = 0;
  /** The message that is arriving: first its length, and then itself. */
  private arriving = { bytes: Buffer.allocUnsafe(LENGTH_BYTES), filled: 0, isLength: true };

  constructor(
    private readonly nats: Nats,
    private readonly subject: string,
    private readonly onLost: (error: NodeLostError, isGone: boolean) => void,
  ) {}

  /** Whether the other node has acknowledged a packet. */
  get wasHeard(): boolean {
    return this.sent > 0;
  }

  postMessage(message: Message): void {
    const bytes = serialize(message);
    const length = Buffer.allocUnsafe(LENGTH_BYTES);
    length.writeUIntBE(bytes.length, 0, LENGTH_BYTES);
    this.outbox.push(length, bytes);
    if (!this.sending) void this.send();
  }

  /** The messages that a packet completes. */
  *read(packet: Uint8Array): Iterable<Message> {
    for (let at = 0; at < packet.length; ) {
      const { bytes, filled, isLength } = this.arriving;
      const part = packet.subarray(at, at + bytes.length - filled);
      bytes.set(part, filled);
      at += part.length;
      this.arriving.filled += part.length;
      if (this.arriving.filled < bytes.length) return;
      const next = isLength ? bytes.readUIntBE(0, LENGTH_BYTES) : LENGTH_BYTES;
      this.arriving = { bytes: Buffer.allocUnsafe(next), filled: 0, isLength: !isLength };
      if (!isLength) yield deserialize(bytes);
    }
  }

  close(): void {
    this.closed = true;
    this.outbox.length = 0;
  }

  private async send(): Promise<void> {
    this.sending = true;
    await Promise.resolve();
    try {
      while (this.outbox.length > 0 && !this.closed) {
        const options = { timeout: ACKNOWLEDGED_WITHIN_MS };
        const subject = `${this.subject}.${this.sent}`;
        const reply = await this.nats.unlessLost(this.nats.connection.request(subject, this.nextPacket(), options));
        this.sent++;
        if (reply.data.length > 0) this.onLost(new NodeLostError(), false);
      }
    } catch (error) {
      const { RequestError } = await import("@nats-io/transport-node");
      const isGone = error instanceof RequestError && error.isNoResponders();
      this.onLost(new NodeLostError(!isGone || this.sent > 0), isGone);
    }
    this.sending = false;
  }

  private nextPacket(): Buffer {
    const size = Math.min(PACKET_BYTES, this.nats.connection.info?.max_payload ?? PACKET_BYTES);
    let [count, bytes] = [0, 0];
    while (count < this.outbox.length && bytes < size) bytes += this.outbox[count++].length;
    const pieces = this.outbox.splice(0, count);
    if (bytes > size) this.outbox.unshift(pieces[count - 1].subarray(size - bytes));
    return Buffer.concat(pieces, Math.min(bytes, size));
  }
}

import { say } from "#messages/models";
import { problemError, type ServerMessage } from "#protocol";
import {
  type CommitsText,
  type ModelHandle,
  type ModelSubscription,
  reference,
  type Subscriber,
  type Touch,
} from "#store";
import { BatchFrames } from "./batch-frames.ts";
import { Frame } from "./frame.ts";
import { type Presence, withoutAwareness } from "./presence.ts";

export interface Member {
  /** The keys that it has loaded. */
  readonly keys: ReadonlySet<string>;
  /** Once it has caught up, it is sent batches and presence. */
  live: boolean;
  send(frame: Frame): void;
  end(reason: unknown): void;
}

/** The sockets of one model or branch on this node, which share one subscription to it. */
export class Room {
  /** The model's or the branch's. */
  readonly id: string;
  /** Then `model` can be used. */
  readonly opened: Promise<void>;
  model!: ModelSubscription;
  /** That of the last batch. */
  revision = 0;
  private readonly members = new Set<Member>();
  private readonly loads = new Map<number, (key: string, text: string) => void>();
  private readonly stopPresence: () => void;
  private tickets = 0;
  private closed = false;

  constructor(
    handle: ModelHandle,
    presence: Presence,
    private readonly onClose: () => void,
  ) {
    this.id = handle.branch ?? handle.id;
    const subscriber = reference<Subscriber>({
      onBatch: (commits, touches) => this.broadcast(commits, touches),
      onLoaded: (ticket, key, text) => this.loads.get(ticket)?.(key, text),
      close: (reason) => this.close(reason ?? problemError("unavailable", say("notHeld"))),
    });
    this.opened = handle.call("subscribe", subscriber).then((model) => {
      this.model = model;
      this.revision = Math.max(this.revision, model.revision);
      if (this.closed) model.close();
    });
    this.opened.catch((error) => subscriber.close(error));
    this.stopPresence = presence.subscribe(this.id, ({ peers, left }) => {
      const message: ServerMessage = { type: "presence", peers: peers.map(withoutAwareness), left };
      const frame = new Frame(JSON.stringify(message));
      for (const member of this.members) if (member.live) member.send(frame);
    });
  }

  /** Returns the function to leave by. */
  join(member: Member): () => void {
    this.members.add(member);
    return () => {
      if (this.members.delete(member) && this.members.size === 0) this.close(undefined);
    };
  }

  /** `take` gets the entity's key and state between the batch before that state and the batch after it. */
  async load(name: string, take: (key: string, text: string) => void): Promise<void> {
    const ticket = ++this.tickets;
    this.loads.set(ticket, take);
    await this.model.load(name, ticket).finally(() => this.loads.delete(ticket));
  }

  private close(reason: unknown): void {
    if (this.closed) return;
    this.closed = true;
    this.onClose();
    this.stopPresence();
    this.model?.close();
    for (const member of this.members) member.end(reason);
  }

  private broadcast(commits: CommitsText, touches: Touch[]): void {
    this.revision = commits.revision;
    const frames = new BatchFrames(commits, touches);
    for (const member of this.members) {
      try {
        if (member.live) member.send(frames.frameFor(member.keys));
      } catch (error) {
        // It must not go on with a gap: on its next connection it catches up.
        member.end(error);
      }
    }
  }
}

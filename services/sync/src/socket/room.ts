import type { ServerMessage } from "#protocol";
import type { LiveModel, StoredCommit } from "#store";
import { BatchFrames } from "./batch-frames.ts";
import { Frame } from "./frame.ts";
import type { Presence } from "./presence.ts";

export interface Member {
  /** The keys that it has loaded. */
  readonly keys: ReadonlySet<string>;
  send(frame: Frame): void;
  end(reason: unknown): void;
}

/** The live sockets of one model on this node. */
export class Room {
  private readonly members = new Set<Member>();
  private readonly stops: (() => void)[];

  constructor(
    private readonly model: LiveModel,
    presence: Presence,
    onEmpty: () => void,
  ) {
    this.stops = [
      model.subscribe((batch) => this.broadcast(batch)),
      model.onEnd((reason) => {
        for (const member of this.members) member.end(reason);
      }),
      presence.subscribe(model.id, (change) => {
        const frame = new Frame(JSON.stringify({ type: "presence", ...change } satisfies ServerMessage));
        for (const member of this.members) member.send(frame);
      }),
      onEmpty,
    ];
  }

  /** Returns the function to leave by. */
  join(member: Member): () => void {
    this.members.add(member);
    return () => {
      if (this.members.delete(member) && this.members.size === 0) for (const stop of this.stops) stop();
    };
  }

  private broadcast(batch: StoredCommit[]): void {
    let frames: BatchFrames | undefined;
    for (const member of this.members) {
      try {
        frames ??= new BatchFrames(batch, this.model.state);
        member.send(frames.frameFor(member.keys));
      } catch (error) {
        // It must not go on with a gap: on its next connection it catches up.
        member.end(error);
      }
    }
  }
}

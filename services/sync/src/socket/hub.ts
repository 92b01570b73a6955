import type { Nats } from "#log";
import { say } from "#messages/requests";
import { type Problem, ProblemError, problemError } from "#protocol";
import type { Logger, ServiceStore } from "#store";
import type { Authenticate } from "../access.ts";
import type { Limits } from "../limits.ts";
import type { Metrics } from "../metrics.ts";
import type { RateLimiter } from "../rate-limit.ts";
import { NatsPresence } from "./nats-presence.ts";
import { OversizedCommits } from "./oversized-commits.ts";
import { LocalPresence, type Presence } from "./presence.ts";
import { Room } from "./room.ts";

export interface SocketOptions {
  readonly store: ServiceStore;
  readonly authenticate: Authenticate;
  readonly limits: Limits;
  readonly rateLimiter: RateLimiter;
  readonly logger?: Logger;
  readonly metrics?: Metrics;
  readonly nats?: Nats;
  readonly helloMs?: number;
  readonly heartbeatMs?: number;
}

interface Holder {
  /** Resolves once the commits that it had taken are decided. */
  giveWay(): Promise<void>;
}

/** What the sockets of one node share. */
export class Hub {
  readonly presence: Presence;
  readonly helloMs: number;
  readonly heartbeatMs: number;
  readonly oversized = new OversizedCommits();
  private readonly rooms = new Map<string, Room>();
  private readonly sessions = new Map<string, Holder>();

  constructor(readonly options: SocketOptions) {
    this.presence = options.nats ? new NatsPresence(options.nats, options.logger) : new LocalPresence();
    this.helloMs = options.helloMs ?? 10_000;
    this.heartbeatMs = options.heartbeatMs ?? 15_000;
  }

  /** Join it at once: it closes when its last member leaves. */
  room(modelId: string, branchId?: string): Room {
    const id = branchId ?? modelId;
    const handle = this.options.store.models.handle(modelId, branchId);
    const room = this.rooms.get(id) ?? new Room(handle, this.presence, () => this.rooms.delete(id));
    this.rooms.set(id, room);
    return room;
  }

  /** A session has one connection. The old one's commits are decided first, so that the catch-up tells their fate. */
  async claim(session: string, holder: Holder): Promise<void> {
    const earlier = this.sessions.get(session);
    this.sessions.set(session, holder);
    await earlier?.giveWay();
  }

  unclaim(session: string, holder: Holder): void {
    if (this.sessions.get(session) === holder) this.sessions.delete(session);
  }

  /** What the user is told of a failure. One that is not theirs is logged, and told without its particulars. */
  problemOf(error: unknown): Problem {
    if (error instanceof ProblemError) return error.problem;
    this.options.logger?.error({ err: error }, "socket message failed");
    return problemError("internal", say("causeInLog")).problem;
  }
}

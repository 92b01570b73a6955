import { setTimeout } from "node:timers/promises";
import type { StreamConfig, StreamInfo } from "@nats-io/jetstream";
import type { MsgHdrs } from "@nats-io/transport-node";
import { say } from "#messages/storage";
import { ProblemError, problemError } from "#protocol";
import type { Nats } from "./nats-connection.ts";

const ANSWER_MS = 2500;
const RETRY_MS = 100;
/** How long a user's request waits for a leader, and how long the rare steps do that are costly to repeat. */
const PATIENCE_MS = 5000;
export const LONG_PATIENCE_MS = 30_000;

/** The check per subject lets two racing writers win on replicated streams before nats-server 2.9.21. */
export const EXPECTED = "Nats-Expected-Last-Sequence";
/** A last sequence that no stream has. */
export const NEVER = String(Number.MAX_SAFE_INTEGER);

/** The server's `err_code`s. */
export const WRONG_LAST_SEQUENCE = 10071;
const NO_MESSAGE = 10037;
const NO_STREAM = 10059;
const NO_ROOM = [10002, 10023, 10047];
const NEEDS_CLUSTER = 10074;
const NOT_STORED = 10077;
/** The limits of an account that no waiting cures. */
const LIMITS: Record<number, string> = {
  10027: say("maxStreams"),
  10113: say("sizeRequired"),
  10122: say("streamTooLarge"),
};
const STREAM_FULL = say("streamFull");

/** `unheard`: nothing listened, so nothing was stored. `silent`: it may have been. A number is the server's refusal. */
export class JetStreamFailure extends Error {
  constructor(
    readonly reason: "unheard" | "silent" | number,
    message: string,
  ) {
    super(message);
  }
}

/** JetStream has no stream of this name, and said so more than once. */
export class AbsentError extends Error {}

export const failedWith = (error: unknown, reason: JetStreamFailure["reason"]): error is JetStreamFailure =>
  error instanceof JetStreamFailure && error.reason === reason;

export interface Stored {
  readonly sequence: number;
  readonly headers: string;
  readonly data: Buffer;
}

type Query = { seq: number; next_by_subj?: string } | { last_by_subj: string };
interface Refusal {
  error?: { err_code: number; description: string };
}

/**
 * JetStream's requests over the makers' connection. Their JetStream client reports a stream without a leader, a
 * missing stream and a server without JetStream alike, and the log must tell them apart.
 */
export class JetStream {
  constructor(
    readonly nats: Nats,
    private readonly newHeaders: () => MsgHdrs,
  ) {}

  /** The most data in one message, with room for its headers. */
  get maxData(): number {
    return Math.min(this.nats.connection.info?.max_payload ?? Infinity, 1024 * 1024) - 512;
  }

  /** One attempt. */
  async publish(subject: string, data: Uint8Array, fields: Record<string, string> = {}): Promise<void> {
    const headers = this.newHeaders();
    for (const [name, value] of Object.entries(fields)) headers.set(name, value);
    await this.request(subject, data, Object.keys(fields).length > 0 ? headers : undefined);
  }

  /** One attempt. */
  api<T>(path: string, body: object = {}): Promise<T> {
    return this.request(`$JS.API.${path}`, Buffer.from(JSON.stringify(body)));
  }

  /** Repeats `attempt` while JetStream fails it. Throws AbsentError if that is because `stream` does not exist. */
  async persist<T>(stream: string | undefined, attempt: () => Promise<T>, patience = PATIENCE_MS): Promise<T> {
    // Waits are added up and not read off the clock, so that a busy or paused process does not blame NATS.
    for (let waited = 0, absences = 0; ; waited += RETRY_MS) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof JetStreamFailure)) throw error;
        if (error.reason === "silent") waited += ANSWER_MS;
        else if (stream && (error.reason === "unheard" || error.reason === NO_STREAM)) {
          // A server that is starting or stopping denies streams that exist.
          const names = await this.names().catch(() => undefined);
          if (!names) waited += ANSWER_MS / 2;
          absences = names && !names.includes(stream) ? absences + 1 : 0;
          if (absences === 3) throw new AbsentError(stream);
        }
        if (waited >= patience) throw unavailable(say("jetStreamUnavailable", { Cause: error.message }));
      }
      this.checkConnected();
      await setTimeout(RETRY_MS);
    }
  }

  /** One attempt. */
  async names(): Promise<string[]> {
    const names: string[] = [];
    for (;;) {
      const page = await this.api<{ streams: string[] | null; total: number }>("STREAM.NAMES", {
        offset: names.length,
      });
      names.push(...(page.streams ?? []));
      if (!page.streams?.length || names.length >= page.total) return names;
    }
  }

  info(stream: string, body?: { subjects_filter: string }): Promise<StreamInfo> {
    return this.persist(stream, () => this.api(`STREAM.INFO.${stream}`, body));
  }

  /** Returns the settings that the stream has, which are its old ones if it existed. */
  add(config: Partial<StreamConfig> & { name: string }): Promise<StreamConfig> {
    const attempt = async (): Promise<StreamConfig> => {
      const exists = (await this.names()).includes(config.name);
      const path = `STREAM.${exists ? "INFO" : "CREATE"}.${config.name}`;
      return (await this.api<StreamInfo>(path, exists ? {} : config)).config;
    };
    return this.persist(undefined, attempt, LONG_PATIENCE_MS);
  }

  async delete(stream: string): Promise<void> {
    const attempt = async (): Promise<void> => {
      if ((await this.names()).includes(stream)) await this.api(`STREAM.DELETE.${stream}`);
    };
    await this.persist(undefined, attempt);
  }

  /** Undefined is no proof: a leader that is new, or deposed, may lack a message that was acknowledged. */
  message(stream: string, query: Query): Promise<Stored | undefined> {
    return this.persist(stream, async () => {
      try {
        const path = `STREAM.MSG.GET.${stream}`;
        const { message } = await this.api<{ message: { seq: number; hdrs?: string; data?: string } }>(path, query);
        const headers = Buffer.from(message.hdrs ?? "", "base64").toString();
        return { sequence: message.seq, headers, data: Buffer.from(message.data ?? "", "base64") };
      } catch (error) {
        if (failedWith(error, NO_MESSAGE)) return undefined;
        throw error;
      }
    });
  }

  private async request<T>(subject: string, data: Uint8Array, headers?: MsgHdrs): Promise<T> {
    this.checkConnected();
    const reply = await this.nats
      .unlessLost(this.nats.connection.request(subject, data, { timeout: ANSWER_MS, headers }))
      .catch((error: Error) => {
        const cause = error.cause instanceof Error ? error.cause : error;
        if (cause.name === "PermissionViolationError")
          throw unavailable(say("natsRefuses", { message: cause.message }));
        if (cause.name.startsWith("NoResponders")) {
          throw new JetStreamFailure("unheard", say("noLeader"));
        }
        throw new JetStreamFailure("silent", say("noAnswer", { message: error.message }));
      });
    const answer = reply.json<T & Refusal>();
    if (!answer.error) return answer;
    const { err_code: code, description } = answer.error;
    const limit = code === NOT_STORED && /maximum bytes/i.test(description) ? STREAM_FULL : LIMITS[code];
    if (limit) throw problemError("storage-full", limit);
    if (NO_ROOM.includes(code) || /no space left/i.test(description)) {
      throw problemError("storage-full", say("natsFull", { description }));
    }
    if (code === NEEDS_CLUSTER) throw unavailable(say("needsCluster", { replicas: this.nats.replicas }));
    throw new JetStreamFailure(code, description);
  }

  private checkConnected(): void {
    if (!this.nats.connected()) throw unavailable(say("natsUnreachable"));
  }
}

export const isStorageFull = (error: unknown): boolean =>
  error instanceof ProblemError && error.problem.code === "storage-full";

export function unavailable(message: string): ProblemError {
  return problemError("unavailable", message, { retryAfter: 1 });
}

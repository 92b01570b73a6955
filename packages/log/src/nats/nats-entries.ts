import { setTimeout } from "node:timers/promises";
import { say } from "#messages/storage";
import { LostRaceError, UnknownOutcomeError } from "../log.ts";
import {
  EXPECTED,
  failedWith,
  isStorageFull,
  type JetStream,
  JetStreamFailure,
  NEVER,
  unavailable,
  WRONG_LAST_SEQUENCE,
} from "./jetstream.ts";
import { entriesStream, entriesSubject, noticeSubject } from "./nats-layout.ts";

const OBJECT = "Ifcsync-Object";
const DOUBTS = 10;
const DOUBT_MS = 200;
/** The waits for appends to be committed: short at first, since that mostly takes no time, and 4 seconds in all. */
const COMMIT_WAITS_MS = [1, 4, 15, 80, 400, 500, 1000, 1000, 1000];

/** An entry's bytes, or the hash of the file that holds them. */
export type Content = Uint8Array | string;

/** One JetStream stream, whose sequence numbers are the positions. */
export class NatsEntries {
  /** The highest position that is known to have existed. */
  private seen = 0;

  constructor(
    private readonly js: JetStream,
    private readonly stream: string,
  ) {}

  async append(content: Content, expectedLast: number): Promise<void> {
    const { js, stream } = this;
    const isFile = typeof content === "string";
    const headers = { [EXPECTED]: String(expectedLast), ...(isFile && { [OBJECT]: content }) };
    await js.persist(entriesStream(stream), () =>
      js.publish(entriesSubject(stream), isFile ? new Uint8Array() : content, headers).catch((error: unknown) => {
        if (failedWith(error, WRONG_LAST_SEQUENCE)) {
          throw new LostRaceError(`Stream ${stream} does not end at ${expectedLast}`);
        }
        if (!(error instanceof JetStreamFailure) || error.reason === "unheard") throw error;
        throw new UnknownOutcomeError(say("writeUnconfirmed"), { cause: error });
      }),
    );
    this.saw(expectedLast + 1);
    if (js.nats.connected()) js.nats.connection.publish(noticeSubject(stream), String(expectedLast + 1));
  }

  /** An answer below what was seen is believed only if it lasts: then the stream has really lost entries. */
  async last(): Promise<number> {
    const { seen } = this;
    let last = await this.committed();
    for (let doubt = 0; last < seen && doubt < DOUBTS; doubt++) {
      await setTimeout(DOUBT_MS);
      last = await this.committed();
    }
    if (last < seen) this.seen = last;
    return this.saw(last);
  }

  /** Undefined only if the entry stays away although the stream has a working leader. */
  async get(position: number): Promise<Content | undefined> {
    for (let doubt = 0; doubt < DOUBTS; doubt++) {
      const stored = await this.js.message(entriesStream(this.stream), { seq: position });
      if (stored) {
        this.saw(position);
        return stored.headers.match(new RegExp(`^${OBJECT}: *(\\w+)`, "m"))?.[1] ?? stored.data;
      }
      await this.committed(position - 1);
      await setTimeout(DOUBT_MS);
    }
    return undefined;
  }

  saw(position: number): number {
    this.seen = Math.max(this.seen, position);
    return position;
  }

  /**
   * From nats-server 2.12 on, a leader's refusal counts appends that it has only proposed. A stalled cluster stores
   * those late or never, so an end above `known` counts only once the stream's state has it.
   */
  private async committed(known = this.seen): Promise<number> {
    let last = await this.probe();
    for (const wait of COMMIT_WAITS_MS) {
      if (last <= known || last <= (await this.js.info(entriesStream(this.stream))).state.last_seq) return last;
      await setTimeout(wait);
      // A new leader may have dropped them. Later appends need not be waited for.
      last = Math.min(last, await this.probe());
    }
    throw unavailable(say("replicasBehind"));
  }

  /**
   * A deposed leader answers a request for the stream's state from its own copy. An append that cannot succeed takes
   * the way of every append, behind those that were acknowledged, and its refusal names the last sequence.
   */
  private probe(): Promise<number> {
    const { js, stream } = this;
    return js.persist(entriesStream(stream), async () => {
      const refusal = await js
        .publish(entriesSubject(stream), new Uint8Array(), { [EXPECTED]: NEVER })
        .catch((error: unknown) => error);
      const last = failedWith(refusal, WRONG_LAST_SEQUENCE) && refusal.message.match(/\d+$/);
      if (last) return Number(last[0]);
      // A full server refuses before it looks, and reading must go on.
      if (isStorageFull(refusal)) return (await js.info(entriesStream(stream))).state.last_seq;
      throw refusal ?? new Error(`NATS ignores the header ${EXPECTED}`);
    });
  }
}

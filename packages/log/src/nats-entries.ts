import { setTimeout } from "node:timers/promises";
import {
  EXPECTED,
  failedWith,
  isStorageFull,
  type JetStream,
  JetStreamFailure,
  NEVER,
  WRONG_LAST_SEQUENCE,
} from "./jetstream.ts";
import { LostRaceError, UnknownOutcomeError } from "./log.ts";
import { isOldCluster } from "./nats-connection.ts";
import { entriesStream, entriesSubject, noticeSubject } from "./nats-layout.ts";
import { OldLeader } from "./nats-old-leader.ts";

const OBJECT = "Ifcsync-Object";
const DOUBTS = 10;
const DOUBT_MS = 200;

/** An entry's bytes, or the hash of the file that holds them. */
export type Content = Uint8Array | string;

/** One JetStream stream, whose sequence numbers are the positions. */
export class NatsEntries {
  /** The highest position that is known to have existed. */
  private seen = 0;
  /** The appends in a row that got no answer. */
  private silences = 0;
  private readonly oldLeader: OldLeader;

  constructor(
    private readonly js: JetStream,
    private readonly stream: string,
  ) {
    this.oldLeader = new OldLeader(js, entriesStream(stream), entriesSubject(stream));
  }

  async append(content: Content, expectedLast: number): Promise<void> {
    const { js, stream } = this;
    const isFile = typeof content === "string";
    const headers = { [EXPECTED]: String(expectedLast), ...(isFile && { [OBJECT]: content }) };
    await js.persist(entriesStream(stream), () =>
      js.publish(entriesSubject(stream), isFile ? new Uint8Array() : content, headers).catch(async (error: unknown) => {
        this.silences = failedWith(error, "silent") ? this.silences + 1 : 0;
        // One silence is to be expected when a leader dies.
        if (this.silences > 1 && isOldCluster(js.nats)) await this.oldLeader.rouse();
        if (failedWith(error, WRONG_LAST_SEQUENCE)) {
          throw new LostRaceError(`Stream ${stream} does not end at ${expectedLast}`);
        }
        if (!(error instanceof JetStreamFailure) || error.reason === "unheard") throw error;
        throw new UnknownOutcomeError("NATS did not confirm a write to the log", { cause: error });
      }),
    );
    this.silences = 0;
    this.saw(expectedLast + 1);
    if (js.nats.connected()) js.nats.connection.publish(noticeSubject(stream), String(expectedLast + 1));
  }

  /** An answer below what was seen is believed only if it lasts: then the stream has really lost entries. */
  async last(): Promise<number> {
    const { seen } = this;
    let last = await this.probe();
    for (let doubt = 0; last < seen && doubt < DOUBTS; doubt++) {
      await setTimeout(DOUBT_MS);
      last = await this.probe();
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
      await this.probe();
      await setTimeout(DOUBT_MS);
    }
    return undefined;
  }

  saw(position: number): number {
    this.seen = Math.max(this.seen, position);
    return position;
  }

  /**
   * A deposed leader answers a request for the stream's state from its own copy. An append that cannot succeed takes
   * the way of every append, behind those that were acknowledged, and its refusal names the last sequence.
   */
  private probe(): Promise<number> {
    const { js, stream } = this;
    return js.persist(entriesStream(stream), async () => {
      if (isOldCluster(js.nats)) return this.oldLeader.last();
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

import { JetStreamApiError, type JetStreamManager, jetstreamManager, type MsgRequest } from "@nats-io/jetstream";
import { headers } from "@nats-io/transport-node";
import { LostRaceError, type Nats } from "#log";
import { EVENT_STREAM, EVENT_SUBJECTS, type PublicEvent } from "#protocol";
import { encodeEvent, subjectOf } from "./messages.ts";
import { type Cursor, type Run, run, UNPUBLISHED } from "./run.ts";

const RUN_HEADER = "Ifcsync-Run";
const MAX_EVENT_BYTES = 256 * 1024;
const HEADER_ROOM = 1024;
const IN_FLIGHT = { messages: 256, bytes: 2 * 1024 * 1024 };
const NO_STREAM = 10059;
/** The second is how newer servers say it while another write is under way. */
const WRONG_LAST_SEQUENCE = [10071, 10164];

/** The stream's last sequence, with the run that it belongs to. */
export interface End {
  readonly sequence: number;
  readonly run?: Run;
  readonly leader?: string;
}

/** The public stream, which is also the only record of what was published. */
export class PublicStream {
  private constructor(
    private readonly nats: Nats,
    private readonly manager: JetStreamManager,
    private readonly onCreated: () => void,
  ) {}

  static async open(nats: Nats, onCreated: () => void): Promise<PublicStream> {
    return new PublicStream(nats, await jetstreamManager(nats.connection, { checkAPI: false }), onCreated);
  }

  /** Creates the stream if there is none. */
  async end(): Promise<End> {
    const { state, cluster } = await this.manager.streams.info(EVENT_STREAM).catch(async (error: unknown) => {
      if (!(error instanceof JetStreamApiError && error.code === NO_STREAM)) throw error;
      this.onCreated();
      return this.manager.streams.add({
        name: EVENT_STREAM,
        subjects: [`${EVENT_SUBJECTS}.>`],
        num_replicas: this.nats.replicas,
        ...(this.nats.streamBytes && { max_bytes: this.nats.streamBytes, discard: "new" }),
        // Without its last message, a model would be published again.
        deny_delete: true,
        deny_purge: true,
      });
    });
    const sequence = state.last_seq;
    const last = state.messages > 0 ? await this.runAt({ seq: sequence }) : undefined;
    if (state.messages > 0 && !last) throw new LostRaceError();
    return { sequence, run: last, leader: cluster?.leader };
  }

  /** As of `end`, which must close a run. */
  async cursorOf(modelId: string, end: End): Promise<Cursor> {
    if (end.run?.model === modelId) return end.run.to;
    const last = await this.runAt({ last_by_subj: `${EVENT_SUBJECTS}.${modelId}.>` });
    // A new leader may have answered before it caught up.
    const { state, cluster } = await this.manager.streams.info(EVENT_STREAM);
    if (state.last_seq !== end.sequence || cluster?.leader !== end.leader) throw new LostRaceError();
    return last?.to ?? UNPUBLISHED;
  }

  /** Sends a run's events after the first `done`, pausing after each round. Throws LostRaceError. */
  async *send(claim: Run, events: readonly PublicEvent[], done: number): AsyncIterable<void> {
    const maxPayload = this.nats.connection.info?.max_payload ?? Number.POSITIVE_INFINITY;
    const maxBytes = Math.min(MAX_EVENT_BYTES, maxPayload - HEADER_ROOM);
    const header = JSON.stringify(claim);
    for (let index = done; index < events.length; ) {
      // Until the first has landed, the sequences after it may go to another publisher's run.
      const end = index === 0 ? 1 : Math.min(events.length, index + IN_FLIGHT.messages);
      const sent: Promise<void>[] = [];
      for (let bytes = 0; index < end && bytes < IN_FLIGHT.bytes; index++) {
        const data = encodeEvent(events[index], maxBytes);
        bytes += data.length;
        sent.push(this.put(claim.first + index, subjectOf(events[index]), data, header));
      }
      const failure = (await Promise.allSettled(sent)).find((outcome) => outcome.status === "rejected");
      if (failure) throw failure.reason;
      yield;
    }
  }

  private async put(sequence: number, subject: string, data: Uint8Array, runHeader: string): Promise<void> {
    const fields = headers();
    fields.set(RUN_HEADER, runHeader);
    fields.set("Nats-Expected-Last-Sequence", String(sequence - 1));
    // Old servers take an expected sequence of 0 for no expectation.
    if (sequence === 1) fields.set("Nats-Msg-Id", "first");
    try {
      const { duplicate } = await this.manager.jetstream().publish(subject, data, { headers: fields });
      if (duplicate) throw new LostRaceError();
    } catch (error) {
      throw error instanceof JetStreamApiError && WRONG_LAST_SEQUENCE.includes(error.code)
        ? new LostRaceError()
        : error;
    }
  }

  private async runAt(request: MsgRequest): Promise<Run | undefined> {
    const message = await this.manager.streams.getMessage(EVENT_STREAM, request);
    if (!message) return undefined;
    try {
      return run.parse(JSON.parse(message.header.get(RUN_HEADER)));
    } catch {
      const cause = `Message ${message.seq} of ${EVENT_STREAM} is not from this version of ifcsync`;
      throw new Error(`${cause}. Delete the stream to have it built again.`);
    }
  }
}

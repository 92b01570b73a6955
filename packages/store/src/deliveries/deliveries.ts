import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import { type Log, LostRaceError, UnknownOutcomeError } from "#log";
import { say as sayStorage } from "#messages/storage";
import { say } from "#messages/webhooks";
import { problemError } from "#protocol";
import type { BackupItem } from "../backup/backup-file.ts";
import { backOff } from "../chain/chain.ts";
import {
  applyDeliveryRecord,
  checkpointOf,
  type DeliveryAttempt,
  type DeliveryRecord,
  type DeliveryState,
  type DeliveryWish,
  decodeDelivery,
  encodeDelivery,
} from "./delivery-state.ts";

export const DELIVERY_STREAM = "deliveries";
const MAX_PENDING = 100;
const POLL_MS = 100;

const nothingDelivered = (): DeliveryState => ({ position: 0, holder: null, progress: {}, requests: [] });

/**
 * What the webhook service has done and is asked to do, for any node. What changes with every delivery is in the
 * stream's snapshot, which is replaced, so it takes no more room as time goes on. The stream is made on first use.
 */
export class Deliveries {
  constructor(private readonly log: Log) {}

  /** `progress[id]` is absent until a subscription is first served, and trails the deliveries by a moment. */
  async read(): Promise<DeliveryState> {
    if (!(await this.exists())) return nothingDelivered();
    const state = await this.saved();
    await this.pull(state);
    return state;
  }

  /** As of the snapshot. Without one, delivery goes on from the last checkpoint. */
  async saved(): Promise<DeliveryState> {
    const packed = await this.log.getSnapshot(DELIVERY_STREAM);
    const bytes = packed && (await promisify(gunzip)(packed).catch(() => undefined));
    return bytes ? decodeDelivery<DeliveryState>(bytes) : nothingDelivered();
  }

  /** Stores the request, and resolves with its id. The service carries it out now, or when it next runs. */
  async request(subscription: string, wish: DeliveryWish): Promise<string> {
    const request = { ...wish, id: randomUUID(), subscription };
    await this.create();
    const state = await this.read();
    for (let races = 1; !state.requests.some(({ id }) => id === request.id); races++) {
      const pending = state.requests.filter((each) => each.subscription === subscription && each.kind !== "resume");
      if (wish.kind !== "resume" && pending.length >= MAX_PENDING) {
        const detail = say("tooManyPending", { n: MAX_PENDING });
        throw problemError("unavailable", detail, { retryAfter: 5 });
      }
      await backOff(races);
      await this.append(state, { kind: "request", request });
    }
    return request.id;
  }

  /** The attempt that a request led to, or undefined if there is none within `waitMs`. */
  async outcome(subscription: string, requestId: string, waitMs: number): Promise<DeliveryAttempt | undefined> {
    for (const end = Date.now() + waitMs; ; await setTimeout(POLL_MS)) {
      const attempt = (await this.read()).progress[subscription]?.attempts.find((each) => each.requestId === requestId);
      if (attempt || Date.now() >= end) return attempt;
    }
  }

  // The rest is for the webhook service, which calls `pull` and `append` on a state one at a time.

  async create(): Promise<void> {
    if (!(await this.exists())) await this.log.create(DELIVERY_STREAM);
  }

  follow(listener: () => void): () => void {
    return this.log.follow(DELIVERY_STREAM, listener);
  }

  async pull(state: DeliveryState): Promise<void> {
    const last = await this.log.last(DELIVERY_STREAM);
    if (last < state.position) throw problemError("damaged", sayStorage("deliveriesLost"));
    for await (const { data } of this.log.read(DELIVERY_STREAM, state.position + 1, last)) {
      applyDeliveryRecord(state, decodeDelivery<DeliveryRecord>(data));
    }
  }

  /** Stores the record unless another came first. Either way `state` then shows what the stream holds. */
  async append(state: DeliveryState, record: DeliveryRecord): Promise<void> {
    await this.log.append(DELIVERY_STREAM, encodeDelivery(record), state.position).catch((error: unknown) => {
      if (!(error instanceof LostRaceError || error instanceof UnknownOutcomeError)) throw error;
    });
    await this.pull(state);
  }

  /** The log keeps the snapshot that covers most, so a deposed holder cannot overwrite its successor's. */
  async save(state: DeliveryState): Promise<void> {
    const { position } = state;
    await this.log.putSnapshot(DELIVERY_STREAM, await promisify(gzip)(encodeDelivery(state), { level: 1 }), position);
  }

  /** A backup has no snapshots, so its copy of the stream ends with a checkpoint. */
  async *backupItems(): AsyncGenerator<BackupItem> {
    const stream = DELIVERY_STREAM;
    const state = await this.read();
    if (state.position === 0) return;
    yield { kind: "stream", stream };
    for await (const entry of this.log.read(stream, 1, state.position)) yield { kind: "entry", stream, ...entry };
    yield { kind: "entry", stream, position: state.position + 1, data: encodeDelivery(checkpointOf(state)) };
  }

  private async exists(): Promise<boolean> {
    return (await this.log.streams()).includes(DELIVERY_STREAM);
  }
}

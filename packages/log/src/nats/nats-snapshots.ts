import { randomBytes } from "node:crypto";
import { hashOf } from "../hash.ts";
import { AbsentError, type JetStream } from "./jetstream.ts";
import { Bucket } from "./nats-bucket.ts";
import { ensureBucket, entriesStream, snapshotsBucket } from "./nats-layout.ts";

const READS = 3;
const padded = (number: number): string => String(number).padStart(16, "0");

/**
 * Every snapshot is an object of its own, and the one whose name sorts last counts. A writer removes only what sorts
 * before an object that it has finished, so any number of writers need no lock.
 */
export class NatsSnapshots {
  private readonly bucket: Bucket;

  constructor(
    private readonly js: JetStream,
    private readonly stream: string,
  ) {
    this.bucket = new Bucket(js, snapshotsBucket(stream));
  }

  async put(data: Uint8Array, position: number): Promise<void> {
    const name = `${padded(position)}-${padded(Date.now())}-${randomBytes(4).toString("hex")}`;
    const hash = await hashOf(data);
    await this.bucket.put(name, data, hash).catch(async (error: unknown) => {
      await this.allowAbsentBucket(error);
      await ensureBucket(this.js, snapshotsBucket(this.stream), false);
      await this.bucket.put(name, data, hash);
    });
    await this.bucket.removeBefore((await this.latest()) ?? name);
  }

  /** A newer snapshot may replace the one that is being read, so a failed read looks again. */
  async get(): Promise<Uint8Array | undefined> {
    for (let read = 0; read < READS; read++) {
      const name = await this.latest();
      if (!name) return undefined;
      const object = await this.bucket.get(name).catch((error: unknown) => this.allowAbsentBucket(error));
      if (object) return object.data;
    }
    this.js.nats.logger?.warn({ stream: this.stream }, "ignoring a damaged snapshot");
    return undefined;
  }

  async position(): Promise<number> {
    return Number((await this.latest())?.slice(0, 16) ?? 0);
  }

  private async latest(): Promise<string | undefined> {
    const names = await this.bucket.names().catch((error: unknown) => this.allowAbsentBucket(error));
    return names?.findLast((name) => /^\d{16}-/.test(name));
  }

  /** Snapshots derive from the entries, so their bucket may be deleted as long as those exist. */
  private async allowAbsentBucket(error: unknown): Promise<undefined> {
    if (!(error instanceof AbsentError)) throw error;
    await this.js.info(entriesStream(this.stream));
    return undefined;
  }
}

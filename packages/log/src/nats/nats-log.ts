import { setTimeout } from "node:timers/promises";
import { say } from "#messages/storage";
import { problemError } from "#protocol";
import { hashOf, isHash } from "../hash.ts";
import { checkedKey, withDigest, withoutDigest } from "../keyed-value.ts";
import { checkStreamName, type Entry, type Log, NoStreamError } from "../log.ts";
import { AbsentError, JetStream } from "./jetstream.ts";
import { Bucket } from "./nats-bucket.ts";
import type { Nats } from "./nats-connection.ts";
import { NatsEntries } from "./nats-entries.ts";
import { Follower } from "./nats-follower.ts";
import { NatsKeyed } from "./nats-keyed.ts";
import * as layout from "./nats-layout.ts";
import { NatsSnapshots } from "./nats-snapshots.ts";

/** Their answers together stay well below the 64 MiB that a server holds for a slow client. */
const ENTRIES_PER_READ = 16;
const FILE_READS = 4;
const FILE_RETRY_MS = 300;

/** The log that any number of processes share. The connection stays its opener's to close. */
export async function openNatsLog(nats: Nats): Promise<Log> {
  if (nats.connection.info?.jetstream !== true && nats.connected()) {
    throw problemError("unavailable", say("noJetStream"));
  }
  const { headers } = await import("@nats-io/transport-node");
  return new NatsLog(new JetStream(nats, headers));
}

class NatsLog implements Log {
  readonly exclusive = false;
  private readonly entries = new Map<string, NatsEntries>();
  private readonly keyed = new Map<string, NatsKeyed>();
  private readonly followers = new Set<Follower>();
  private readonly running = new Set<Promise<unknown>>();
  private closed = false;

  constructor(private readonly js: JetStream) {}

  async streams(): Promise<string[]> {
    this.checkOpen();
    const names = await this.js.persist(undefined, () => this.js.names());
    return names.filter((name) => name.startsWith(layout.PREFIX)).map((name) => name.slice(layout.PREFIX.length));
  }

  /** The entries come first and go last, so that whatever a crash leaves is listed. */
  create(stream: string): Promise<void> {
    return this.on(stream, async () => {
      await layout.ensureStream(this.js, layout.entriesStream(stream), [layout.entriesSubject(stream)], true);
      const buckets = [
        layout.ensureBucket(this.js, layout.filesBucket(stream), true),
        layout.ensureBucket(this.js, layout.snapshotsBucket(stream), false),
      ];
      // If one is refused, the other must not appear after the caller has cleared up.
      await Promise.allSettled(buckets);
      await Promise.all(buckets);
      // A replicated stream is announced a moment before it takes messages.
      await this.entriesOf(stream).last();
    });
  }

  remove(stream: string): Promise<void> {
    return this.on(stream, async () => {
      this.keyed.delete(stream);
      await this.js.delete(layout.keyedStream(stream));
      await this.js.delete(layout.bucketStream(layout.snapshotsBucket(stream)));
      await this.js.delete(layout.bucketStream(layout.filesBucket(stream)));
      await this.js.delete(layout.entriesStream(stream));
      this.entries.delete(stream);
    });
  }

  append(stream: string, data: Uint8Array, expectedLast: number): Promise<void> {
    return this.on(stream, async () => {
      const content = data.length > this.js.maxData ? await this.putFile(stream, data) : data;
      await this.entriesOf(stream).append(content, expectedLast);
    });
  }

  last(stream: string): Promise<number> {
    return this.on(stream, () => this.entriesOf(stream).last());
  }

  async *read(stream: string, first: number, last: number): AsyncIterable<Entry> {
    try {
      for (let start = first; start <= last; start += ENTRIES_PER_READ) {
        const positions = Array.from({ length: Math.min(ENTRIES_PER_READ, last - start + 1) }, (_, i) => start + i);
        const contents = await this.on(stream, () =>
          Promise.all(positions.map((at) => this.entriesOf(stream).get(at))),
        );
        for (const [i, content] of contents.entries()) {
          if (content === undefined) throw problemError("damaged", say("entryMissing", { position: start + i }));
          yield {
            position: start + i,
            data: typeof content === "string" ? await this.getBlob(stream, content) : content,
          };
        }
      }
    } catch (error) {
      for (const follower of this.followers) if (follower.stream === stream) follower.tellAgain();
      throw error;
    }
  }

  follow(stream: string, listener: (last: number) => void): () => void {
    checkStreamName(stream);
    if (this.closed || this.js.nats.connection.isClosed()) return () => undefined;
    const follower = new Follower(this.js, stream, (last) => listener(this.entriesOf(stream).saw(last)));
    this.followers.add(follower);
    return () => {
      if (this.followers.delete(follower)) follower.stop();
    };
  }

  putBlob(stream: string, data: Uint8Array): Promise<string> {
    return this.on(stream, () => this.putFile(stream, data));
  }

  blobs(stream: string): Promise<string[]> {
    return this.on(stream, async () => (await new Bucket(this.js, layout.filesBucket(stream)).names()).filter(isHash));
  }

  getBlob(stream: string, hash: string): Promise<Uint8Array> {
    return this.on(stream, async () => {
      // A leader that is new, or deposed, may lack the file for a moment.
      for (let read = 0; isHash(hash) && read < FILE_READS; read++) {
        await setTimeout(read * FILE_RETRY_MS);
        const file = await new Bucket(this.js, layout.filesBucket(stream)).get(hash).catch((error: unknown) => {
          if (!(error instanceof AbsentError)) throw error;
        });
        if (file?.hash === hash) return file.data;
        await this.entriesOf(stream).last();
      }
      throw problemError("damaged", say("fileMissingOrAltered", { hash }));
    });
  }

  putSnapshot(stream: string, data: Uint8Array, position: number): Promise<void> {
    return this.on(stream, () => new NatsSnapshots(this.js, stream).put(data, position));
  }

  getSnapshot(stream: string): Promise<Uint8Array | undefined> {
    return this.on(stream, () => new NatsSnapshots(this.js, stream).get());
  }

  snapshotPosition(stream: string): Promise<number> {
    return this.on(stream, () => new NatsSnapshots(this.js, stream).position());
  }

  putKeyed(stream: string, key: string, data: Uint8Array): Promise<void> {
    return this.on(stream, () => this.keyedOf(stream).put(checkedKey(key), withDigest(data)));
  }

  getKeyed(stream: string, key: string): Promise<Uint8Array | undefined> {
    return this.on(stream, async () => withoutDigest(await this.keyedOf(stream).get(checkedKey(key))));
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const follower of this.followers) follower.stop();
    this.followers.clear();
    await Promise.allSettled(this.running);
  }

  /** Nothing can be removed from the bucket, so a file that is there is not stored again. */
  private async putFile(stream: string, data: Uint8Array): Promise<string> {
    const hash = await hashOf(data);
    const bucket = new Bucket(this.js, layout.filesBucket(stream));
    if ((await bucket.get(hash))?.hash !== hash) await bucket.put(hash, data, hash);
    return hash;
  }

  private entriesOf(stream: string): NatsEntries {
    const entries = this.entries.get(stream) ?? new NatsEntries(this.js, stream);
    this.entries.set(stream, entries);
    return entries;
  }

  private keyedOf(stream: string): NatsKeyed {
    const keyed = this.keyed.get(stream) ?? new NatsKeyed(this.js, stream);
    this.keyed.set(stream, keyed);
    return keyed;
  }

  private async on<T>(stream: string, action: () => Promise<T>): Promise<T> {
    this.checkOpen();
    checkStreamName(stream);
    const result = action();
    this.running.add(result);
    try {
      return await result;
    } catch (error) {
      if (!(error instanceof AbsentError)) throw error;
      this.entries.delete(stream);
      this.keyed.delete(stream);
      throw new NoStreamError(stream);
    } finally {
      this.running.delete(result);
    }
  }

  private checkOpen(): void {
    if (this.closed) throw problemError("unavailable", say("logClosed"));
  }
}

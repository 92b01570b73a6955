import type { Entry, Log } from "#log";
import { type Closable, reference } from "./channel.ts";
import { copied, free, moved } from "./moved-bytes.ts";

const BYTES_PER_READ = 1 << 20;
const ENTRIES_PER_READ = 256;

interface Follower extends Closable {
  onAppend(last: number): void;
}

/** A log as the functions that the main thread offers to its workers. */
export type LogService = Omit<Log, "exclusive" | "repair" | "read" | "follow" | "close"> & {
  /** The first entries of a range, and at least one. */
  readSome(stream: string, first: number, last: number): Promise<Entry[]>;
  follow(stream: string, follower: Follower): Promise<Closable>;
};

export function serveLog(log: Log): LogService {
  return {
    streams: () => log.streams(),
    create: (stream) => log.create(stream),
    remove: (stream) => log.remove(stream),
    append: (stream, data, expectedLast) => log.append(stream, data, expectedLast),
    last: (stream) => log.last(stream),
    async readSome(stream, first, last) {
      const entries: Entry[] = [];
      let bytes = 0;
      try {
        for await (const entry of log.read(stream, first, Math.min(last, first + ENTRIES_PER_READ - 1))) {
          entries.push(entry);
          bytes += entry.data.length;
          if (bytes >= BYTES_PER_READ) break;
        }
      } catch (error) {
        // What stands before a fault is still read. The next call meets it again.
        if (entries.length === 0) throw error;
      }
      return entries;
    },
    async follow(stream, follower) {
      const unfollow = log.follow(stream, (last) => follower.onAppend(last));
      return reference({
        close(): void {
          unfollow();
          follower.close();
        },
      });
    },
    putBlob: (stream, data) => log.putBlob(stream, data).finally(() => free(data)),
    blobs: (stream) => log.blobs(stream),
    getBlob: (stream, hash) => log.getBlob(stream, hash).then(moved),
    putSnapshot: (stream, data, position) => log.putSnapshot(stream, data, position),
    getSnapshot: (stream) => log.getSnapshot(stream).then((data) => data && moved(data)),
    snapshotPosition: (stream) => log.snapshotPosition(stream),
    putKeyed: (stream, key, data) => log.putKeyed(stream, key, data),
    getKeyed: (stream, key) => log.getKeyed(stream, key),
  };
}

/** The main thread's log, as a worker uses it. */
export function remoteLog(service: LogService, exclusive: boolean): Log {
  const { streams, create, remove, last, blobs, getBlob, getSnapshot, snapshotPosition, getKeyed } = service;
  return {
    ...{ exclusive, streams, create, remove, last, blobs, getBlob, getSnapshot, snapshotPosition, getKeyed },
    append: (stream, data, expectedLast) => service.append(stream, copied(data), expectedLast),
    async *read(stream, first, end) {
      for (let next = first; next <= end; ) {
        const entries = await service.readSome(stream, next, end);
        if (entries.length === 0) return;
        yield* entries;
        next += entries.length;
      }
    },
    follow(stream, listener) {
      let following = true;
      const follower = reference({ onAppend: (last: number) => following && listener(last), close() {} });
      const started = service.follow(stream, follower);
      return () => {
        following = false;
        void started.then((each) => each.close());
      };
    },
    putBlob: (stream, data) => service.putBlob(stream, copied(data)),
    putSnapshot: (stream, data, position) => service.putSnapshot(stream, copied(data), position),
    putKeyed: (stream, key, data) => service.putKeyed(stream, key, copied(data)),
    close: async () => undefined,
  };
}

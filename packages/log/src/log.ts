/** Positions count from 1, with no gaps. */
export interface Entry {
  readonly position: number;
  readonly data: Uint8Array;
}

/**
 * Named streams of opaque entries, each with its blobs and its latest snapshot. A stream may have several writers.
 * A name is 1 to 64 of `a-z`, `0-9` and `-`. All but `create`, `remove` and `follow` need the stream to exist, and
 * throw NoStreamError. A failure that users are told is a ProblemError: storage-full, damaged or unavailable.
 */
export interface Log {
  /** No other process can write to this log. */
  readonly exclusive: boolean;
  /** Only a data folder has it. */
  readonly repair?: Repair;

  streams(): Promise<string[]>;
  /** Leaves a stream that exists as it is. */
  create(stream: string): Promise<void>;
  /** With its blobs, snapshot and keyed values. If it is interrupted, the stream is still listed, and can be removed again. */
  remove(stream: string): Promise<void>;

  /** Stores `data` at `expectedLast + 1`, durably. Throws LostRaceError or UnknownOutcomeError. */
  append(stream: string, data: Uint8Array, expectedLast: number): Promise<void>;
  /** At least the position of every append that was acknowledged before this call; 0 for an empty stream. A stream
   * that is known to have lost entries is `damaged` here and for `append`. What it still has can be read. */
  last(stream: string): Promise<number>;
  /** The entries from `first` to `last`, both included. One that is missing is `damaged`. */
  read(stream: string, first: number, last: number): AsyncIterable<Entry>;
  /** Tells of later appends by any writer. It may skip positions, but never the newest. Returns how to stop. */
  follow(stream: string, listener: (last: number) => void): () => void;

  /** Returns the SHA-256 of `data`, in hex. */
  putBlob(stream: string, data: Uint8Array): Promise<string>;
  /** The hashes of the stream's blobs. A log that keeps large entries as blobs lists those too. */
  blobs(stream: string): Promise<string[]>;
  /** One that is missing, or differs from its hash, is `damaged`. */
  getBlob(stream: string, hash: string): Promise<Uint8Array>;

  /**
   * Replaces the snapshot, whole or not at all. `position` is the last entry that it covers. A log with several
   * writers keeps the one that covers most.
   */
  putSnapshot(stream: string, data: Uint8Array, position: number): Promise<void>;
  getSnapshot(stream: string): Promise<Uint8Array | undefined>;
  /** Without fetching the snapshot; 0 if there is none. */
  snapshotPosition(stream: string): Promise<number>;

  /**
   * Replaces a value that is kept beside the entries, durably, and whole or not at all. A key is spelled like the name
   * of a stream. No backup has these values, so their users must bear losing them.
   */
  putKeyed(stream: string, key: string, data: Uint8Array): Promise<void>;
  /** Undefined also for one that was altered. */
  getKeyed(stream: string, key: string): Promise<Uint8Array | undefined>;

  close(): Promise<void>;
}

/** What recovery needs beyond a log's ordinary calls, while no server runs. */
export interface Repair {
  /** The entries that are there, in order, whatever is missing between them. */
  survivors(stream: string): AsyncIterable<Entry>;
  /** The last position that was acknowledged, if that is on record. */
  acknowledged(stream: string): number | undefined;
  /** Stores a copy of an entry that was lost or altered. */
  putBack(stream: string, entry: Entry): Promise<void>;
  /** Keeps the first `keep` entries and puts `entries` after them, all or nothing. The stream is then sound. */
  rewrite(stream: string, keep: number, entries: readonly Uint8Array[]): Promise<void>;
  dropSnapshot(stream: string): Promise<void>;
  /** Writes a file that nothing will remove, and returns its path. */
  setAside(name: string, pieces: readonly Uint8Array[]): Promise<string>;
}

export interface LogLogger {
  warn(fields: object, message: string): void;
  error(fields: object, message: string): void;
}

/** The stream does not end where the writer thought. Nothing was stored. */
export class LostRaceError extends Error {
  override readonly name = "LostRaceError";
}

/** The entry may be stored, now or later, or not at all. */
export class UnknownOutcomeError extends Error {
  override readonly name = "UnknownOutcomeError";
}

export class NoStreamError extends Error {
  override readonly name = "NoStreamError";

  constructor(stream: string) {
    super(`The log has no stream ${stream}`);
  }
}

export const isStreamName = (text: string): boolean => /^[a-z0-9-]{1,64}$/.test(text);

export function checkStreamName(stream: string): void {
  if (!isStreamName(stream)) throw new RangeError(`${JSON.stringify(stream)} is not a stream name`);
}

import { statfs } from "node:fs/promises";
import { Level } from "level";
import { say } from "#messages/storage";
import { problemError } from "#protocol";
import { type Entry, LostRaceError, NoStreamError, UnknownOutcomeError } from "../log.ts";
import { hasCode, isDiskFull, storageFull } from "./disk.ts";
import { entryKey, lossKey, streamKey, under } from "./level-keys.ts";
import type { StreamEnds } from "./stream-ends.ts";

/** Opening writes what was in memory as a table: up to two write buffers of 4 MiB. */
const ROOM_TO_REOPEN = 16 * 1024 * 1024;

interface Append {
  readonly stream: string;
  readonly data: Uint8Array;
  readonly position: number;
  resolve(): void;
  reject(error: unknown): void;
}

/** The entries of all streams in one LevelDB. One write runs at a time, and the appends that wait share a flush. */
export class LevelEntries {
  /** What is missing of each stream that is known to have lost entries. */
  losses = new Map<string, string>();
  /** Where the streams were recorded to end when the log was opened. */
  recorded = new Map<string, number | undefined>();
  private readonly db: Level<string, Uint8Array>;
  private lasts = new Map<string, number>();
  private waiting: Append[] = [];
  private writing: Promise<unknown> = Promise.resolve();
  private reopening: Promise<unknown> | undefined;
  private failed = false;
  private closed = false;

  constructor(
    private readonly location: string,
    private readonly ends: StreamEnds,
    private readonly onLast: (stream: string, last: number) => void,
  ) {
    this.db = new Level(location, { valueEncoding: "view" });
  }

  /** `withFiles` are streams that have stored files, and so must exist. */
  async open(withFiles: readonly string[] = []): Promise<void> {
    await this.db.open();
    const recorded = await this.ends.read();
    const listed = new Set((await this.db.keys(under("stream")).all()).map((key) => key.slice("stream/".length)));
    const lasts = new Map<string, number>();
    const losses = new Map<string, string>();
    for (const stream of new Set([...listed, ...recorded.keys(), ...withFiles, ...this.losses.keys()])) {
      const [key] = await this.db.keys({ ...under(`entry/${stream}`), reverse: true, limit: 1 }).all();
      const last = key ? Number(key.slice(-16)) : 0;
      const end = recorded.get(stream);
      const noted = await this.db.get(lossKey(stream));
      lasts.set(stream, last);
      if (noted) losses.set(stream, Buffer.from(noted).toString());
      else if (last < (end ?? 0)) losses.set(stream, say("endsBeforeAcknowledged", { last, end }));
      else if (!listed.has(stream) && end !== 0) losses.set(stream, say("entriesMissing"));
      else {
        if (!listed.has(stream)) await this.db.put(streamKey(stream), new Uint8Array(), { sync: true });
        if (last !== end) await this.ends.write(stream, last);
      }
    }
    [this.lasts, this.losses, this.recorded] = [lasts, losses, recorded];
  }

  streams(): string[] {
    return [...this.lasts.keys()];
  }

  checkExists(stream: string): void {
    this.checkOpen();
    if (!this.lasts.has(stream)) throw new NoStreamError(stream);
  }

  last(stream: string): number {
    this.checkExists(stream);
    const loss = this.losses.get(stream);
    if (loss) throw problemError("damaged", loss);
    return this.lasts.get(stream) ?? 0;
  }

  async get(stream: string, positions: number[]): Promise<(Uint8Array | undefined)[]> {
    while (this.reopening) await this.reopening;
    this.checkExists(stream);
    try {
      return await this.db.getMany(positions.map((position) => entryKey(stream, position)));
    } catch (error) {
      if (hasCode(error, "LEVEL_CORRUPTION")) throw problemError("damaged", say("corruptBlock"));
      throw hasCode(error, "LEVEL_DATABASE_NOT_OPEN") && this.failed ? storageFull() : error;
    }
  }

  create(stream: string): Promise<void> {
    return this.inTurn(async () => {
      if (this.lasts.has(stream)) return;
      await this.write(() => this.db.put(streamKey(stream), new Uint8Array(), { sync: true }));
      await this.write(() => this.ends.write(stream, 0));
      this.lasts.set(stream, 0);
    });
  }

  /** The stream's own key goes last, so that what a crash leaves is still listed. */
  remove(stream: string): Promise<void> {
    return this.inTurn(async () => {
      this.lasts.delete(stream);
      this.losses.delete(stream);
      await this.write(() => this.ends.remove(stream));
      await this.write(() => this.db.del(lossKey(stream)));
      await this.write(() => this.db.clear(under(`entry/${stream}`)));
      await this.write(() => this.db.del(streamKey(stream), { sync: true }));
    });
  }

  append(stream: string, data: Uint8Array, position: number): Promise<void> {
    return new Promise((resolve, reject) => {
      this.checkOpen();
      if (this.losses.has(stream)) this.last(stream);
      const group = this.waiting;
      if (group.push({ stream, data, position, resolve, reject }) > 1) return;
      this.inTurn(() => this.flush(group)).catch((error: unknown) => {
        if (this.waiting === group) this.waiting = [];
        for (const append of group) append.reject(error);
      });
    });
  }

  async *survivors(stream: string): AsyncIterable<Entry> {
    for await (const [key, data] of this.db.iterator(under(`entry/${stream}`))) {
      yield { position: Number(key.slice(-16)), data };
    }
  }

  putBack(stream: string, { position, data }: Entry): Promise<void> {
    return this.inTurn(() => this.write(() => this.db.put(entryKey(stream, position), data, { sync: true })));
  }

  rewrite(stream: string, keep: number, entries: readonly Uint8Array[]): Promise<void> {
    return this.inTurn(async () => {
      const dropped = await this.db.keys({ ...under(`entry/${stream}`), gt: entryKey(stream, keep) }).all();
      const batch = this.db.batch().put(streamKey(stream), new Uint8Array()).del(lossKey(stream));
      for (const key of dropped) batch.del(key);
      for (const [i, data] of entries.entries()) batch.put(entryKey(stream, keep + 1 + i), data);
      await this.write(() => batch.write({ sync: true }));
      await this.write(() => this.ends.write(stream, keep + entries.length));
      this.lasts.set(stream, keep + entries.length);
      this.losses.delete(stream);
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.writing;
    await this.ends.close();
    await this.db.close();
  }

  private async flush(group: Append[]): Promise<void> {
    this.waiting = [];
    const lasts = new Map<string, number>();
    const accepted: Append[] = [];
    const late: Append[] = [];
    for (const append of group) {
      const last = lasts.get(append.stream) ?? this.lasts.get(append.stream);
      if (last === undefined) append.reject(new NoStreamError(append.stream));
      else if (append.position !== last + 1) late.push(append);
      else {
        lasts.set(append.stream, append.position);
        accepted.push(append);
      }
    }
    const puts = accepted.map(({ stream, position, data }) => ({
      type: "put" as const,
      key: entryKey(stream, position),
      value: data,
    }));
    await this.write(() => this.db.batch(puts, { sync: true }));
    for (const [stream, last] of lasts) await this.write(() => this.ends.write(stream, last));
    for (const [stream, last] of lasts) this.lasts.set(stream, last);
    for (const append of accepted) append.resolve();
    // Only now, so that a loser can read what it lost to.
    for (const { stream, position, reject } of late) {
      reject(new LostRaceError(`Stream ${stream} does not end at ${position - 1}`));
    }
    for (const [stream, last] of lasts) this.onLast(stream, last);
  }

  private async write(action: () => Promise<void>): Promise<void> {
    try {
      await action();
    } catch (error) {
      this.failed = true;
      throw isDiskFull(error) ? storageFull() : new UnknownOutcomeError(say("writeFailed"), { cause: error });
    }
  }

  private async inTurn(action: () => Promise<void>): Promise<void> {
    this.checkOpen();
    const turn = this.writing.then(() => (this.failed ? this.recover() : undefined)).then(action);
    this.writing = turn.catch(() => undefined);
    return turn;
  }

  /**
   * A failed write can leave half a record in LevelDB's journal, and its recovery may drop what is written behind
   * that. Opening again starts a new journal. Until there is room for it the database stays open, for reading.
   */
  private async recover(): Promise<void> {
    const { bavail, bsize } = await statfs(this.location);
    if (bavail * bsize < ROOM_TO_REOPEN) throw storageFull();
    const before = this.lasts;
    const reopened = this.write(() => this.db.close().then(() => this.open()));
    this.reopening = reopened.catch(() => undefined);
    await reopened.finally(() => {
      this.reopening = undefined;
    });
    this.failed = false;
    for (const [stream, last] of this.lasts) if (last !== before.get(stream)) this.onLast(stream, last);
  }

  private checkOpen(): void {
    if (this.closed) throw problemError("unavailable", say("logClosed"));
  }
}

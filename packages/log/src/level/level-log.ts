import { EventEmitter } from "node:events";
import { mkdir, rm } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { say } from "#messages/storage";
import { problemError } from "#protocol";
import { hashOf, isHash } from "../hash.ts";
import { checkedKey, withDigest, withoutDigest } from "../keyed-value.ts";
import {
  checkStreamName,
  type Entry,
  isStreamName,
  type Log,
  type LogLogger,
  NoStreamError,
  type Repair,
} from "../log.ts";
import { hasCode, isDiskFull, namesIn, readIfPresent, storageFull, syncFolder, writeDurably } from "./disk.ts";
import { checkFormat, formatFor, writeFormat } from "./folder-format.ts";
import { LevelEntries } from "./level-entries.ts";
import { newSetAsideFolder, salvageIfDamaged } from "./level-salvage.ts";
import { StreamEnds } from "./stream-ends.ts";

const ENTRIES_PER_READ = 64;
/** A snapshot file starts with its position. */
const POSITION_BYTES = 8;

const scratchIn = (folder: string): string => join(folder, "streams", ".drafts");

const lostFile = (hash: string, fault: string): Error =>
  problemError("damaged", say("lostFile", { hash, Fault: fault }));

/** The log of one process, in a folder that is made if need be. */
export async function openLevelLog(dir: string, logger?: LogLogger): Promise<Log> {
  const folder = resolve(dir);
  try {
    if (await mkdir(folder, { recursive: true, mode: 0o700 })) await syncFolder(dirname(folder));
    await checkFormat(folder);
    await salvageIfDamaged(folder, scratchIn(folder), logger);
    return await new LevelLog(folder).open(logger);
  } catch (error) {
    const cause = error instanceof Error ? error.cause : undefined;
    if (hasCode(cause, "LEVEL_LOCKED")) {
      throw problemError("unavailable", say("folderInUse", { folder }));
    }
    if (hasCode(cause, "LEVEL_CORRUPTION"))
      throw problemError("damaged", say("logCorrupt", { folder, Cause: String(cause) }));
    throw isDiskFull(error) ? storageFull() : error;
  }
}

class LevelLog implements Log {
  readonly exclusive = true;
  private readonly followers = new EventEmitter().setMaxListeners(0);
  private readonly entries: LevelEntries;
  private readonly scratch: string;
  private setAsideFolder?: string;

  readonly repair: Repair = {
    survivors: (stream) => this.entries.survivors(stream),
    acknowledged: (stream) => this.entries.recorded.get(stream),
    putBack: (stream, entry) => this.entries.putBack(stream, entry),
    rewrite: (stream, keep, entries) => this.entries.rewrite(stream, keep, entries).then(() => this.markFormat()),
    dropSnapshot: (stream) => rm(join(this.folderOf(stream), "snapshot"), { force: true }),
    setAside: async (name, pieces) => {
      this.setAsideFolder ??= await newSetAsideFolder(this.folder);
      await writeDurably(join(this.setAsideFolder, name), pieces, this.scratch);
      return join(this.setAsideFolder, name);
    },
  };

  constructor(private readonly folder: string) {
    this.entries = new LevelEntries(join(folder, "log"), new StreamEnds(join(folder, "ends")), (stream, last) =>
      this.followers.emit(`/${stream}`, last),
    );
    this.scratch = scratchIn(folder);
  }

  /** Level's lock guards the whole folder, so it is taken before anything is cleared or written. */
  async open(logger?: LogLogger): Promise<this> {
    try {
      const withFiles: string[] = [];
      for (const stream of (await namesIn(dirname(this.scratch))).filter(isStreamName)) {
        if ((await namesIn(this.folderOf(stream))).length > 0) withFiles.push(stream);
      }
      await this.entries.open(withFiles);
      for (const [stream, reason] of this.entries.losses) {
        logger?.error({ stream, reason }, "a stream is damaged: stop the server, and run `ifcsync recover`");
      }
      await rm(this.scratch, { recursive: true, force: true });
      await mkdir(this.scratch, { recursive: true });
      // Copies of a data folder often lack its empty folders.
      for (const stream of this.entries.streams()) await mkdir(this.folderOf(stream), { recursive: true });
      await this.markFormat();
      return this;
    } catch (error) {
      await this.entries.close();
      throw error;
    }
  }

  async streams(): Promise<string[]> {
    return this.entries.streams();
  }

  async create(stream: string): Promise<void> {
    const folder = this.folderOf(stream);
    await this.entries.create(stream);
    await mkdir(folder, { recursive: true }).catch((error: unknown) => {
      throw isDiskFull(error) ? storageFull() : error;
    });
    await syncFolder(dirname(folder));
  }

  async remove(stream: string): Promise<void> {
    await rm(this.folderOf(stream), { recursive: true, force: true, maxRetries: 3 });
    const hadLoss = this.entries.losses.has(stream);
    await this.entries.remove(stream);
    if (hadLoss) await this.markFormat();
  }

  append(stream: string, data: Uint8Array, expectedLast: number): Promise<void> {
    return this.entries.append(stream, data, expectedLast + 1);
  }

  async last(stream: string): Promise<number> {
    return this.entries.last(stream);
  }

  async *read(stream: string, first: number, last: number): AsyncIterable<Entry> {
    for (let start = first; start <= last; start += ENTRIES_PER_READ) {
      const positions = Array.from({ length: Math.min(ENTRIES_PER_READ, last - start + 1) }, (_, i) => start + i);
      for (const [i, data] of (await this.entries.get(stream, positions)).entries()) {
        if (data) yield { position: start + i, data };
        else {
          this.entries.checkExists(stream); // A stream that was removed meanwhile is not a damaged one.
          throw problemError("damaged", say("entryMissing", { position: start + i }));
        }
      }
    }
  }

  follow(stream: string, listener: (last: number) => void): () => void {
    this.followers.on(`/${stream}`, listener);
    return () => this.followers.off(`/${stream}`, listener);
  }

  async putBlob(stream: string, data: Uint8Array): Promise<string> {
    const hash = await hashOf(data);
    await this.putFile(stream, hash, [data]);
    return hash;
  }

  async blobs(stream: string): Promise<string[]> {
    this.entries.checkExists(stream);
    return (await namesIn(this.folderOf(stream))).filter(isHash);
  }

  async getBlob(stream: string, hash: string): Promise<Uint8Array> {
    const data = isHash(hash) ? await this.getFile(stream, hash) : undefined;
    if (!data) throw lostFile(hash, say("isMissing"));
    if ((await hashOf(data)) !== hash) throw lostFile(hash, say("wasAltered"));
    return data;
  }

  async putSnapshot(stream: string, data: Uint8Array, position: number): Promise<void> {
    const prefix = Buffer.alloc(POSITION_BYTES);
    prefix.writeBigUInt64LE(BigInt(position));
    await this.putFile(stream, "snapshot", [prefix, data]);
  }

  async getSnapshot(stream: string): Promise<Uint8Array | undefined> {
    return (await this.getFile(stream, "snapshot"))?.subarray(POSITION_BYTES);
  }

  async snapshotPosition(stream: string): Promise<number> {
    const prefix = await this.getFile(stream, "snapshot", POSITION_BYTES);
    return prefix?.length === POSITION_BYTES ? Number(prefix.readBigUInt64LE()) : 0;
  }

  async putKeyed(stream: string, key: string, data: Uint8Array): Promise<void> {
    await this.putFile(stream, `keyed-${checkedKey(key)}`, [withDigest(data)]);
  }

  async getKeyed(stream: string, key: string): Promise<Uint8Array | undefined> {
    return withoutDigest(await this.getFile(stream, `keyed-${checkedKey(key)}`));
  }

  close(): Promise<void> {
    return this.entries.close();
  }

  private async markFormat(): Promise<void> {
    const version = formatFor(this.entries.losses.size > 0);
    if ((await checkFormat(this.folder)) !== version) await writeFormat(this.folder, this.scratch, version);
  }

  private async putFile(stream: string, name: string, pieces: Uint8Array[]): Promise<void> {
    this.entries.checkExists(stream);
    await writeDurably(join(this.folderOf(stream), name), pieces, this.scratch).catch((error: unknown) => {
      throw hasCode(error, "ENOENT") ? new NoStreamError(stream) : error;
    });
  }

  private getFile(stream: string, name: string, limit?: number): Promise<Buffer | undefined> {
    this.entries.checkExists(stream);
    return readIfPresent(join(this.folderOf(stream), name), limit);
  }

  private folderOf(stream: string): string {
    checkStreamName(stream);
    return join(this.folder, "streams", stream);
  }
}

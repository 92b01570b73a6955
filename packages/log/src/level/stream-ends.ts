import { constants, type FileHandle, mkdir, open, rm } from "node:fs/promises";
import { join } from "node:path";
import { crc32c } from "../leveldb/encoding.ts";
import { isStreamName } from "../log.ts";
import { namesIn, readIfPresent, syncFolder } from "./disk.ts";

const OPEN_FILES = 32;

/** A stored format: see docs/internals/storage.md. Its length never changes, so it is written over in place. */
function lineOf(stream: string, last: number): string {
  const text = `1 ${String(last).padStart(16, "0")}`;
  const checksum = crc32c(Buffer.from(`${stream} ${text}`));
  return `${text} ${checksum.toString(16).padStart(8, "0")}\n`;
}

/**
 * Where each stream ends, in a file outside LevelDB, since no checksum shows a log that was cut between two records.
 * An end is written after its entry was flushed and before that is acknowledged, and is not flushed itself: after a
 * power cut it may be behind the log, but it is never ahead. One call runs at a time.
 */
export class StreamEnds {
  private readonly handles = new Map<string, FileHandle>();

  constructor(private readonly folder: string) {}

  /** Undefined for a stream whose file is damaged. */
  async read(): Promise<Map<string, number | undefined>> {
    const ends = new Map<string, number | undefined>();
    for (const stream of (await namesIn(this.folder)).filter(isStreamName)) {
      const line = String(await readIfPresent(join(this.folder, stream), lineOf(stream, 0).length));
      const last = Number(line.split(" ")[1]);
      ends.set(stream, line === lineOf(stream, last) ? last : undefined);
    }
    return ends;
  }

  async write(stream: string, last: number): Promise<void> {
    let handle = this.handles.get(stream);
    if (!handle) {
      if (this.handles.size >= OPEN_FILES) await this.close();
      await mkdir(this.folder, { recursive: true });
      handle = await open(join(this.folder, stream), constants.O_WRONLY | constants.O_CREAT);
      this.handles.set(stream, handle);
    }
    await handle.write(lineOf(stream, last), 0);
  }

  async remove(stream: string): Promise<void> {
    await this.close();
    await rm(join(this.folder, stream), { force: true });
    await mkdir(this.folder, { recursive: true });
    await syncFolder(this.folder);
  }

  async close(): Promise<void> {
    const handles = [...this.handles.values()];
    this.handles.clear();
    await Promise.all(handles.map((handle) => handle.close()));
  }
}

import { randomUUID } from "node:crypto";
import { type FileHandle, open, readdir, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { say } from "#messages/storage";
import { type ProblemError, problemError } from "#protocol";

/** Node reads less than 2 GiB at a time. */
export const CHUNK_BYTES = 16 * 1024 * 1024;
/** A commit's flush can wait for all that another file has yet to flush. */
const UNFLUSHED_BYTES = 8 * 1024 * 1024;

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && "code" in error && codes.includes(String(error.code));
}

/** LevelDB gives the system's text, without its code. */
export function isDiskFull(error: unknown): boolean {
  if (hasCode(error, "ENOSPC", "EDQUOT", "EFBIG")) return true;
  if (!(error instanceof Error)) return false;
  return /no space left|quota exceeded|file too large|not enough space/i.test(error.message) || isDiskFull(error.cause);
}

export function storageFull(): ProblemError {
  return problemError("storage-full", say("diskFull"));
}

/** A new or renamed file survives a power cut only once its folder is flushed too. Windows has no such call. */
export async function syncFolder(folder: string): Promise<void> {
  if (process.platform === "win32") return;
  const handle = await open(folder, "r");
  await handle.sync().finally(() => handle.close());
}

/** After a crash `path` holds the old content or the new. `scratch` is a folder on the same disk. */
export async function writeDurably(path: string, pieces: readonly Uint8Array[], scratch: string): Promise<void> {
  const draft = join(scratch, randomUUID());
  try {
    const handle = await open(draft, "wx");
    try {
      for (const piece of pieces) await writeFlushing(handle, piece);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(draft, path);
    await syncFolder(dirname(path));
  } catch (error) {
    await rm(draft, { force: true });
    throw isDiskFull(error) ? storageFull() : error;
  }
}

/** Flushes on the way, and leaves the last part for the caller to flush. */
async function writeFlushing(handle: FileHandle, bytes: Uint8Array): Promise<void> {
  for (let at = 0; at < bytes.length; at += UNFLUSHED_BYTES) {
    if (at > 0) await handle.datasync();
    await handle.writeFile(bytes.subarray(at, at + UNFLUSHED_BYTES));
  }
}

/** Sorted, and none if there is no such folder. */
export async function namesIn(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((error: unknown) => {
    if (hasCode(error, "ENOENT", "ENOTDIR")) return [];
    throw error;
  });
  return names.sort();
}

/** Up to `limit` bytes from the start, or undefined if there is no such file. */
export async function readIfPresent(path: string, limit = Infinity): Promise<Buffer | undefined> {
  const handle = await open(path, "r").catch((error: unknown) => {
    if (!hasCode(error, "ENOENT")) throw error;
  });
  if (!handle) return undefined;
  try {
    const bytes = Buffer.allocUnsafeSlow(Math.min((await handle.stat()).size, limit));
    let filled = 0;
    while (filled < bytes.length) {
      const { bytesRead } = await handle.read(bytes, filled, Math.min(CHUNK_BYTES, bytes.length - filled), filled);
      if (bytesRead === 0) break;
      filled += bytesRead;
    }
    return bytes.subarray(0, filled);
  } finally {
    await handle.close();
  }
}

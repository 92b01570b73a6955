import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { type ExportOrigin, exportedFrom, readStep, type StepFile, unpack } from "#formats";
import { cannot } from "../failure.ts";
import { t } from "../texts/link.ts";

export const MODEL_FILE = /\.(ifc|ifczip|ifcxml)$/i;
/** Such as `~$tower.ifc`, `.tower.ifc`, `tower.tmp.ifc` and `tower_backup2.ifc`. */
const TEMPORARY = /^[.~]|[._ -](tmp|temp|bak|backup|autosave|part)\d*\.\w+$/i;
/** The server has its own limit. This is the most that Node reads at once. */
const MAX_BYTES = 2 ** 31 - 1;

export interface FileStatus {
  readonly path: string;
  readonly modified: number;
  /** Changes with every write, and when another file takes the name. */
  readonly stamp: string;
}

export interface Save extends FileStatus {
  readonly name: string;
  readonly hash: string;
}

export const sha256 = (bytes: Uint8Array | string): string => createHash("sha256").update(bytes).digest("hex");

export function statusOf(path: string): FileStatus | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  return { path, modified: stats.mtimeMs, stamp: [path, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join() };
}

/** Each export is whole, so only the newest counts. */
export async function newestIn(folder: string): Promise<FileStatus | undefined> {
  const names = await readdir(folder).catch((error) => Promise.reject(cannot(t("readFolder", { folder }), error)));
  return names
    .filter((name) => MODEL_FILE.test(name) && !TEMPORARY.test(name))
    .flatMap((name) => statusOf(join(folder, name)) ?? [])
    .sort((a, b) => a.modified - b.modified || a.path.localeCompare(b.path, "en", { numeric: true }))
    .at(-1);
}

/** Undefined if the file is no longer as it was seen. */
export async function readSave(seen: FileStatus): Promise<{ save: Save; bytes: Buffer } | undefined> {
  const isSame = (): boolean => statusOf(seen.path)?.stamp === seen.stamp;
  const bytes = await readFile(seen.path).catch((error) => {
    if (isSame()) throw cannot(t("readPath", { path: seen.path }), error);
  });
  return bytes && isSame() ? { save: { ...seen, name: basename(seen.path), hash: sha256(bytes) }, bytes } : undefined;
}

export interface Content {
  readonly file: StepFile;
  readonly stepHash: string;
  readonly origin?: ExportOrigin;
}

/** Every format marks its end, so this refuses a file that its writer has not finished. */
export async function contentOf(bytes: Uint8Array, encoding?: string): Promise<Content> {
  const step = await unpack(bytes, { maxBytes: MAX_BYTES, encoding });
  const file = readStep(step, { encoding });
  return { file, stepHash: sha256(step), origin: exportedFrom(file) };
}

export const originKey = (origin?: ExportOrigin): string | undefined => origin && `${origin.model}@${origin.revision}`;

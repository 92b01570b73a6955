import { posix } from "node:path";
import { unescape as unescapeUrl } from "node:querystring";
import type { ArchiveEntry } from "./archive.ts";

/** An attachment's name has 240 bytes, and a number or an extension may follow. */
const MAX_STEM_BYTES = 200;

/** A file that came in a zip beside a model. */
export interface ZippedFile {
  /** Fit for an attachment, and unlike the others in more than case. */
  readonly name: string;
  /** From the model's folder, or from the zip's root for a file outside that. */
  readonly path: string;
  readonly bytes: Uint8Array;
}

const fold = (name: string): string => name.normalize().toLowerCase();

/** Attachments have no folders. Where a file's own name is not enough, its folders become part of it. */
const withFolders = (path: string): string => path.replaceAll("/", "_");

export async function filesBeside(model: ArchiveEntry, entries: readonly ArchiveEntry[]): Promise<ZippedFile[]> {
  const folder = model.name.slice(0, model.name.lastIndexOf("/") + 1);
  const others = entries.filter((entry) => entry !== model);
  const counts = new Map<string, number>();
  const ownName = ({ name }: ArchiveEntry): string => fold(posix.basename(name));
  for (const entry of others) counts.set(ownName(entry), (counts.get(ownName(entry)) ?? 0) + 1);
  const freeName = nameGiver();
  const files: ZippedFile[] = [];
  for (const entry of others) {
    const path = entry.name.startsWith(folder) ? entry.name.slice(folder.length) : entry.name;
    const name = freeName(counts.get(ownName(entry)) === 1 ? posix.basename(path) : withFolders(path));
    files.push({ name, path, bytes: await entry.read() });
  }
  return files;
}

function nameGiver(): (wanted: string) => string {
  const taken = new Set<string>();
  const nextCopy = new Map<string, number>();
  return (wanted) => {
    const whole = wanted.trim().replace(/^\.{0,2}$/, "_");
    const extension = /(?<=.)\.\w{1,16}$/.exec(whole)?.[0] ?? "";
    const stemBytes = Buffer.from(whole.slice(0, whole.length - extension.length)).subarray(0, MAX_STEM_BYTES);
    const stem = new TextDecoder().decode(stemBytes, { stream: true });
    const first = (stem + extension).trim();
    let name = first;
    let copy = nextCopy.get(fold(first)) ?? 2;
    while (taken.has(fold(name))) name = `${stem} (${copy++})${extension}`;
    nextCopy.set(fold(first), copy);
    taken.add(fold(name));
    return name;
  };
}

/**
 * Which of the attachments a model's image addresses mean, by the path that each must have in a zip to be found. An
 * address outside the model's folder gets the file beside the model, where viewers look next.
 */
export function placeImages<File extends { readonly name: string }>(
  addresses: Iterable<string>,
  attachments: readonly File[],
): Map<string, File> {
  const byName = new Map(attachments.map((file) => [fold(file.name), file]));
  const placed = new Map<string, File>();
  for (const address of addresses) {
    for (const spelling of [address, unescapeUrl(address)]) {
      const path = posix.normalize(spelling.replaceAll("\\", "/")).normalize();
      const file = byName.get(fold(withFolders(path))) ?? byName.get(fold(posix.basename(path)));
      // A second model would make the zip no ifcZIP.
      if (!file || /\.ifc(xml)?$|\/$|\p{Cc}/iu.test(path)) continue;
      placed.set(/^(\/|\.\.\/|[a-z][\w+.-]*:)/i.test(path) ? posix.basename(path).replaceAll(":", "_") : path, file);
      break;
    }
  }
  return placed;
}

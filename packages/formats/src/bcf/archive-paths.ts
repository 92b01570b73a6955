import { posix } from "node:path";

const OF_THE_FORMAT = ["bcf.version", "project.bcfp", "extensions.xml", "extensions.xsd", "documents.xml"];

/** Gives each file of an archive a path of its own, also on a system that ignores case. */
export class ArchivePaths {
  /** What is at each path: a hash, or "" for a file that is shared with nothing. */
  private readonly contents = new Map(OF_THE_FORMAT.map((name) => [name, ""]));
  private readonly unwritten: { path: string; hash: string }[] = [];

  /** Returns the path from `folder`, which is `wanted` if that is safe and free. A blob is written once for each path. */
  place(folder: string, wanted: string, hash = ""): string {
    const parts = posix.join("/", folder, wanted.replaceAll("\\", "/")).split("/").filter(Boolean);
    const safe = parts.map((part) => part.replace(/[\p{C}:*?"<>|]/gu, "_"));
    const name = safe.pop() ?? "file";
    for (let count = /^markup\.bcf$/i.test(name) ? 2 : 1; ; count++) {
      const path = posix.join(...safe, count === 1 ? name : `${hash.slice(0, 8)}${count}-${name}`);
      const held = this.contents.get(path.toLowerCase());
      if (held === undefined) {
        this.contents.set(path.toLowerCase(), hash);
        if (hash) this.unwritten.push({ path, hash });
      } else if (held !== hash || !hash) continue;
      return posix.relative(`/${folder}`, `/${path}`);
    }
  }

  /** The blobs that were placed since the last call. */
  takeUnwritten(): { path: string; hash: string }[] {
    return this.unwritten.splice(0);
  }
}

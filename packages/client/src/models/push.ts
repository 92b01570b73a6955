import type { PushedCommit, PushQuery, PushReport, SourceDifferences, SourceList } from "#protocol";
import type { Http } from "../connection/http.ts";
import { segment } from "./revisions.ts";

export interface PushOptions extends Omit<PushQuery, "base"> {
  /** What the file's author last saw: a revision by number, time or name, or a choice that a refusal listed. */
  readonly base?: number | string | Date;
}

export interface Pushing {
  /**
   * Merges an edited file, of any kind that can be imported. It resolves with the commit, or with a report, which has
   * no `revision`, after a dry run or if nothing differs. It rejects with a `ProblemError`.
   * With `propose`, the file is held as a branch, and the commit is that branch's.
   */
  push(file: Uint8Array | ArrayBuffer | Blob, options?: PushOptions): Promise<PushedCommit | PushReport>;
  /** The authoring models that files have come from. */
  sources(): Promise<SourceList["sources"]>;
  /** Where the model differs from a source's last file. What is ADDED is only in the model. */
  sourceDifferences(source: string): Promise<Omit<SourceDifferences, "next">>;
}

export function pushingOf(http: Http): Pushing {
  return {
    async push(file, options) {
      return http.json("POST", "/pushes", { query: { ...options }, bytes: await bytesOf(file) });
    },
    sources: async () => (await http.json<SourceList>("GET", "/sources")).sources,
    async sourceDifferences(source) {
      const path = `/sources/${segment(source)}/differences`;
      const pages: SourceDifferences[] = [];
      do pages.push(await http.json("GET", path, { query: { after: pages.at(-1)?.next } }));
      while (pages.at(-1)?.next !== undefined);
      return { ...pages[pages.length - 1], changes: pages.flatMap(({ changes }) => changes) };
    },
  };
}

export async function bytesOf(file: Uint8Array | ArrayBuffer | Blob): Promise<Uint8Array> {
  const content = "arrayBuffer" in file ? await file.arrayBuffer() : file;
  return ArrayBuffer.isView(content) ? content : new Uint8Array(content);
}

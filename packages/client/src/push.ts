import type { PushedCommit, PushQuery, PushReport } from "#protocol";
import type { Http } from "./http.ts";

export interface PushOptions extends Omit<PushQuery, "base"> {
  /** What the file's author last saw: a revision by number, time or name, or a choice that a refusal listed. */
  readonly base?: number | string | Date;
}

export interface Pushing {
  /**
   * Merges an edited file, of any kind that can be imported. It resolves with the commit, or with a report, which has
   * no `revision`, after a dry run or if nothing differs. It rejects with a `ProblemError`.
   */
  push(file: Uint8Array | ArrayBuffer | Blob, options?: PushOptions): Promise<PushedCommit | PushReport>;
}

export function pushingOf(http: Http): Pushing {
  return {
    async push(file, options) {
      return http.json("POST", "/pushes", { query: { ...options }, bytes: await bytesOf(file) });
    },
  };
}

export async function bytesOf(file: Uint8Array | ArrayBuffer | Blob): Promise<Uint8Array> {
  const content = "arrayBuffer" in file ? await file.arrayBuffer() : file;
  return ArrayBuffer.isView(content) ? content : new Uint8Array(content);
}

import { problemError } from "#protocol";
import type { EditError, Intent } from "./edit.ts";

export const KEPT_EDIT_VERSION = 1;

/** A pending edit as JSON, with all that a later client needs to land it once. A stored format. */
export interface KeptEdit {
  readonly version: number;
  readonly modelId: string;
  readonly user: string;
  /** The client that made it. */
  readonly session: string;
  /** Its place among that client's edits. */
  readonly sequence: number;
  readonly edit: Intent;
}

/** Where pending edits outlast their client. Neither call is waited for, and neither may throw. */
export interface EditStorage {
  keep(kept: KeptEdit): void;
  /** The edit landed, or was refused. One that ends with `close()` or with its token is not forgotten. */
  forget(kept: KeptEdit, refusal?: EditError): void;
}

/** In the order in which they were made. */
export function resumable(kept: readonly KeptEdit[]): KeptEdit[] {
  for (const { version, session, modelId, user } of kept) {
    if (version !== KEPT_EDIT_VERSION) {
      throw problemError("bad-request", `resume: an edit has version ${version}, and not ${KEPT_EDIT_VERSION}`);
    }
    if (session !== kept[0].session || modelId !== kept[0].modelId || user !== kept[0].user) {
      throw problemError("bad-request", "resume: the edits are of several sessions. Connect once for each.");
    }
  }
  return [...kept].sort((a, b) => a.sequence - b.sequence);
}

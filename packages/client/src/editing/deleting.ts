import type { DeletePreview } from "#protocol";
import type { Http } from "../connection/http.ts";

export interface Deleting {
  /** What deleting these entities would take along and leave behind, and the ops that do it. It changes nothing. */
  previewDelete(keys: readonly string[]): Promise<DeletePreview>;
}

export function deletingOf(http: Http): Deleting {
  return { previewDelete: (keys) => http.json("POST", "/delete-preview", { json: { keys } }) };
}

import { holdDocument } from "../open-documents/held-documents.ts";
import type { DocumentListener, DocumentMembership, Joiner } from "../open-documents/membership.ts";
import type { Target } from "./target.ts";

/** The listener must be a `reference`. Fails with `not-found` if there is no such entity. */
export async function joinDocument(
  { host, model }: Target,
  key: string,
  joiner: Joiner,
  listener: DocumentListener,
): Promise<DocumentMembership> {
  return holdDocument(host, model, key).join(joiner, listener);
}

import { problemError } from "#protocol";
import type { DocumentListener, DocumentMembership, Joiner } from "../open-documents/membership.ts";
import { entityOf, type Target } from "./target.ts";

/** The listener must be a `reference`. Fails with `not-found` if there is no such entity. */
export async function joinDocument(
  { model }: Target,
  key: string,
  _joiner: Joiner,
  _listener: DocumentListener,
): Promise<DocumentMembership> {
  entityOf(model.state, key);
  throw problemError("unavailable", "This server cannot open documents.");
}

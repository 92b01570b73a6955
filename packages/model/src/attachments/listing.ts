import { say } from "#messages/edits";
import { ATTACHMENT_PREFIX, type Attachment, didYouMean, problemError } from "#protocol";
import { resolveKey } from "../graphs/keyed-graph.ts";
import { SettingKind, type SettingWrites } from "../settings.ts";
import type { ModelState } from "../state.ts";
import { referencesIn, tiedTo } from "./references.ts";

/** A stored format: see docs/internals/storage.md. */
export type StoredAttachment = Omit<Attachment, "name" | "entities">;

export const ATTACHMENTS = new SettingKind<StoredAttachment>(ATTACHMENT_PREFIX);

export const storedAttachments = ({ settings }: ModelState): ReadonlyMap<string, StoredAttachment> =>
  ATTACHMENTS.list(settings);

/** What a commit wrote of attachments, by name. Null removed one. */
export function attachmentWrites(settings: SettingWrites = {}): [name: string, stored: StoredAttachment | null][] {
  return ATTACHMENTS.writtenBy(settings);
}

export function requireAttachment(state: ModelState, name: string): StoredAttachment {
  const stored = storedAttachments(state).get(name.normalize());
  if (stored) return stored;
  const near = didYouMean(name, storedAttachments(state).keys());
  throw problemError(
    "not-found",
    say("noSuchAttachment", { revision: state.revision, name: JSON.stringify(name), Near: near }),
  );
}

export function requireEntity({ graph }: ModelState, key: string): number {
  const id = resolveKey(graph, key);
  if (id !== undefined) return id;
  throw problemError("not-found", say("noSuchKey", { key: JSON.stringify(key) }));
}

/** In the order of their names. With `entity`, only those that are tied to it. */
export function listAttachments(state: ModelState, entity?: string): Attachment[] {
  const { graph } = state;
  const wanted = entity === undefined ? undefined : requireEntity(state, entity);
  const references = referencesIn(graph);
  return [...storedAttachments(state)].flatMap(([name, stored]) => {
    const tied = tiedTo(graph, references.get(name));
    if (wanted !== undefined && !tied.includes(wanted)) return [];
    return [{ name, ...stored, entities: tied.map((id) => graph.keyOf(id)) }];
  });
}

import type * as Y from "yjs";
import type { JsonValue } from "./value.ts";

/**
 * The layout of an entity's Yjs document. It is flat, since two clients that create one nested type lose a side.
 *
 * - The map `attributes` holds each attribute but OwnerHistory and the sets, as JSON text.
 * - An IfcText attribute also has a root text, which is its value unless it is empty.
 * - The map `members` holds, for each SET of references, true or false for members added or removed in this epoch.
 * - The map `properties` holds each property and quantity by `Set.Name`, as JSON text. A client removes one by setting
 *   it to null: Yjs would lose the deletion of a key that someone else has set meanwhile.
 */
export const ATTRIBUTES = "attributes";
export const MEMBERS = "members";
export const PROPERTY_MAP = "properties";
export const textRoot = (attribute: string): string => `text/${attribute}`;
export const memberKey = (attribute: string, ref: string): string => `${attribute}/${ref}`;

export function splitMemberKey(key: string): [attribute: string, ref: string] {
  const slash = key.indexOf("/");
  return [key.slice(0, slash), key.slice(slash + 1)];
}

/** Which attributes of a class merge by character, and which by member. */
export interface DocumentLayout {
  readonly texts: readonly string[];
  readonly sets: readonly string[];
}

/** An entity's document as a client loads it. */
export interface DocumentState extends DocumentLayout {
  /** The revision at which the document last started afresh. */
  readonly epoch: number;
  /** Base64 Yjs updates, to be applied in order. */
  readonly updates: readonly string[];
}

/** What a commit did to a document. */
export interface DocumentUpdate {
  readonly key: string;
  readonly epoch: number;
  /** Base64. Absent when the document starts afresh under a new epoch, and must be loaded again. */
  readonly update?: string;
  /** With this update the stored document holds the map `properties`, which until then is read from the model. */
  readonly properties?: true;
}

/** The value of any attribute but a set. */
export function readAttribute(doc: Y.Doc, layout: DocumentLayout, attribute: string): JsonValue {
  const text = layout.texts.includes(attribute) ? doc.getText(textRoot(attribute)).toString() : "";
  return text || JSON.parse(doc.getMap<string>(ATTRIBUTES).get(attribute) ?? "null");
}

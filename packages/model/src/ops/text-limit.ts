import { say } from "#messages/edits";
import { type JsonValue, problemError, type SocketOp } from "#protocol";
import { readEntity } from "../reading/entity.ts";
import type { Draft } from "./draft.ts";

/** In UTF-16 code units. A text is repeated in every list, change and event that shows its entity. */
const MAX_TEXT_LENGTH = 1_000_000;
/** A texture may be embedded in these, as binary or as a data URL. */
const IMAGE_ATTRIBUTES = new Set(["rastercode", "urlreference"]);

/** Refuses an op that brings too long a text. Files, reverts and the log are not held to the limit. */
export function checkTextsOf(draft: Draft, op: SocketOp, position: string): void {
  if (op.op === "remove") return;
  const check = (name: string, value: JsonValue | undefined): void => {
    const length = longestIn(value, name);
    if (length <= MAX_TEXT_LENGTH) return;
    if (op.op === "create") refuse(say("ofNew", { position, name, type: op.type }), length);
    checkText(draft, draft.find(op.id), name, value, position);
  };
  if (op.op === "setProperty") check(say("theProperty", { name: JSON.stringify(`${op.pset}.${op.name}`) }), op.value);
  else if (op.op === "set") check([op.attribute].flat().join("."), op.value);
  else if (op.op === "add") check([op.attribute].flat().join("."), op.values);
  else if (op.op === "assign") check(say("theMaterial"), op.material);
  else if ("attributes" in op) for (const [name, value] of Object.entries(op.attributes ?? {})) check(name, value);
}

/** An instance that came with a longer text may keep it, shorten it or move it. */
export function checkText(draft: Draft, id: number, name: string, value: JsonValue | undefined, position = ""): void {
  const length = longestIn(value, name);
  if (length > MAX_TEXT_LENGTH && length > longestIn(readEntity(draft.graph, id))) {
    refuse(say("attributeOf", { position, name, entity: draft.label(id) }), length);
  }
}

function refuse(place: string, length: number): never {
  throw problemError("too-large", say("textLong", { Place: place, length, max: MAX_TEXT_LENGTH }));
}

function longestIn(json: unknown, name = ""): number {
  if (typeof json === "string") {
    const isImage = json.length > MAX_TEXT_LENGTH && IMAGE_ATTRIBUTES.has(name.replace(/.*\./, "").toLowerCase());
    return isImage ? 0 : json.length;
  }
  if (typeof json !== "object" || json === null) return 0;
  if (Array.isArray(json)) return json.reduce((most: number, item) => Math.max(most, longestIn(item)), 0);
  return Object.entries(json).reduce((most, [key, inner]) => Math.max(most, longestIn(inner, key)), 0);
}

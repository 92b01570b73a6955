import { createHash } from "node:crypto";

const GUID = /^\{?([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})\}?$/;

/** Laid out as a name-based UUID, since some readers check the version and variant digits. */
export function guidOf(name: string): string {
  const hex = createHash("sha1").update(name).digest("hex");
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-5${hex.slice(13, 16)}-8${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}

/** In the one spelling that both versions allow. Windows programs write capitals and braces. */
export function plainGuid(written: string): string | undefined {
  return GUID.exec(written.trim().toLowerCase())?.slice(1).join("-");
}

/** Undefined unless the schemas allow it. */
export function ifcGuid(text: string | undefined): string | undefined {
  return text !== undefined && /^[\w$]{22}$/.test(text) ? text : undefined;
}

/** An id that is no GUID gives the same GUID each time. */
export function asGuid(id: string): string {
  return plainGuid(id) ?? guidOf(id);
}

/** Of the viewpoint that is made for an issue that has elements, and no viewpoint of its own. */
export function madeViewpointId(topicId: string): string {
  return guidOf(`${asGuid(topicId)}/made viewpoint`);
}

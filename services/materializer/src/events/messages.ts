import { type ChangeEvent, type Commit, EVENT_SUBJECTS, type PublicEvent, shorten } from "#protocol";
import { findSchema, type IfcClass } from "#schema";

/** What is kept of each text when a change is too large even without its fields. */
const CLIPPED_LENGTH = 256;

export function changeEvents(model: PublicEvent["model"], commit: Commit): ChangeEvent[] {
  const { id, user, application, time, message, hash, revision, changes } = commit;
  const href = `/v1/models/${encodeURIComponent(model.name)}/commits/${revision}`;
  const summary = { id, user, application, time, message, hash, href };
  return changes.map((change, index) => ({
    version: 1,
    id: `${model.id}.${revision}.${index}`,
    kind: "change",
    model,
    revision,
    index,
    count: changes.length,
    commit: summary,
    ...change,
    supertypes: namesAbove(classOf(model, change.type)),
    truncated: false,
  }));
}

/** The name of a class that the schema lacks is text from a user's file, and stays out of the subject. */
export function subjectOf(event: PublicEvent): string {
  const prefix = `${EVENT_SUBJECTS}.${event.model.id}`;
  if (event.kind !== "change") return `${prefix}.model.${event.kind}`;
  return `${prefix}.${classOf(event.model, event.type)?.name ?? "unknown"}.${event.changeAction}`;
}

/** A change above `maxBytes` keeps the fields that fit, each whole. */
export function encodeEvent(event: PublicEvent, maxBytes: number): Buffer {
  const whole = Buffer.from(JSON.stringify(event));
  if (whole.length <= maxBytes || event.kind !== "change") return whole;
  let cut: ChangeEvent = { ...event, fields: [], truncated: true };
  if (sizeOf(cut) > maxBytes) cut = { ...JSON.parse(JSON.stringify(cut, clip)), model: event.model };
  let room = maxBytes - sizeOf(cut);
  for (const field of event.fields) {
    const size = sizeOf(field) + 1;
    if (size > room) continue;
    cut.fields.push(field);
    room -= size;
  }
  return Buffer.from(JSON.stringify(cut));
}

function clip(key: string, value: unknown): unknown {
  if (typeof value !== "string" || key === "href") return value;
  return shorten(value, CLIPPED_LENGTH, "");
}

function sizeOf(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value));
}

function classOf(model: PublicEvent["model"], type: string): IfcClass | undefined {
  return findSchema(model.schema)?.findClass(type);
}

function namesAbove(ifcClass: IfcClass | undefined): string[] {
  return ifcClass?.parent ? [ifcClass.parent.name, ...namesAbove(ifcClass.parent)] : [];
}

import { type Change, type Commit, type Finding, shorten } from "#protocol";

/** Below the 1 MB that proxies commonly take, and the 256 KiB of common queues. */
export const MAX_BODY_BYTES = 250_000;
/** Kept free for all but the lists: the envelope, the link and four clipped texts. */
const FRAME_BYTES = 20_000;
const CLIPPED_LENGTH = 500;

type Heading = Pick<Commit, "id" | "revision" | "user" | "application" | "time" | "message" | "hash">;

/** Says what is missing. `href` is the path of the whole commit in the HTTP API. */
interface Cut {
  readonly truncated: true;
  readonly omitted: Record<string, number>;
  readonly href: string;
}

/** The bytes that are left in a body. It measures item by item, so a huge commit is never serialised whole. */
class Room {
  private left = MAX_BODY_BYTES - FRAME_BYTES;
  overflowed = false;

  admit(value: unknown): boolean {
    const size = Buffer.byteLength(JSON.stringify(value)) + 1;
    const fits = size <= this.left;
    if (fits) this.left -= size;
    else this.overflowed = true;
    return fits;
  }

  /** The first items, as many as fit. */
  take<T>(items: readonly T[]): T[] {
    const end = items.findIndex((item) => !this.admit(item));
    return items.slice(0, end < 0 ? items.length : end);
  }
}

export function fitCommit(commit: Commit, href: string): Commit | (Commit & Cut) {
  const { changes, conflicts, findings, acceptedErrors, settings, note, ...heading } = commit;
  const room = new Room();
  const kept = room.take(changes);
  const [first] = changes;
  if (first && kept.length === 0) kept.push(...withFewerFields(first, room));
  const lists = {
    changes: kept,
    conflicts: room.take(conflicts),
    findings: { ...findings, added: room.take(findings.added), fixed: room.take(findings.fixed) },
    acceptedErrors: acceptedErrors && room.take(acceptedErrors),
  };
  if (room.admit({ heading, settings, note }) && !room.overflowed) return commit;
  const omitted = {
    changes: changes.length - kept.length,
    fields: kept.length > 0 ? first.fields.length - kept[0].fields.length : 0,
    conflicts: conflicts.length - lists.conflicts.length,
    findings: findings.added.length + findings.fixed.length - lists.findings.added.length - lists.findings.fixed.length,
  };
  return { ...headingOf(commit), ...lists, truncated: true, omitted, href };
}

/** `unlisted` counts the findings that the commit itself leaves out. */
export function fitFindings(all: Finding[], unlisted: number, href: string): { findings: Finding[] } & Partial<Cut> {
  const findings = new Room().take(all);
  const missing = all.length - findings.length + unlisted;
  return missing === 0 ? { findings } : { findings, truncated: true, omitted: { findings: missing }, href };
}

export function headingOf({ id, revision, user, application, time, message, hash }: Commit): Heading {
  return {
    id: clip(id),
    revision,
    user: clip(user),
    application: clip(application),
    time,
    message: clip(message),
    hash,
  };
}

function withFewerFields(change: Change, room: Room): Change[] {
  if (!room.admit({ ...change, fields: [] })) return [];
  return [{ ...change, fields: change.fields.filter((field) => room.admit(field)) }];
}

const clip = (text: string): string => shorten(text, CLIPPED_LENGTH, "");

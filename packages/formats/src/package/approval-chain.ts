import { hash } from "node:crypto";

/** What a milestone's first approval is chained to. */
export interface PinnedRevisions {
  readonly name: string;
  readonly state: string;
  readonly suitability?: string;
  readonly comment?: string;
  readonly by: string;
  readonly time: string;
  /** By the model's id. */
  readonly pins: Readonly<Record<string, { readonly name: string; readonly revision: number; readonly hash: string }>>;
}

interface Decision {
  readonly decision: string;
  readonly comment?: string;
  readonly user: string;
  readonly organization?: string;
  readonly role: string;
  readonly time: string;
}

/** Both hashes are a stored format: see docs/internals/storage.md. */
export function milestoneHash({ name, state, suitability, comment, by, time, pins }: PinnedRevisions): string {
  const revisions = Object.keys(pins)
    .sort()
    .map((id) => [id, pins[id].name, pins[id].revision, pins[id].hash]);
  return hash("sha256", JSON.stringify([name, state, suitability, comment, by, time, revisions]));
}

/** `previous` is the hash of the approval before it, or for the first that of the milestone. */
export function approvalHash(
  previous: string,
  { decision, comment, user, organization, role, time }: Decision,
): string {
  return hash("sha256", JSON.stringify([previous, decision, comment, user, organization, role, time]));
}

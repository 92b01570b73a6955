import { createHash } from "node:crypto";
import {
  type ActivityItem,
  type BranchStepEvent,
  branchStepType,
  type Commit,
  clashEventType,
  issueEventType,
  type ProjectEvent,
  projectEventType,
  type WebhookBody,
  type WebhookEventType,
  type WebhookFilter,
} from "#protocol";
import { findSchema } from "#schema";
import { fitCommit, fitFindings, headingOf } from "./cutting.ts";
import { isNarrowed, type Locate, matchingChanges, matchingFindings } from "./matching.ts";

export type { Locate };

export interface WebhookEvent {
  /** The `webhook-id`: the same whenever the event is made again. */
  readonly id: string;
  readonly type: WebhookBody["type"];
  /** Null for a test event, and for a project's own. */
  readonly revision: number | null;
  /** JSON, to be signed and sent as it is. */
  readonly body: string;
}

interface Subscriber {
  readonly id: string;
  /** Null for one on a project or on the server. */
  readonly model: string | null;
  readonly project?: string;
  readonly filter: WebhookFilter;
}

export interface EventModel {
  readonly id: string;
  readonly name: string;
  readonly schema: string;
  readonly project?: string | null;
}

/** What one revision means to one subscription, in the order of sending. */
export async function eventsFor(
  subscription: Subscriber,
  model: EventModel,
  commit: Commit,
  locate: Locate,
): Promise<WebhookEvent[]> {
  const { filter, project } = subscription;
  const { revision, time } = commit;
  const wanted = filter.events ?? [subscription.model === null && !project ? "model.imported" : "commit"];
  const event = (type: WebhookEventType, data: object): WebhookEvent => ({
    // By hash, since a restored backup uses revision numbers again.
    id: idOf(subscription.id, model.id, commit.hash, type),
    type,
    revision,
    body: bodyOf({ type, timestamp: time, data: { model: model.name, ...(project && { project }), ...data } }),
  });
  if (revision === 1) {
    const data = { ...headingOf(commit), schema: model.schema, project: model.project };
    return wanted.includes("model.imported") ? [event("model.imported", data)] : [];
  }

  const schema = findSchema(model.schema);
  const href = hrefOf(model, revision);
  const events: WebhookEvent[] = [];
  if (wanted.includes("commit")) {
    const changes = await matchingChanges(filter, schema, commit, locate);
    if (changes.length > 0 || !isNarrowed(filter))
      events.push(event("commit", fitCommit({ ...commit, changes }, href)));
  }
  for (const side of ["added", "fixed"] as const) {
    if (!wanted.includes(`findings.${side}`)) continue;
    // What was fixed is looked up in the revision before, since deleting an entity fixes its findings.
    const at = side === "added" ? revision : revision - 1;
    const findings = await matchingFindings(filter, schema, commit.findings[side], at, locate);
    // Any of those that the commit does not list may match.
    const unlisted = commit.findings.omitted?.[side] ?? 0;
    if (findings.length + unlisted === 0) continue;
    events.push(event(`findings.${side}`, { ...headingOf(commit), ...fitFindings(findings, unlisted, href) }));
  }
  return events;
}

/**
 * Unless they are asked for by name, a filter on entities leaves a project's own events out. Those of clashes and
 * issues must always be named, since older receivers do not know them.
 */
export function projectEventsFor({ id, project = "", filter }: Subscriber, item: ActivityItem): WebhookEvent[] {
  const { kind, ...data } = item;
  const type = projectEventType.safeParse(kind).data;
  const isDefault =
    !isNarrowed(filter) && ![clashEventType, issueEventType].some((named) => named.safeParse(kind).success);
  if (!type || !(filter.events?.includes(type) ?? isDefault)) return [];
  const event: ProjectEvent = { type, timestamp: item.time, data: { project, ...data } };
  return [{ id: idOf(id, item.id, item.time, type), type, revision: null, body: bodyOf(event) }];
}

/** Events of branches are sent only if they are asked for by name, since older receivers do not know them. */
export function branchStepEventsFor({ id, project, filter }: Subscriber, item: ActivityItem): WebhookEvent[] {
  const { kind, name: branch, model = "", ...rest } = item;
  const type = branchStepType.safeParse(kind).data;
  if (!type || !filter.events?.includes(type)) return [];
  const event: BranchStepEvent = { type, timestamp: item.time, data: { model, branch, project, ...rest } };
  return [{ id: idOf(id, item.id, item.time, type), type, revision: null, body: bodyOf(event) }];
}

export async function branchCommitEventsFor(
  { id, project, filter }: Subscriber,
  model: EventModel,
  branch: string,
  commit: Commit,
  locate: Locate,
): Promise<WebhookEvent[]> {
  const { revision, time, hash, note } = commit;
  const type = note?.update ? "branch.updated" : "branch.commit";
  if (!filter.events?.includes(type)) return [];
  const changes = await matchingChanges(filter, findSchema(model.schema), commit, locate);
  if (changes.length === 0 && isNarrowed(filter)) return [];
  const href = `${hrefOf(model, revision)}?branch=${encodeURIComponent(branch)}`;
  const data = { model: model.name, branch, project, ...fitCommit({ ...commit, changes }, href) };
  return [{ id: idOf(id, model.id, hash, type), type, revision, body: bodyOf({ type, timestamp: time, data }) }];
}

/** `request` tells one test from the next. */
export function testEvent(
  subscriptionId: string,
  model: string | null,
  request: string,
  time: string,
  project?: string,
): WebhookEvent {
  const body = bodyOf({ type: "test", timestamp: time, data: { model, project, webhook: subscriptionId } });
  return { id: idOf(subscriptionId, request, "test"), type: "test", revision: null, body };
}

const hrefOf = ({ name }: EventModel, revision: number): string =>
  `/v1/models/${encodeURIComponent(name)}/commits/${revision}`;

const bodyOf = (body: WebhookBody): string => JSON.stringify(body);

const idOf = (...parts: string[]): string =>
  `msg_${createHash("sha256").update(parts.join(" ")).digest("hex").slice(0, 32)}`;

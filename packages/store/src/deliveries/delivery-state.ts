import { say } from "#messages/storage";
import { problemError } from "#protocol";

/** One try to hand an event to a receiver. */
export interface DeliveryAttempt {
  /** The `webhook-id`. */
  readonly eventId: string;
  readonly type: string;
  /** Null for a test event. */
  readonly revision: number | null;
  /** For a subscription on a project: the name of the model whose revision it is. */
  readonly model?: string;
  /** If it is a revision of a branch: its name. */
  readonly branch?: string;
  readonly cause: "log" | "test" | "redeliver";
  /** Of the request that asked for it. */
  readonly requestId?: string;
  /** Counts the tries in a row, from 1. */
  readonly attempt: number;
  readonly time: string;
  readonly durationMs: number;
  readonly ok: boolean;
  /** Null if there was no answer. */
  readonly status: number | null;
  readonly error: string | null;
}

/** How far a subscription has come. */
export interface DeliveryProgress {
  /** Every event up to this revision was delivered. */
  revision: number;
  /** The ids of those events of the next revision that were. */
  sent: string[];
  /** The tries that failed in a row. */
  failures: number;
  nextAttempt: string | null;
  /** Newest first, and at most KEPT_ATTEMPTS. */
  attempts: DeliveryAttempt[];
}

/** A test or a redelivery is tried once, out of turn. `resume` ends the wait for a retry, and starts the schedule anew. */
export type DeliveryWish =
  | { readonly kind: "test" | "resume" }
  | {
      readonly kind: "redeliver";
      readonly revision: number;
      readonly eventId?: string /** By id, on a project. */;
      readonly model?: string;
    };

export type DeliveryRequest = DeliveryWish & { readonly id: string; readonly subscription: string };

/** An entry of the delivery stream. A stored format: see docs/internals/storage.md. */
export type DeliveryRecord =
  | { readonly kind: "claim"; readonly holder: string | null }
  | { readonly kind: "request"; readonly request: DeliveryRequest }
  | { readonly kind: "checkpoint"; readonly revisions: Record<string, number>; readonly pending: string[] };
export const DELIVERY_KINDS: readonly DeliveryRecord["kind"][] = ["claim", "request", "checkpoint"];

/** The stream's snapshot. A stored format. */
export interface DeliveryState {
  /** The last entry that is applied. */
  position: number;
  /** The process that delivers. */
  holder: string | null;
  /** By subscription id, or by `laneKey`. */
  progress: Record<string, DeliveryProgress>;
  /** Those that are not carried out yet, oldest first. */
  requests: DeliveryRequest[];
}

export const KEPT_ATTEMPTS = 50;
const VERSION = 1;

export const PROJECT_LANE = "project";

/**
 * A subscription on a project follows several streams, each in a lane with its own progress: the control stream under
 * the subscription's id, the project's own, and each model's since the position at which it `arrived`.
 */
export const laneKey = (subscription: string, lane: string, arrived = 0): string =>
  `${subscription}/${lane}/${arrived}`;

export const BRANCH_STEPS_LANE = "steps";

/** `lane` is a branch's id or BRANCH_STEPS_LANE, and `since` the position at which the subscription asked for them. */
export const branchLaneKey = (subscription: string, lane: string, since: number): string =>
  `${laneKey(subscription, lane, since)}/branches`;

export function laneOf(key: string): { subscription: string; lane?: string; ofBranches: boolean } {
  const [subscription, lane, , mark] = key.split("/");
  return { subscription, lane, ofBranches: mark !== undefined };
}

export function progressAt(revision: number): DeliveryProgress {
  return { revision, sent: [], failures: 0, nextAttempt: null, attempts: [] };
}

/** When there are too many, a success goes before a failure, which is what someone will come looking for. */
export function keepAttempt({ attempts }: DeliveryProgress, attempt: DeliveryAttempt): void {
  if (attempts.unshift(attempt) <= KEPT_ATTEMPTS) return;
  const routine = attempts.findLastIndex(({ ok, cause }) => ok && cause === "log");
  attempts.splice(routine >= KEPT_ATTEMPTS / 2 ? routine : -1, 1);
}

export function checkpointOf({ progress, requests }: DeliveryState): DeliveryRecord {
  const revisions = Object.fromEntries(Object.entries(progress).map(([id, { revision }]) => [id, revision]));
  return { kind: "checkpoint", revisions, pending: requests.map(({ id }) => id) };
}

export function applyDeliveryRecord(state: DeliveryState, record: DeliveryRecord): void {
  state.position++;
  if (record.kind === "claim") state.holder = record.holder;
  else if (record.kind === "request") state.requests.push(record.request);
  else {
    state.requests = state.requests.filter(({ id }) => record.pending.includes(id));
    for (const [id, revision] of Object.entries(record.revisions)) {
      state.progress[id] ??= progressAt(revision);
      state.progress[id].revision = Math.max(state.progress[id].revision, revision);
    }
  }
}

export function encodeDelivery(value: DeliveryRecord | DeliveryState): Buffer {
  return Buffer.from(`${JSON.stringify({ version: VERSION, ...value })}\n`);
}

export function decodeDelivery<T extends DeliveryRecord | DeliveryState>(data: Uint8Array): T {
  let value: T & { version: number };
  try {
    value = { ...JSON.parse(Buffer.from(data).toString()) };
  } catch {
    throw problemError("damaged", say("deliveriesUnreadable"));
  }
  if (value.version === VERSION) return value;
  throw problemError("damaged", say("deliveriesNewer", { version: value.version }));
}

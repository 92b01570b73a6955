import type { Log } from "#log";
import { type AuditEvent, type AuditList, type AuditQuery, didYouMean } from "#protocol";
import type { ControlRecord, ModelEntry, Subscription, TokenEntry } from "../catalog/control-record.ts";
import { unseal } from "../chain/entry.ts";
import { LOG_START, LogReader } from "../chain/log-reading.ts";
import type { ServiceStore } from "../store.ts";
import { AUDIT_KINDS, AUDIT_STREAM, type AuditRecord } from "./audit.ts";

const ENTRIES_PER_READ = 256;
/** A page ends early after looking at so many, however few of them matched. */
const MOST_LOOKED_AT = 20_000;

type Stored = Omit<AuditEvent, "model">;

/**
 * The acts of the control stream and the records of the audit stream, merged by time. A cursor holds the number of
 * the last one taken from each.
 */
export async function readAudit(
  store: ServiceStore,
  query: AuditQuery,
  size: number,
  modelId?: string,
): Promise<AuditList> {
  const { log } = store.environment;
  await store.audit.flush();
  const control = new ControlActs();
  for await (const { records } of new LogReader(log).control(LOG_START)) for (const each of records) control.add(each);
  const last = (await log.streams()).includes(AUDIT_STREAM) ? await log.last(AUDIT_STREAM) : 0;

  const step = query.order === "newest" ? -1 : 1;
  const start = step > 0 ? [0, 0] : [control.acts.length + 1, last + 1];
  let [acts, records] = query.after?.split("-").map(Number) ?? start;
  const window = new Map<number, Stored>();
  const events: AuditEvent[] = [];
  const users = new Set<string>();
  for (let looked = 0; ; looked++) {
    const position = records + step;
    if (position >= 1 && position <= last && !window.has(position)) {
      await fill(window, log, position, Math.max(1, Math.min(last, position + step * ENTRIES_PER_READ)));
    }
    const act: Stored | undefined = control.acts[acts + step - 1];
    const record = window.get(position);
    const event = act && (!record || act.time <= record.time === step > 0) ? act : record;
    if (!event) return { events, ...(query.after === undefined && warningOf(query, users)) };
    if (event.user !== null && (modelId ?? event.modelId) === event.modelId) users.add(event.user.normalize());
    const wanted = matches(event, query, modelId);
    if (looked === MOST_LOOKED_AT || (wanted && events.length === size)) return { events, next: `${acts}-${records}` };
    if (event === act) acts += step;
    else records += step;
    if (wanted) events.push({ ...event, model: control.models.get(event.modelId ?? "")?.name ?? null });
  }
}

/** `users` are those of the whole record. */
function warningOf({ user }: AuditQuery, users: ReadonlySet<string>): Pick<AuditList, "warning"> {
  if (user === undefined || users.has(user.normalize())) return {};
  return { warning: `No event of this record is by ${JSON.stringify(user)}.${didYouMean(user, users)}` };
}

async function fill(window: Map<number, Stored>, log: Log, from: number, to: number): Promise<void> {
  window.clear();
  let hash: string | undefined;
  for await (const entry of log.read(AUDIT_STREAM, Math.min(from, to), Math.max(from, to))) {
    const [link] = unseal<AuditRecord & { version: number; previous: string }>(entry, AUDIT_KINDS, hash);
    const { kind: _kind, version: _version, previous: _previous, ...event } = link.record;
    window.set(entry.position, event);
    hash = link.hash;
  }
}

function matches(event: Stored, query: AuditQuery, modelId: string | undefined): boolean {
  const { user, outcome = event.outcome, fromTime = -Infinity, toTime = Infinity } = query;
  const time = Date.parse(event.time);
  if (user !== undefined && user.normalize() !== event.user?.normalize()) return false;
  return (
    (modelId ?? event.modelId) === event.modelId && outcome === event.outcome && time >= fromTime && time <= toTime
  );
}

/** The control stream in words. It holds no secret and no hash of one. */
class ControlActs {
  readonly acts: Stored[] = [];
  /** Deleted ones too. */
  readonly models = new Map<string, ModelEntry>();
  private readonly tokens = new Map<string, TokenEntry>();
  private readonly webhooks = new Map<string, Subscription>();

  add(record: ControlRecord): void {
    const tell = (modelId: string | null | undefined, detail: string): void => {
      const { time, by: user, kind: act } = record;
      this.acts.push({ time, user, act, outcome: "done", modelId: modelId ?? null, detail });
    };
    if (record.kind === "model-created" || record.kind === "model-updated") {
      const { model } = record;
      const old = this.models.get(model.id);
      this.models.set(model.id, model);
      tell(model.id, old ? differences(old, model) : `Imported ${JSON.stringify(model.name)} (${model.schema}).`);
    } else if (record.kind === "model-deleted") {
      tell(record.id, `Deleted ${JSON.stringify(this.models.get(record.id)?.name)} and its history.`);
    } else if (record.kind === "project-created") {
      tell(null, `Started the records of the project ${JSON.stringify(record.project.name)}.`);
    } else if (record.kind === "token-created") {
      const { token } = record;
      this.tokens.set(token.id, token);
      tell(token.model, `Made the ${token.role} token ${token.id} for ${token.user}.`);
    } else if (record.kind === "token-revoked") {
      const token = this.tokens.get(record.id);
      tell(token?.model, `Revoked the ${token?.role} token ${record.id} of ${token?.user}.`);
    } else if (record.kind === "webhook-created" || record.kind === "webhook-updated") {
      const { webhook } = record;
      tell(webhook.model, webhookChange(this.webhooks.get(webhook.id), webhook));
      this.webhooks.set(webhook.id, webhook);
    } else if (record.kind === "webhook-rotated") {
      const detail = `Gave the webhook ${record.id} a new secret. Earlier ones end by ${record.overlapUntil}.`;
      tell(this.webhooks.get(record.id)?.model, detail);
    } else if (record.kind === "webhook-deleted") {
      tell(this.webhooks.get(record.id)?.model, `Deleted the webhook ${record.id}.`);
    }
  }
}

/** Of an address only the origin is told, since its path or query is often a secret too. */
function webhookChange(old: Subscription | undefined, now: Subscription): string {
  const { origin } = new URL(now.url);
  if (!old) return `Made the webhook ${now.id} to ${origin}.`;
  const told = [
    old.url !== now.url && `its address, now at ${origin}`,
    JSON.stringify(old.filter) !== JSON.stringify(now.filter) && "its filter",
    old.description !== now.description && "its description",
    old.paused !== now.paused && (now.paused ? "paused" : "resumed"),
    now.halted && !old.halted && `the receiver is ${now.halted}`,
  ];
  return `Changed the webhook ${now.id}: ${told.filter(Boolean).join("; ") || "nothing"}.`;
}

function differences(old: ModelEntry, now: ModelEntry): string {
  const told = (["name", "project", "archived"] as const)
    .filter((field) => old[field] !== now[field])
    .map((field) => `Changed ${field} from ${JSON.stringify(old[field])} to ${JSON.stringify(now[field])}.`);
  return told.join(" ") || "Changed nothing.";
}

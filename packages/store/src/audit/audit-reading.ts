import type { Log } from "#log";
import { type AuditEvent, type AuditList, type AuditQuery, didYouMean } from "#protocol";
import { tellBranchStep } from "../activity/telling.ts";
import { isBranchStep, ListedBranches } from "../catalog/branch-records.ts";
import type { ControlRecord, ModelEntry, Subscription, TokenEntry } from "../catalog/control-record.ts";
import { isSameProject } from "../catalog/same-project.ts";
import { unseal } from "../chain/entry.ts";
import { LOG_START, LogReader } from "../chain/log-reading.ts";
import type { ServiceStore } from "../store.ts";
import { AUDIT_KINDS, AUDIT_STREAM, type AuditRecord } from "./audit.ts";
import { ModelPlaces } from "./model-places.ts";
import { wordsOf } from "./record-words.ts";

const ENTRIES_PER_READ = 256;
/** A page ends early after looking at so many, however few of them matched. */
const MOST_LOOKED_AT = 20_000;

type Stored = Omit<AuditEvent, "model"> & {
  readonly project?: string;
  /** A move between projects, which each of them is told without the other's name. */
  readonly move?: { readonly from: string | null; readonly to: string | null };
};

/** Of a model, a project's readers get only what happened while it was in their project. */
export interface AuditScope {
  readonly modelId?: string;
  readonly project?: string;
}

/**
 * The acts of the control stream and the records of the audit stream, merged by time. A cursor holds the number of
 * the last one taken from each.
 */
export async function readAudit(
  store: ServiceStore,
  query: AuditQuery,
  size: number,
  scope: AuditScope = {},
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
    const shown = shownIn(scope, event, control.models);
    if (shown?.user) users.add(shown.user.normalize());
    const wanted = shown && matches(shown, query);
    if (looked === MOST_LOOKED_AT || (wanted && events.length === size)) return { events, next: `${acts}-${records}` };
    if (event === act) acts += step;
    else records += step;
    if (wanted) events.push(shown);
  }
}

function shownIn({ modelId, project }: AuditScope, stored: Stored, models: ModelPlaces): AuditEvent | undefined {
  const { project: own, move, ...event } = stored;
  if ((modelId ?? event.modelId) !== event.modelId) return undefined;
  const model = models.latest(event.modelId, project)?.name ?? null;
  if (project === undefined) return { ...event, model };
  if (!move) {
    const place = own ?? models.projectAt(event.modelId, event.time);
    return isSameProject(place, project) ? { ...event, model } : undefined;
  }
  if (isSameProject(move.to, project)) return { ...event, model, detail: "Brought the model into the project." };
  if (isSameProject(move.from, project)) return { ...event, model, detail: "Took the model out of the project." };
  return undefined;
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

function matches(event: AuditEvent, query: AuditQuery): boolean {
  const { user, outcome = event.outcome, fromTime = -Infinity, toTime = Infinity } = query;
  const time = Date.parse(event.time);
  if (user !== undefined && user.normalize() !== event.user?.normalize()) return false;
  return outcome === event.outcome && time >= fromTime && time <= toTime;
}

/** The control stream in words. It holds no secret and no hash of one. */
class ControlActs {
  readonly acts: Stored[] = [];
  readonly models = new ModelPlaces();
  private readonly branches = new ListedBranches();
  private readonly tokens = new Map<string, TokenEntry>();
  private readonly webhooks = new Map<string, Subscription>();

  add(record: ControlRecord): void {
    const tell = (
      modelId: string | null | undefined,
      detail: string,
      place?: Pick<Stored, "project" | "move">,
    ): void => {
      const { time, by: user, kind: act } = record;
      this.acts.push({ time, user, act, outcome: "done", modelId: modelId ?? null, detail, ...place });
    };
    const tellOfWebhook = (webhook: Subscription | undefined, detail: string): void =>
      tell(webhook?.model, detail, { project: webhook?.project });
    const words = wordsOf(record);
    if (words) tell(null, words.detail, { project: words.project });
    else if (record.kind === "model-created" || record.kind === "model-updated") {
      const { model } = record;
      const old = this.models.latest(model.id);
      this.models.add(record.time, model);
      const hasMoved = old && old.project !== model.project && !isSameProject(old.project, model.project);
      tell(model.id, old ? differences(old, model) : `Imported ${JSON.stringify(model.name)} (${model.schema}).`, {
        move: hasMoved ? { from: old.project, to: model.project } : undefined,
      });
    } else if (record.kind === "model-deleted") {
      tell(record.id, `Deleted ${JSON.stringify(this.models.latest(record.id)?.name)} and its history.`);
    } else if (isBranchStep(record)) {
      const branch = this.branches.take(record);
      const model = this.models.latest(branch?.model);
      if (branch && model) tell(model.id, tellBranchStep(record, branch.name, model.name).detail);
    } else if (record.kind === "token-created") {
      const { token } = record;
      this.tokens.set(token.id, token);
      tell(token.model, `Made the ${token.role} token ${token.id} for ${token.user}.`);
    } else if (record.kind === "token-revoked") {
      const token = this.tokens.get(record.id);
      tell(token?.model, `Revoked the ${token?.role} token ${record.id} of ${token?.user}.`);
    } else if (record.kind === "webhook-created" || record.kind === "webhook-updated") {
      const { webhook } = record;
      tellOfWebhook(webhook, webhookChange(this.webhooks.get(webhook.id), webhook));
      this.webhooks.set(webhook.id, webhook);
    } else if (record.kind === "webhook-rotated") {
      const detail = `Gave the webhook ${record.id} a new secret. Earlier ones end by ${record.overlapUntil}.`;
      tellOfWebhook(this.webhooks.get(record.id), detail);
    } else if (record.kind === "webhook-deleted") {
      tellOfWebhook(this.webhooks.get(record.id), `Deleted the webhook ${record.id}.`);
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

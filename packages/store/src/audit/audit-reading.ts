import type { Log } from "#log";
import { say } from "#messages/activity";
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
  if (isSameProject(move.to, project)) return { ...event, model, detail: say("broughtIn") };
  if (isSameProject(move.from, project)) return { ...event, model, detail: say("tookOut") };
  return undefined;
}

/** `users` are those of the whole record. */
function warningOf({ user }: AuditQuery, users: ReadonlySet<string>): Pick<AuditList, "warning"> {
  if (user === undefined || users.has(user.normalize())) return {};
  return { warning: say("noEventBy", { user: JSON.stringify(user), Hint: didYouMean(user, users) }) };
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
      tell(
        model.id,
        old ? differences(old, model) : say("imported", { name: JSON.stringify(model.name), schema: model.schema }),
        {
          move: hasMoved ? { from: old.project, to: model.project } : undefined,
        },
      );
    } else if (record.kind === "model-deleted") {
      tell(record.id, say("deletedModel", { name: JSON.stringify(this.models.latest(record.id)?.name) }));
    } else if (isBranchStep(record)) {
      const branch = this.branches.take(record);
      const model = this.models.latest(branch?.model);
      if (branch && model) tell(model.id, tellBranchStep(record, branch.name, model.name).detail);
    } else if (record.kind === "token-created") {
      const { token } = record;
      this.tokens.set(token.id, token);
      tell(token.model, say("madeToken", { role: token.role, id: token.id, user: token.user }));
    } else if (record.kind === "token-revoked") {
      const token = this.tokens.get(record.id);
      tell(token?.model, say("revokedToken", { role: token?.role, id: record.id, user: token?.user }));
    } else if (record.kind === "webhook-created" || record.kind === "webhook-updated") {
      const { webhook } = record;
      tellOfWebhook(webhook, webhookChange(this.webhooks.get(webhook.id), webhook));
      this.webhooks.set(webhook.id, webhook);
    } else if (record.kind === "webhook-rotated") {
      const detail = say("newSecret", { id: record.id, overlapUntil: record.overlapUntil });
      tellOfWebhook(this.webhooks.get(record.id), detail);
    } else if (record.kind === "webhook-deleted") {
      tellOfWebhook(this.webhooks.get(record.id), say("deletedWebhook", { id: record.id }));
    }
  }
}

/** Of an address only the origin is told, since its path or query is often a secret too. */
function webhookChange(old: Subscription | undefined, now: Subscription): string {
  const { origin } = new URL(now.url);
  if (!old) return say("madeWebhook", { id: now.id, origin });
  const told = [
    old.url !== now.url && say("itsAddress", { origin }),
    JSON.stringify(old.filter) !== JSON.stringify(now.filter) && say("itsFilter"),
    old.description !== now.description && say("itsDescription"),
    old.paused !== now.paused && say("paused", { paused: now.paused }),
    now.halted && !old.halted && say("receiverHalted", { halted: now.halted }),
  ];
  return say("changedWebhook", { id: now.id, Changes: told.filter(Boolean).join("; ") || say("nothing") });
}

function differences(old: ModelEntry, now: ModelEntry): string {
  const told = (["name", "project", "archived"] as const)
    .filter((field) => old[field] !== now[field])
    .map((field) => say("changedField", { field, old: JSON.stringify(old[field]), now: JSON.stringify(now[field]) }));
  return told.join(" ") || say("changedNothing");
}

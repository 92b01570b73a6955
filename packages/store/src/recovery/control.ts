import {
  type Act,
  CONTROL_STREAM,
  type ControlRecord,
  type ModelEntry,
  type Subscription,
} from "../catalog/control-record.ts";
import { nameKey } from "../catalog/names.ts";
import type { Environment } from "../environment.ts";
import { modelIdsOf, type Orphan, orphanOf, type Standing } from "../exchange/orphans.ts";
import { loadImport } from "../models/checkpoint.ts";
import { continueWith, ignoreDamage, remainsOf } from "./remains.ts";
import type { RecoveryStep } from "./step.ts";

/** What the surviving records of the control stream add up to. */
class Survivors {
  readonly models = new Map<string, ModelEntry>();
  readonly tokens = new Set<string>();
  readonly webhooks = new Map<string, Subscription>();
  readonly standings = new Map<string, Standing>();
  hasPasswordsOrLinks = false;

  /** False for a record that means nothing without one that was lost. */
  take(record: ControlRecord): boolean {
    switch (record.kind) {
      case "import-begun":
        this.standings.set(record.id, "begun");
        return true;
      case "import-abandoned":
      case "model-deleted":
        this.standings.set(record.id, "discarded");
        this.models.delete(record.id);
        for (const { id, model } of this.webhooks.values()) if (model === record.id) this.webhooks.delete(id);
        return true;
      case "model-created":
      case "model-updated":
        this.standings.set(record.model.id, "listed");
        // Last in the map is then the last to have taken its name.
        this.models.delete(record.model.id);
        this.models.set(record.model.id, record.model);
        return true;
      case "password-set":
      case "invitation-sent":
        this.hasPasswordsOrLinks = true;
        return true;
      case "token-created":
        this.tokens.add(record.token.id);
        return true;
      case "token-revoked":
        return this.tokens.delete(record.id);
      case "webhook-created":
      case "webhook-updated":
        if (record.kind === "webhook-updated" && !this.webhooks.has(record.webhook.id)) return false;
        this.webhooks.set(record.webhook.id, record.webhook);
        return true;
      case "webhook-rotated":
        return this.webhooks.has(record.id);
      case "webhook-deleted":
        return this.webhooks.delete(record.id);
      default:
        return true;
    }
  }
}

/**
 * Joins the records that are left, and lists every model that has a stream. A lost record may have revoked any token
 * or deleted any webhook, changed any password or used any link. So after a loss no token, password or link stays valid,
 * and no webhook goes on.
 */
export async function recoverControl(environment: Environment, acceptLoss: boolean): Promise<RecoveryStep[]> {
  const { log, clock } = environment;
  const survivors = new Survivors();
  const remains = await remainsOf<ControlRecord>(log, CONTROL_STREAM, (links) => {
    for (const { record } of links) survivors.take(record);
  });
  const later = remains.later.map(({ links }) => links.map(({ record }) => record).filter((r) => survivors.take(r)));
  const orphans: Orphan[] = [];
  for (const id of modelIdsOf(await log.streams())) {
    const orphan = await orphanOf(log, id, survivors.standings.get(id) ?? "unknown");
    if (orphan) orphans.push(orphan);
  }

  const steps: RecoveryStep[] = [];
  const acts: Act[] = [];
  if (!remains.whole || orphans.some(({ provesLoss }) => provesLoss)) {
    const cost = `all tokens (${survivors.tokens.size}) and pauses all webhooks (${survivors.webhooks.size})`;
    const voided = survivors.hasPasswordsOrLinks
      ? " It voids all passwords and invitations: people need reset links."
      : "";
    const detail = `The list of models and tokens has lost records, perhaps a revocation. Going on revokes ${cost}.${voided}`;
    if (!acceptLoss) return [{ outcome: "refused", detail }];
    steps.push({
      outcome: "cut",
      detail: `${detail} The next start prints a new admin token. Check the members of each project, since a removal may be lost too.`,
    });
    for (const id of survivors.tokens) acts.push({ kind: "token-revoked", id });
    if (voided) acts.push({ kind: "passwords-voided" });
    for (const webhook of survivors.webhooks.values()) {
      acts.push({ kind: "webhook-updated", webhook: { ...webhook, paused: true } });
    }
  } else if (remains.refused)
    steps.push({ outcome: "mended", detail: "The list of models and tokens is whole again." });

  const holders = new Map([...survivors.models.values()].map((model) => [nameKey(model.name), model]));
  for (const model of survivors.models.values()) {
    const holder = holders.get(nameKey(model.name));
    if (!holder || holder === model) continue;
    const name = recoveredName(model.id);
    // The second gives the name back to its holder, since a rename frees it.
    acts.push({ kind: "model-updated", model: { ...model, name } }, { kind: "model-updated", model: holder });
    steps.push({ outcome: "mended", model: name, detail: `Its last known name is taken: ${model.name}.` });
  }
  for (const { id } of orphans) {
    const first = await loadImport(log, id).catch(ignoreDamage);
    const [schema, created] = [first?.imported.schema.name ?? "", first?.record.time ?? clock().toISOString()];
    const name = recoveredName(id);
    acts.push({ kind: "model-created", model: { id, name, project: null, archived: false, schema, created } });
    steps.push({ outcome: "mended", model: name, detail: "It was not listed, and now is. Rename it, or delete it." });
  }
  if (steps.length === 0) return steps;
  const time = clock().toISOString();
  await continueWith(log, CONTROL_STREAM, remains, [...later, acts.map((act) => ({ ...act, time, by: null }))]);
  return steps;
}

const recoveredName = (id: string): string => `recovered-${id}`;

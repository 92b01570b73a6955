import { say } from "#messages/recovery";
import { type BranchStep, isBranchStep, ListedBranches } from "../catalog/branch-records.ts";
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
  readonly branches = new ListedBranches();
  /** About branches whose listing was lost. */
  readonly straySteps: BranchStep[] = [];
  hasPasswordsOrLinks = false;

  /** False for a record that means nothing without one that was lost. */
  take(record: ControlRecord): boolean {
    if (isBranchStep(record)) {
      const branch = this.branches.take(record);
      if (branch) this.standings.set(branch.id, "listed");
      else this.straySteps.push(record);
      return branch !== undefined;
    }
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
 * Joins the records that are left, and lists every model and branch that has a stream. A lost record may have revoked any token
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
    const orphan = await orphanOf(log, id, (each) => survivors.standings.get(each) ?? "unknown");
    // While no record is lost, a fork without commits was never acknowledged, and the next start sweeps it.
    if (orphan && (!orphan.fork || orphan.provesLoss || !remains.whole)) orphans.push(orphan);
  }

  const steps: RecoveryStep[] = [];
  const acts: Act[] = [];
  if (!remains.whole || orphans.some(({ provesLoss }) => provesLoss)) {
    const cost = say("tokensAndWebhooks", { n: survivors.tokens.size, webhooks: survivors.webhooks.size });
    const voided = survivors.hasPasswordsOrLinks ? say("voidsPasswords") : "";
    const detail = say("catalogLost", { Cost: cost, Voided: voided });
    if (!acceptLoss) return [{ outcome: "refused", detail }];
    steps.push({
      outcome: "cut",
      detail: say("newAdminToken", { Detail: detail }),
    });
    for (const id of survivors.tokens) acts.push({ kind: "token-revoked", id });
    if (voided) acts.push({ kind: "passwords-voided" });
    for (const webhook of survivors.webhooks.values()) {
      acts.push({ kind: "webhook-updated", webhook: { ...webhook, paused: true } });
    }
  } else if (remains.refused) steps.push({ outcome: "mended", detail: say("catalogWhole") });

  const holders = new Map([...survivors.models.values()].map((model) => [nameKey(model.name), model]));
  for (const model of survivors.models.values()) {
    const holder = holders.get(nameKey(model.name));
    if (!holder || holder === model) continue;
    const name = recoveredName(model.id);
    // The second gives the name back to its holder, since a rename frees it.
    acts.push({ kind: "model-updated", model: { ...model, name } }, { kind: "model-updated", model: holder });
    steps.push({ outcome: "mended", model: name, detail: say("nameTaken", { name: model.name }) });
  }
  for (const { id } of orphans.filter(({ fork }) => !fork)) {
    const first = await loadImport(log, id).catch(ignoreDamage);
    const [schema, created] = [first?.imported.schema.name ?? "", first?.record.time ?? clock().toISOString()];
    const name = recoveredName(id);
    acts.push({ kind: "model-created", model: { id, name, project: null, archived: false, schema, created } });
    steps.push({ outcome: "mended", model: name, detail: say("nowListed") });
  }
  const strays: BranchStep[] = [];
  for (const fork of orphans.flatMap((orphan) => orphan.fork ?? [])) {
    const { id, model, revision: from, user: by, time: created } = fork;
    const isTaken = survivors.branches.of(model).some((other) => nameKey(other.name) === nameKey(fork.name));
    const branch = { id, model, name: isTaken ? recoveredName(id) : fork.name, from, by, created };
    survivors.branches.take({ kind: "branch-created", branch, time: created, by });
    acts.push({ kind: "branch-created", branch });
    strays.push(...survivors.straySteps.filter((step) => "id" in step && step.id === id));
    const detail = say("branchNowListed", { name: JSON.stringify(branch.name) });
    steps.push({ outcome: "mended", model: survivors.models.get(model)?.name ?? recoveredName(model), detail });
  }
  if (steps.length === 0) return steps;
  const time = clock().toISOString();
  const mending = acts.map((act) => ({ ...act, time, by: null }));
  await continueWith<ControlRecord>(log, CONTROL_STREAM, remains, [...later, mending, strays]);
  return steps;
}

const recoveredName = (id: string): string => `recovered-${id}`;

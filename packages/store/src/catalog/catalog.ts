import { randomBytes } from "node:crypto";
import { type ProblemError, problemError } from "#protocol";
import { backOff, Chain, START } from "../chain/chain.ts";
import { type SealedRecord, seal, sha256 } from "../chain/entry.ts";
import { type Environment, newId } from "../environment.ts";
import type { Standing } from "../exchange/orphans.ts";
import { Listeners } from "../listeners.ts";
import {
  type Act,
  CONTROL_KINDS,
  CONTROL_STREAM,
  type ControlRecord,
  type ModelEntry,
  type TokenEntry,
} from "./control-record.ts";
import { KeptFiles } from "./kept-files.ts";
import { checkName, nameKey } from "./names.ts";
import { Subscriptions } from "./subscriptions.ts";

/** Deleting a model also tells of each token that was bound to it, as revoked. */
export type CatalogEvent =
  | { readonly kind: "model-created" | "model-updated" | "model-deleted"; readonly model: ModelEntry }
  | { readonly kind: "token-revoked"; readonly token: TokenEntry };

export type ModelPatch = Partial<Pick<ModelEntry, "name" | "project" | "archived">>;
/** `model` is a model's id. */
export type TokenGrant = Omit<TokenEntry, "id" | "created">;

export function noSuchModel(name: string): ProblemError {
  return problemError("not-found", `There is no model named ${JSON.stringify(name)}.`);
}

/**
 * The models and tokens, from the control stream. Look-ups answer from memory, which follows the log; after
 * `refresh()` they see all that any node acknowledged before it. `by` is the user who acts, for the record.
 */
export class Catalog {
  readonly keptFiles = new KeptFiles();
  readonly webhooks: Subscriptions;
  private readonly chain: Chain<ControlRecord>;
  private readonly listeners: Listeners<CatalogEvent>;
  private readonly unfollow: () => void;
  private readonly models = new Map<string, ModelEntry>();
  private readonly modelsByName = new Map<string, ModelEntry>();
  private readonly tokensByHash = new Map<string, TokenEntry>();
  private readonly hashesByToken = new Map<string, string>();
  private readonly begun = new Map<string, Date>();
  private readonly gone = new Set<string>();

  constructor(private readonly environment: Environment) {
    this.listeners = new Listeners(environment.logger);
    this.webhooks = new Subscriptions(environment, this);
    this.chain = new Chain<ControlRecord>(environment.log, CONTROL_STREAM, CONTROL_KINDS, START, (links) => {
      for (const { record } of links) this.apply(record);
    });
    this.unfollow = this.chain.follow((err) => environment.logger?.error({ err }, "cannot follow the control stream"));
  }

  refresh(): Promise<void> {
    return this.chain.catchUp();
  }

  /** Of the control stream's last entry that was applied. */
  get position(): number {
    return this.chain.head.position;
  }

  subscribe(listener: (event: CatalogEvent) => void): () => void {
    return this.listeners.add(listener);
  }

  /** By name, in code unit order. */
  listModels(): ModelEntry[] {
    return [...this.models.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  findModel(name: string): ModelEntry | undefined {
    return this.modelsByName.get(nameKey(name));
  }

  findModelById(id: string): ModelEntry | undefined {
    return this.models.get(id);
  }

  /** A `project` of null takes the model out of its project. */
  async updateModel(name: string, patch: ModelPatch, by?: string): Promise<ModelEntry> {
    if (patch.name !== undefined) checkName("model", patch.name);
    if (typeof patch.project === "string") checkName("project", patch.project);
    const { model } = await this.record(by, () => {
      const old = this.requireModel(name);
      const { name: newName = old.name, project = old.project, archived = old.archived } = patch;
      this.checkFree(newName, old.id);
      return { kind: "model-updated", model: { ...old, name: newName, project, archived } };
    });
    return model;
  }

  /** Oldest first, without the revoked ones. */
  listTokens(): TokenEntry[] {
    return [...this.tokensByHash.values()];
  }

  findToken(secret: string): TokenEntry | undefined {
    return this.tokensByHash.get(sha256(secret));
  }

  findTokenById(id: string): TokenEntry | undefined {
    return this.tokensByHash.get(this.hashesByToken.get(id) ?? "");
  }

  /** `token` is the secret, which is not stored. It never comes from the `random` option, which may be seeded. */
  async createToken(grant: TokenGrant, by?: string): Promise<TokenEntry & { readonly token: string }> {
    const { user, role, organization, model } = grant;
    const secret = `ifcsync_${randomBytes(32).toString("base64url")}`;
    const { token } = await this.record(by, (created) => {
      if (model !== undefined && !this.models.has(model)) throw problemError("not-found", "The model does not exist.");
      const entry = { id: newId(this.environment), user, role, organization, model, created };
      return { kind: "token-created", token: entry, secretHash: sha256(secret) };
    });
    return { ...token, token: secret };
  }

  async revokeToken(id: string, by?: string): Promise<void> {
    await this.record(by, () => {
      if (!this.hashesByToken.has(id)) throw problemError("not-found", `There is no token ${JSON.stringify(id)}.`);
      return { kind: "token-revoked", id };
    });
  }

  // The rest is for Store, which keeps the models' streams in step with the catalog.

  requireModel(name: string): ModelEntry {
    const model = this.findModel(name);
    if (!model) throw noSuchModel(name);
    return model;
  }

  checkFree(name: string, exceptId?: string): void {
    const holder = this.findModel(name);
    if (holder && holder.id !== exceptId) throw problemError("exists", `A model named ${JSON.stringify(name)} exists.`);
  }

  /** By model id, when each began. */
  get unfinishedImports(): ReadonlyMap<string, Date> {
    return this.begun;
  }

  /** The ids of deleted models and abandoned imports. */
  get discarded(): ReadonlySet<string> {
    return this.gone;
  }

  standingOf(id: string): Standing {
    if (this.models.has(id)) return "listed";
    if (this.gone.has(id)) return "discarded";
    return this.begun.has(id) ? "begun" : "unknown";
  }

  /** Stores what `decide` returns, if anything. It runs on the newest state, and again after a lost race. */
  async record<const A extends Act | undefined>(by: string | undefined, decide: (time: string) => A): Promise<A> {
    const [act] = await this.recordAll(by, (time) => [decide(time)]);
    return act;
  }

  /** As one entry, so that all land or none. */
  recordAll<A extends Act | undefined>(by: string | undefined, decide: (time: string) => A[]): Promise<A[]> {
    return this.chain.inTurn(async () => {
      await this.chain.pull();
      for (let races = 1; ; races++) {
        const time = this.environment.clock().toISOString();
        const acts = decide(time);
        const links: SealedRecord<ControlRecord>[] = [];
        for (const act of acts) {
          const previous = links.at(-1)?.hash ?? this.chain.head.hash;
          if (act) links.push(seal<ControlRecord>({ ...act, time, by: by ?? null }, previous));
        }
        if (links.length === 0 || (await this.chain.append(links))) return acts;
        await backOff(races);
      }
    });
  }

  doubt(): void {
    this.chain.doubt();
  }

  async close(): Promise<void> {
    this.unfollow();
    await this.chain.inTurn(async () => undefined);
  }

  private apply(record: ControlRecord): void {
    this.keptFiles.apply(record);
    this.webhooks.apply(record);
    switch (record.kind) {
      case "import-begun":
        this.begun.set(record.id, new Date(record.time));
        break;
      case "import-abandoned":
        this.begun.delete(record.id);
        this.gone.add(record.id);
        break;
      case "model-created":
      case "model-updated":
        this.begun.delete(record.model.id);
        this.dropModel(record.model.id);
        this.models.set(record.model.id, record.model);
        this.modelsByName.set(nameKey(record.model.name), record.model);
        this.listeners.tell({ kind: record.kind, model: record.model });
        break;
      case "model-deleted": {
        const model = this.dropModel(record.id);
        this.gone.add(record.id);
        if (model) this.listeners.tell({ kind: record.kind, model });
        for (const token of this.listTokens()) if (token.model === record.id) this.dropToken(token.id);
        break;
      }
      case "token-created":
        this.tokensByHash.set(record.secretHash, record.token);
        this.hashesByToken.set(record.token.id, record.secretHash);
        break;
      case "token-revoked":
        this.dropToken(record.id);
    }
  }

  private dropModel(id: string): ModelEntry | undefined {
    const model = this.models.get(id);
    this.models.delete(id);
    if (model) this.modelsByName.delete(nameKey(model.name));
    return model;
  }

  private dropToken(id: string): void {
    const token = this.findTokenById(id);
    this.tokensByHash.delete(this.hashesByToken.get(id) ?? "");
    this.hashesByToken.delete(id);
    if (token) this.listeners.tell({ kind: "token-revoked", token });
  }
}

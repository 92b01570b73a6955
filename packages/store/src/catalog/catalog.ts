import { randomBytes } from "node:crypto";
import { say } from "#messages/models";
import { type ProblemError, problemError } from "#protocol";
import { sha256 } from "../chain/entry.ts";
import { ProjectedStream } from "../chain/projected-stream.ts";
import { type Environment, newId } from "../environment.ts";
import type { Standing } from "../exchange/orphans.ts";
import { Listeners } from "../listeners.ts";
import { Accounts } from "./accounts.ts";
import { type BranchEvent, Branches } from "./branches.ts";
import {
  type Act,
  CONTROL_KINDS,
  CONTROL_STREAM,
  type ControlRecord,
  type ModelEntry,
  type TokenEntry,
} from "./control-record.ts";
import { Groups } from "./groups.ts";
import { KeptFiles } from "./kept-files.ts";
import { Members, type RightsEvent } from "./members.ts";
import { type ModelEvent, Models } from "./models.ts";
import { checkName, nameKey } from "./names.ts";
import { ProjectList } from "./project-list.ts";
import { Subscriptions } from "./subscriptions.ts";
import { type TokenEvent, Tokens } from "./tokens.ts";

/** Deleting a model also tells of each token that was bound to it, as revoked. */
export type CatalogEvent = ModelEvent | TokenEvent | RightsEvent | BranchEvent;

export type ModelPatch = Partial<Pick<ModelEntry, "name" | "project" | "archived">>;
/** `model` is a model's id. */
export type TokenGrant = Omit<TokenEntry, "id" | "created" | "lastUsed"> & {
  /** In seconds. With `expires` too, the earlier holds. */
  readonly expiresIn?: number;
};

export const newTokenSecret = (): string => `ifcsync_${randomBytes(32).toString("base64url")}`;

export function noSuchModel(name: string): ProblemError {
  return problemError("not-found", say("noSuchModel", { name: JSON.stringify(name) }));
}

const byName = (a: ModelEntry, b: ModelEntry): number => (a.name < b.name ? -1 : 1);

/**
 * The models and tokens, from the control stream. Look-ups answer from memory, which follows the log; after
 * `refresh()` they see all that any node acknowledged before it. `by` is the user who acts, for the record.
 */
export class Catalog {
  readonly keptFiles = new KeptFiles();
  readonly accounts = new Accounts();
  readonly groups = new Groups();
  readonly projects = new ProjectList();
  readonly members = new Members((event) => this.listeners.tell(event));
  readonly branches = new Branches((event) => this.listeners.tell(event));
  readonly webhooks: Subscriptions;
  private readonly models = new Models((event) => this.listeners.tell(event));
  private readonly tokens = new Tokens((event) => this.listeners.tell(event));
  private readonly listeners: Listeners<CatalogEvent>;
  private readonly stream: ProjectedStream<ControlRecord>;

  constructor(private readonly environment: Environment) {
    this.listeners = new Listeners(environment.logger);
    this.webhooks = new Subscriptions(environment, this);
    const { keptFiles, webhooks, models, tokens, projects, members, accounts, groups, branches } = this;
    const projections = { keptFiles, webhooks, models, tokens, projects, members, accounts, groups, branches };
    this.stream = new ProjectedStream<ControlRecord>(environment, CONTROL_STREAM, CONTROL_KINDS, projections);
  }

  refresh(): Promise<void> {
    return this.stream.refresh();
  }

  /** Of the control stream's last entry that was applied. */
  get position(): number {
    return this.stream.position;
  }

  subscribe(listener: (event: CatalogEvent) => void): () => void {
    return this.listeners.add(listener);
  }

  /** By name, in code unit order. */
  listModels(): ModelEntry[] {
    return [...this.models.byId.values()].sort(byName);
  }

  findModel(name: string): ModelEntry | undefined {
    return this.models.find(name);
  }

  findModelById(id: string): ModelEntry | undefined {
    return this.models.byId.get(id);
  }

  /** Archived ones too, by name. */
  modelsOf(project: string): ModelEntry[] {
    return this.models.of(project).sort(byName);
  }

  /** Without the archived ones, by name. */
  activeModelsOf(project: string): ModelEntry[] {
    return this.modelsOf(project).filter(({ archived }) => !archived);
  }

  /** Those that have a stream, and those that only their models name. In code unit order. */
  projectNames(): string[] {
    const named = [...this.models.byId.values()].flatMap(({ project }) => project ?? []);
    const all = [...named, ...this.projects.list().map(({ name }) => name)];
    return [...new Map(all.map((name) => [nameKey(name), name])).values()].sort();
  }

  hasProject(name: string): boolean {
    return this.projects.find(name) !== undefined || this.models.of(name).length > 0;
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

  /** Oldest first, without the revoked and the expired ones. */
  listTokens(): TokenEntry[] {
    const now = this.environment.clock().toISOString();
    return this.tokens.list().filter(({ expires }) => expires === undefined || expires > now);
  }

  /** It may have expired. */
  findToken(secret: string): TokenEntry | undefined {
    return this.tokens.find(secret);
  }

  findTokenById(id: string): TokenEntry | undefined {
    return this.tokens.findById(id);
  }

  /** `token` is the secret, which is not stored. It never comes from the `random` option, which may be seeded. */
  async createToken(
    grant: TokenGrant,
    by?: string,
    check?: () => void,
  ): Promise<TokenEntry & { readonly token: string }> {
    const secret = newTokenSecret();
    const { token } = await this.record(by, (created) => {
      check?.();
      return this.tokenAct(grant, secret, created);
    });
    return { ...token, token: secret };
  }

  /** For `recordAll`, where a token must land together with other acts. */
  tokenAct(grant: TokenGrant, secret: string, created: string): Extract<Act, { kind: "token-created" }> {
    const { user, role, organization, model, name, session, parent, oauth, expiresIn } = grant;
    if (model !== undefined && !this.findModelById(model)) throw problemError("not-found", say("modelGone"));
    const asked = expiresIn === undefined ? undefined : new Date(Date.parse(created) + expiresIn * 1000).toISOString();
    const [expires] = [asked, grant.expires].sort();
    const id = newId(this.environment);
    const token = { id, user, role, organization, model, created, name, expires, session, parent, oauth };
    return { kind: "token-created", token, secretHash: sha256(secret) };
  }

  async revokeToken(id: string, by?: string): Promise<void> {
    await this.record(by, () => {
      if (!this.findTokenById(id)) throw problemError("not-found", say("noSuchToken", { id: JSON.stringify(id) }));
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
    if (holder && holder.id !== exceptId)
      throw problemError("exists", say("modelExists", { name: JSON.stringify(name) }));
  }

  /** By model id, when each began. */
  get unfinishedImports(): ReadonlyMap<string, Date> {
    return this.models.begun;
  }

  /** The ids of deleted models and abandoned imports. */
  get discarded(): ReadonlySet<string> {
    return this.models.discarded;
  }

  standingOf(id: string): Standing {
    if (this.findModelById(id)) return "listed";
    if (this.discarded.has(id)) return "discarded";
    return this.unfinishedImports.has(id) ? "begun" : "unknown";
  }

  /** Stores what `decide` returns, if anything. It runs on the newest state, and again after a lost race. */
  async record<const A extends Act | undefined>(by: string | undefined, decide: (time: string) => A): Promise<A> {
    const [act] = await this.recordAll(by, (time) => [decide(time)]);
    return act;
  }

  /** As one entry, so that all land or none. */
  async recordAll<A extends Act | undefined>(by: string | undefined, decide: (time: string) => A[]): Promise<A[]> {
    let acts: A[] = [];
    await this.stream.append(() => {
      const time = this.environment.clock().toISOString();
      acts = decide(time);
      return acts.flatMap((act: Act | undefined) => (act ? { ...act, time, by: by ?? null } : []));
    });
    return acts;
  }

  doubt(): void {
    this.stream.doubt();
  }

  close(): Promise<void> {
    return this.stream.close();
  }
}

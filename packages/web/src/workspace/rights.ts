import { batch, signal } from "@preact/signals";
import type { Client, Commit } from "#client";
import {
  type EntityRights,
  type FieldPattern,
  type Grant,
  MAX_RIGHTS_KEYS,
  type ModelRights,
  mayWriteField,
  type RightsList,
  type Writable,
} from "#protocol";
import { api, modelPath } from "../app/api.ts";

/** Between two readings, however fast the commits come, and before another try. */
const REST_MS = 500;

export type FieldName = string | FieldPattern;

export const readRights = (model: string): Promise<ModelRights> => api("GET", `${modelPath(model)}/rights`);

const fieldsOf = (grants: readonly Grant[]): Writable =>
  grants.some(({ fields }) => !fields) ? "all" : grants.flatMap(({ fields = [] }) => fields);

/**
 * What the user may change in one open model. It only decides what is shown as read-only: the server checks each edit.
 * A component that asks it is drawn again when the answer changes.
 */
export class Rights {
  private readonly role = signal("");
  private readonly grants = signal<readonly Grant[]>();
  private readonly removed = signal(false);
  private readonly version = signal(0);
  private readonly known = new Map<string, EntityRights>();
  /** The keys whose answers are up to date, or on their way. */
  private readonly asked = new Set<string>();
  private readonly wanted = new Set<string>();
  private readonly subscriptions: (() => void)[];
  private isReading = false;
  /** Counts the connections, since the server ends one when rights change. */
  private turn = 0;
  private timer?: ReturnType<typeof setTimeout>;

  /** `first` is absent for a token that is not a member's, which the server is then never asked about. */
  constructor(
    private readonly client: Client,
    private readonly model: string,
    private readonly first?: Pick<ModelRights, "write">,
  ) {
    this.role.value = client.role;
    this.grants.value = first?.write;
    this.subscriptions = first
      ? [
          client.on("commit", (commit) => this.outdate(commit)),
          client.on("state", (state, reason) => {
            this.turn++;
            if (state === "online") void this.readAgain(this.turn);
            if (state === "closed" && reason?.code === "forbidden") this.removed.value = true;
          }),
        ]
      : [];
  }

  get isMember(): boolean {
    return this.first !== undefined;
  }

  get isAdmin(): boolean {
    return this.role.value === "admin" && !this.isRemoved;
  }

  /** The user has lost the right to read the model while it was open. */
  get isRemoved(): boolean {
    return this.removed.value;
  }

  get writesSome(): boolean {
    return this.role.value !== "viewer" && !this.isRemoved && this.grants.value?.length !== 0;
  }

  /** Whether some changes need no review, whatever the model's policy asks. */
  get writesDirectly(): boolean {
    return !this.isMember || (this.grants.value?.some(({ direct }) => direct) ?? false);
  }

  /** Whether a member may change less than everything. */
  get isLimited(): boolean {
    const isWhole = this.grants.value?.some(({ where, fields }) => !where && !fields) ?? true;
    return this.isMember && !(this.writesSome && isWhole);
  }

  /** Until the server has answered, and offline, every grant's query counts as matching. */
  writable(key: string): Writable {
    if (!this.isLimited) return this.writesSome ? "all" : "none";
    const answer = this.of(key);
    return this.writesSome ? (answer?.write ?? fieldsOf(this.grants.value ?? [])) : "none";
  }

  mayWrite(keys: readonly string[], field: FieldName): boolean {
    return this.writables(keys).every((write) => mayWriteField(write, field));
  }

  /** What may be written of these entities, each answer once. */
  writables(keys: readonly string[]): Writable[] {
    const all = keys.map((key) => this.writable(key));
    return [...new Map(all.map((write) => [JSON.stringify(write), write])).values()];
  }

  /** Locking takes the same right. */
  mayDelete(keys: readonly string[]): boolean {
    if (!this.isLimited || !this.writesSome) return this.writesSome;
    return keys.map((key) => this.of(key)?.delete ?? this.writable(key) === "all").every(Boolean);
  }

  /** Some of those who may write the field in all these entities. Without a field, those who may write all of them. */
  writers(keys: readonly string[], field: FieldName = "*"): string[] {
    if (!this.isLimited) return [];
    const [first = [], ...rest] = keys
      .filter((key) => !mayWriteField(this.writable(key), field))
      .map((key) => this.of(key)?.others.flatMap(({ user, write }) => (mayWriteField(write, field) ? user : [])) ?? []);
    return first.filter((user) => rest.every((users) => users.includes(user)));
  }

  /** The last answer stands until the next has come. */
  of(key: string): EntityRights | undefined {
    void this.version.value;
    if (!this.asked.has(key)) {
      this.asked.add(key);
      if (this.wanted.size === 0) queueMicrotask(() => this.readWanted());
      this.wanted.add(key);
    }
    return this.known.get(key);
  }

  close(): void {
    this.turn++;
    clearTimeout(this.timer);
    for (const end of this.subscriptions) end();
  }

  private async readAgain(turn: number): Promise<void> {
    const answer = await readRights(this.model).catch(() => undefined);
    if (turn !== this.turn) return;
    if (!answer) setTimeout(() => turn === this.turn && this.readAgain(turn), REST_MS);
    batch(() => {
      this.role.value = this.client.role;
      if (!answer) return;
      if (JSON.stringify(answer.write) !== JSON.stringify(this.grants.peek())) this.known.clear();
      this.grants.value = answer.write;
      this.asked.clear();
      this.announce();
    });
  }

  private async readWanted(): Promise<void> {
    if (this.isReading) return;
    this.isReading = true;
    while (this.wanted.size > 0) {
      const { turn } = this;
      const keys = [...this.wanted].slice(0, MAX_RIGHTS_KEYS);
      for (const key of keys) this.wanted.delete(key);
      if (this.client.state !== "online") continue;
      // One that fails is asked for again after the next commit or connection.
      const answer = await api<RightsList>("POST", `${modelPath(this.model)}/rights`, { body: { keys } }).catch(
        () => undefined,
      );
      if (!answer || turn !== this.turn) continue;
      for (const entity of answer.entities) this.known.set(entity.key, entity);
      this.announce();
    }
    this.isReading = false;
  }

  private outdate({ changes }: Commit): void {
    if (this.asked.size === 0) return;
    // A query can match an entity by its type or its storey, which change without it.
    const hasQuery = this.grants.peek()?.some(({ where }) => where);
    if (!hasQuery) for (const { key } of changes) this.asked.delete(key);
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      if (hasQuery) this.asked.clear();
      this.announce();
    }, REST_MS);
  }

  private announce(): void {
    this.version.value = this.version.peek() + 1;
  }
}

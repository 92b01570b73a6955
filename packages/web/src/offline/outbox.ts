import { computed, signal } from "@preact/signals";
import {
  type Client,
  type ConnectOptions,
  connect,
  type EditError,
  type EditStorage,
  type KeptEdit,
  type PendingAction,
  type Problem,
  type RetryOptions,
} from "#client";
import type { EditDatabase, StoredEdit } from "./edit-database.ts";
import { editsOfEndedBranches } from "./ended-branches.ts";
import { holdSession, whenAbandoned } from "./session-locks.ts";
import { editsOf, groupRows, keyOf, type RefusedRow, subjectOf, type UnsavedEdit } from "./unsaved-edit.ts";

const RETRY_MS = 5000;

/** One tab's pending actions on their way through the browser's database, and those that closed tabs left there. */
export class Outbox implements EditStorage {
  /** The queues of the clients that send what closed tabs left, and of this tab's own. */
  private readonly queues = signal<ReadonlyMap<Client, readonly PendingAction[]>>(new Map());
  readonly actions = computed(() => [...this.queues.value.values()].flat());
  readonly waiting = computed(() => this.actions.value.length);
  private readonly refused = signal<readonly RefusedRow[]>([]);
  readonly unsaved = computed(() => groupRows(this.refused.value));
  /** Names an element, for as long as the model has it. */
  nameOf: (key: string) => string | undefined = () => undefined;
  /** False once the browser has failed to store an edit. */
  readonly durable = signal(true);
  /** Why the client is not online. */
  readonly reason = signal<Problem | undefined>(undefined);
  private readonly pending = new Map<string, StoredEdit>();
  /** The edits that were made in this tab and came back. */
  private readonly refusedHere = new Set<string>();
  /** Tells the other tabs that the unsaved edits have changed, so that none is sent again twice. */
  private readonly otherTabs = new BroadcastChannel("ifcsync-edits");
  private lastUnsent = 0;
  private ownSession = "";
  /** While an edit is made again: the name that its element had. */
  private retried?: string;
  /** This tab's own session, and those that it is sending or waiting for. */
  private readonly sessions = new Set<string>();
  private client?: Client;
  private readonly listening = new AbortController();
  private readonly closed = new Promise((resolve) => this.listening.signal.addEventListener("abort", resolve));
  private nextCollect?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly database: EditDatabase | undefined,
    private readonly options: ConnectOptions,
  ) {
    this.durable.value = database !== undefined;
  }

  async open(): Promise<Client> {
    const client = await connect({ ...this.options, storage: this });
    const { listening } = this;
    this.client = client;
    client.on("state", (state, reason) => {
      this.reason.value = reason;
      if (state === "online") this.collect();
      if (state === "closed") listening.abort();
    });
    this.follow(client);
    // What the client gives back at once was never kept.
    client.on("refused", ({ edit, problem, undone }) => {
      if (!undone && !this.pending.has(edit.id) && !this.refusedHere.has(edit.id)) this.keepUnsent(edit, problem);
    });
    const whileOpen = { signal: listening.signal };
    this.otherTabs.addEventListener("message", () => this.readRefused().catch(() => undefined), whileOpen);
    addEventListener("focus", () => this.collect(), whileOpen);
    addEventListener("online", () => client.state === "connecting" && client.reconnect(), whileOpen);
    addEventListener(
      "beforeunload",
      (event) => {
        if (!this.durable.value && this.pending.size > 0) event.preventDefault();
      },
      whileOpen,
    );
    this.collect();
    return client;
  }

  keep(kept: KeptEdit): void {
    const known = this.pending.get(kept.edit.id);
    if (!this.sessions.has(kept.session)) holdSession(kept.session, this.closed);
    this.sessions.add(kept.session);
    if (!known) this.ownSession = kept.session;
    const row = { kept, name: known ? known.name : this.nameIn(kept.edit) };
    this.pending.set(kept.edit.id, row);
    this.write([row]);
    // Another try to take a step back settles the one that failed.
    if (kept.edit.takesBack)
      this.remove(this.refused.peek().filter((each) => subjectOf(each.kept) === subjectOf(kept)));
  }

  forget(kept: KeptEdit, error?: EditError): void {
    const { id, takesBack } = kept.edit;
    const name = this.pending.get(id)?.name;
    this.pending.delete(id);
    const needless = error?.code === "nothing-to-revert" && takesBack?.kind !== "revert";
    if (!error || error.undone || needless) this.write([], [id]);
    else this.add({ kept, refusal: error.problem, name }, kept.session === this.ownSession);
  }

  /** Keeps what the user typed and the editor did not send: a value that cannot be read, or words after a refusal. */
  keepUnsent(edit: Omit<KeptEdit["edit"], "id" | "base">, refusal: Problem, session = this.ownSession): void {
    if (!this.client) return;
    const { modelId, branchId, user, revision } = this.client;
    // A time sorts after all that a client has numbered, such as keystrokes that are still on their way back.
    this.lastUnsent = Math.max(Date.now(), this.lastUnsent + 1);
    const whole = { base: revision, ...edit, id: `unsent-${crypto.getRandomValues(new Uint32Array(2)).join("-")}` };
    const kept = {
      ...(branchId === undefined ? { version: 1 } : { version: 3, branchId }),
      modelId,
      user,
      session,
      sequence: this.lastUnsent,
      edit: whole,
    };
    this.add({ kept, refusal, name: this.nameIn(whole) }, true);
  }

  isFromThisTab({ edit }: UnsavedEdit): boolean {
    return this.refusedHere.has(edit.id);
  }

  /** If it is refused again, it comes back with the new reason. */
  retry(unsaved: UnsavedEdit, options?: RetryOptions, edits = editsOf(unsaved)): void {
    this.retried = unsaved.name;
    void this.client?.retry(edits, options);
    this.retried = undefined;
    this.discard(unsaved);
  }

  /** Discards the unsaved edit that has this id. */
  settle(id: string): void {
    const unsaved = this.unsaved.peek().find(({ edit }) => edit.id === id);
    if (unsaved) this.discard(unsaved);
  }

  discard({ rows }: UnsavedEdit): void {
    this.remove(rows);
  }

  private nameIn({ ops, takesBack }: KeptEdit["edit"]): string | undefined {
    const op = (takesBack?.about ?? ops).at(0);
    return (op && this.nameOf(keyOf(op) ?? "")) ?? this.retried;
  }

  private follow(client: Client): void {
    const list = (): void => {
      // A closed client has given its queue back, but what is stored still waits.
      const stored = this.queues.peek().get(client) ?? [];
      const actions =
        client.state === "closed"
          ? stored.flatMap((action) => (this.pending.has(action.id) ? { ...action, cancellable: false } : []))
          : client.actions;
      this.queues.value = new Map(this.queues.peek()).set(client, actions);
    };
    client.on("actions", list);
    list();
  }

  private add(row: RefusedRow, isOwn: boolean): void {
    if (isOwn) this.refusedHere.add(row.kept.edit.id);
    this.write([row], [], true);
    this.refused.value = [...this.refused.peek(), row];
  }

  private remove(rows: readonly RefusedRow[]): void {
    if (rows.length === 0) return;
    const ids = new Set(rows.map(({ kept }) => kept.edit.id));
    this.write([], [...ids], true);
    this.refused.value = this.refused.peek().filter(({ kept }) => !ids.has(kept.edit.id));
  }

  private write(rows: readonly StoredEdit[], gone: readonly string[] = [], tellOtherTabs = false): void {
    const change = async (database: EditDatabase): Promise<void> => {
      const transaction = database.transaction("edits", "readwrite");
      const { store, done } = transaction;
      const requests = [...rows.map((row) => store.put(row)), ...gone.map((id) => store.delete(id))];
      // Left to itself it commits only after a further turn of this tab, which may be closed by then.
      transaction.commit();
      await Promise.all([...requests, done]);
      if (tellOtherTabs) this.otherTabs.postMessage(null);
    };
    if (!this.database) return;
    change(this.database).catch(() => {
      this.durable.value = false;
    });
  }

  /** Takes over the unsaved edits as they are stored, with what other tabs have added and settled. */
  private async readRefused(): Promise<void> {
    const before = this.refused.peek();
    const stored = (await this.stored()).filter((row): row is RefusedRow => row.refusal !== undefined);
    if (this.refused.peek() !== before) return this.readRefused();
    const ids = new Set(stored.map(({ kept }) => kept.edit.id));
    const staying = before.filter(({ kept }) => ids.delete(kept.edit.id) || !this.durable.peek());
    const added = stored.filter(({ kept }) => ids.has(kept.edit.id));
    if (added.length > 0 || staying.length < before.length) this.refused.value = [...staying, ...added];
  }

  private async stored(): Promise<StoredEdit[]> {
    return (await this.storedOnAnyBranch()).filter(({ kept }) => kept.branchId === this.client?.branchId);
  }

  private async storedOnAnyBranch(): Promise<StoredEdit[]> {
    const { client, database } = this;
    const all = client && (await database?.getAllFromIndex("edits", "owner", [client.modelId, client.user]));
    return (all ?? []).sort((a, b) => a.kept.sequence - b.kept.sequence);
  }

  /** Takes up what other tabs left behind. What cannot be sent now stays stored, and is tried again. */
  private collect(): void {
    clearTimeout(this.nextCollect);
    if (this.client?.state !== "online") return;
    this.sendAbandoned().catch(() => {
      clearTimeout(this.nextCollect);
      this.nextCollect = setTimeout(() => this.collect(), RETRY_MS);
    });
  }

  private async sendAbandoned(): Promise<void> {
    if (this.client?.branchId === undefined) {
      const left = await editsOfEndedBranches(this.options.model, await this.storedOnAnyBranch());
      if (left.length > 0) this.write(left, [], true);
    }
    await this.readRefused();
    const stored = await this.stored();
    const sessions = new Set(stored.flatMap(({ kept, refusal }) => (refusal ? [] : kept.session)));
    await Promise.all([...sessions].map((session) => this.adopt(session)));
  }

  private async adopt(session: string): Promise<void> {
    if (this.sessions.has(session)) return;
    this.sessions.add(session);
    await whenAbandoned(session, this.listening.signal, () => this.send(session)).finally(() =>
      this.sessions.delete(session),
    );
  }

  /** A client of its own continues the session, which is how the server knows an edit that has landed already. */
  private async send(session: string): Promise<void> {
    const rows = (await this.stored()).filter(({ kept, refusal }) => !refusal && kept.session === session);
    if (rows.length === 0) return;
    for (const row of rows) this.pending.set(row.kept.edit.id, row);
    const sender = await connect({ ...this.options, storage: this, resume: rows.map(({ kept }) => kept) });
    this.follow(sender);
    await Promise.race([sender.settled(), this.closed]);
    sender.close();
  }
}

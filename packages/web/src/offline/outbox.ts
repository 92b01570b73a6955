import { signal } from "@preact/signals";
import {
  type Client,
  type ConnectOptions,
  connect,
  type EditError,
  type EditStorage,
  type KeptEdit,
  type Problem,
} from "#client";
import type { EditDatabase, StoredEdit } from "./edit-database.ts";
import { holdSession, whenAbandoned } from "./session-locks.ts";

const RETRY_MS = 5000;

export type Returned = Required<StoredEdit>;

/** Edits of one field go together, since the last holds all that was typed. */
export function byField(returned: readonly Returned[]): Returned[][] {
  const fields = new Map<string, Returned[]>();
  for (const each of returned) {
    const { id, ops } = each.kept.edit;
    const setsValues = ops.every(({ op }) => op === "set" || op === "setProperty");
    const field = setsValues ? JSON.stringify([each.kept.session, ops.map((op) => ({ ...op, value: null }))]) : id;
    fields.set(field, [...(fields.get(field) ?? []), each]);
  }
  return [...fields.values()];
}

/** One tab's pending edits on their way through the browser's database, and those that closed tabs left there. */
export class Outbox implements EditStorage {
  readonly waiting = signal(0);
  /** Edits that were refused after a wait, when their author may have long left the field. */
  readonly returned = signal<readonly Returned[]>([]);
  /** False once the browser has failed to store an edit. */
  readonly durable = signal(true);
  /** Why the client is not online. */
  readonly reason = signal<Problem | undefined>(undefined);
  /** Each pending edit, and whether it has had to wait for the connection. */
  private readonly pending = new Map<string, boolean>();
  /** This tab's own session, and those that it is sending or waiting for. */
  private readonly sessions = new Set<string>();
  private client?: Client;
  private readonly listening = new AbortController();
  private readonly closed = new Promise((resolve) => this.listening.signal.addEventListener("abort", resolve));
  private retry?: ReturnType<typeof setTimeout>;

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
      else for (const id of this.pending.keys()) this.pending.set(id, true);
      if (state === "closed") listening.abort();
    });
    const whileOpen = { signal: listening.signal };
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
    if (!this.sessions.has(kept.session)) holdSession(kept.session, this.closed);
    this.sessions.add(kept.session);
    this.pending.set(kept.edit.id, this.client?.state !== "online");
    this.waiting.value = this.pending.size;
    this.write((database) => database.put("edits", { kept }));
  }

  forget(kept: KeptEdit, error?: EditError): void {
    const waited = this.pending.get(kept.edit.id);
    this.pending.delete(kept.edit.id);
    this.waiting.value = this.pending.size;
    if (error && waited) {
      const returned = { kept, refusal: error.problem };
      this.returned.value = [...this.returned.value, returned];
      this.write((database) => database.put("edits", returned));
    } else this.write((database) => database.delete("edits", kept.edit.id));
  }

  /** The author has settled this edit, and so the earlier ones of its field. */
  settle(id: string): void {
    const edits = byField(this.returned.peek()).find((field) => field.some(({ kept }) => kept.edit.id === id));
    if (edits) this.discard(edits);
  }

  discard(edits: readonly Returned[]): void {
    const ids = new Set(edits.map(({ kept }) => kept.edit.id));
    this.returned.value = this.returned.value.filter(({ kept }) => !ids.has(kept.edit.id));
    for (const id of ids) this.write((database) => database.delete("edits", id));
  }

  private write(change: (database: EditDatabase) => Promise<unknown>): void {
    if (!this.database) return;
    change(this.database).catch(() => {
      this.durable.value = false;
    });
  }

  private async stored(): Promise<StoredEdit[]> {
    const { client, database } = this;
    const all = client && (await database?.getAllFromIndex("edits", "owner", [client.modelId, client.user]));
    return (all ?? []).sort((a, b) => a.kept.sequence - b.kept.sequence);
  }

  /** Takes up what other tabs left behind. What cannot be sent now stays stored, and is tried again. */
  private collect(): void {
    clearTimeout(this.retry);
    if (this.client?.state !== "online") return;
    this.sendAbandoned().catch(() => {
      clearTimeout(this.retry);
      this.retry = setTimeout(() => this.collect(), RETRY_MS);
    });
  }

  private async sendAbandoned(): Promise<void> {
    const stored = await this.stored();
    const shown = new Set(this.returned.value.map(({ kept }) => kept.edit.id));
    const unseen = stored.filter((edit): edit is Returned => !!edit.refusal && !shown.has(edit.kept.edit.id));
    if (unseen.length > 0) this.returned.value = [...this.returned.value, ...unseen];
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
    const resume = (await this.stored()).flatMap(({ kept, refusal }) =>
      !refusal && kept.session === session ? kept : [],
    );
    if (resume.length === 0) return;
    for (const { edit } of resume) this.pending.set(edit.id, true);
    this.waiting.value = this.pending.size;
    const courier = await connect({ ...this.options, storage: this, resume });
    await Promise.race([courier.settled(), this.closed]);
    courier.close();
  }
}

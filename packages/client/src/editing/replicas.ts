import { say } from "#messages/client";
import {
  type ClientMessage,
  type Entity,
  type Problem,
  ProblemError,
  problemError,
  type ServerMessage,
} from "#protocol";
import type { Requests } from "../connection/requests.ts";
import { Listeners } from "../listeners.ts";
import { type Intent, keysOf } from "./edit.ts";
import { Replica } from "./replica.ts";

interface ReplicaEvents {
  send(message: ClientMessage<"release">): void;
  /** No replica is stale any more. */
  fresh(): void;
  reloadFailed(reason: string): void;
}

type Watcher = (entity: Entity | undefined) => void;

/** The loaded entities, with their pending edits and their watchers. */
export class Replicas {
  private readonly byKey = new Map<string, Replica>();
  private readonly aliases = new Map<string, string>();
  private readonly edits = new Map<string, Set<Intent>>();
  private readonly watchers = new Listeners<Record<string, Watcher>>();
  private readonly changed = new Set<string>();
  private readonly reloading = new Set<Replica>();
  private readonly unwanted = new Set<string>();
  private loading = 0;

  constructor(
    private readonly requests: Requests,
    private readonly events: ReplicaEvents,
  ) {}

  get fresh(): boolean {
    return this.reloading.size === 0;
  }

  keyFor(name: string): string {
    return this.aliases.get(name) ?? name;
  }

  find(key: string): Replica | undefined {
    return this.byKey.get(key);
  }

  get(name: string): Entity | undefined {
    const replica = this.byKey.get(this.keyFor(name));
    return replica?.released ? undefined : replica?.shown;
  }

  load(name: string): Promise<Entity> {
    return new Promise((resolve, reject) => {
      const give = (replica: Replica): void => {
        replica.released = false;
        if (replica.shown) resolve(replica.shown);
        else reject(problemError("not-found", say("noEntity", { name })));
      };
      const known = this.byKey.get(this.keyFor(name));
      if (known) return give(known);
      this.fetch(
        name,
        (replica, exists) => {
          give(replica);
          replica.released = !exists;
        },
        (problem) => reject(new ProblemError(problem)),
      );
    });
  }

  /** Loads an entity only for as long as pending edits need it. */
  borrow(key: string, done: (problem?: Problem) => void): void {
    this.fetch(key, () => done(), done);
  }

  release(name: string): void {
    const replica = this.byKey.get(this.keyFor(name));
    if (!replica) return;
    replica.released = true;
    this.sweep(replica.key);
  }

  watch(name: string, listener: Watcher): () => void {
    let last = JSON.stringify(this.get(name));
    return this.watchers.add(name, (entity) => {
      const before = last;
      last = JSON.stringify(entity);
      if (last !== before) listener(entity);
    });
  }

  /** Tells the watchers. It is called once a message or an edit is wholly taken in, so that they see no halfway state. */
  notify(): void {
    for (const key of this.changed) {
      this.changed.delete(key);
      for (const name of this.byKey.get(key)?.names ?? []) {
        if (this.watchers.has(name)) this.watchers.emit(name, this.get(name));
      }
    }
  }

  receive({ commits, documents = [], entities = [] }: ServerMessage<"commits">): void {
    for (const { key, update } of documents) this.touch(key)?.applyUpdate(update);
    for (const { changes } of commits) {
      for (const { key, ownerHistory } of changes) this.touch(key)?.stamp(ownerHistory);
    }
    for (const state of entities) this.touch(state.key)?.replace(state);
  }

  editMade(edit: Intent): void {
    for (const key of keysOf(edit)) {
      this.edits.set(key, (this.edits.get(key) ?? new Set()).add(edit));
      this.touch(key)?.editMade(edit);
    }
  }

  editEnded(edit: Intent, landed: boolean): void {
    for (const key of keysOf(edit)) {
      const edits = this.edits.get(key);
      if (edits?.delete(edit) && edits.size === 0) this.edits.delete(key);
      this.touch(key)?.editEnded(edit, landed);
      this.sweep(key);
    }
  }

  discardDrafts(): void {
    for (const key of this.edits.keys()) this.touch(key)?.discardDraft();
  }

  /** A new connection follows no keys, so each is loaded again. */
  reloadAll(revision: number): void {
    for (const replica of this.byKey.values()) this.reload(replica, revision);
  }

  reload(replica: Replica, revision: number): void {
    replica.staleSince ??= revision;
    if (this.reloading.has(replica)) return;
    this.reloading.add(replica);
    this.requests.ask(
      { type: "load", key: replica.key },
      (answer) => {
        if (answer.type === "loaded") replica.replace(answer);
        replica.staleSince = undefined;
        this.reloading.delete(replica);
        this.changed.add(replica.key);
        this.sweep(replica.key);
        if (this.fresh) this.events.fresh();
      },
      (problem) => {
        this.reloading.delete(replica);
        this.events.reloadFailed(problem.detail);
      },
    );
  }

  private fetch(
    name: string,
    take: (replica: Replica, exists: boolean) => void,
    fail: (problem: Problem) => void,
  ): void {
    this.loading++;
    this.requests.ask(
      { type: "load", key: name },
      (answer) => {
        this.loading--;
        if (answer.type !== "loaded") return;
        const { key } = answer;
        const replica = this.byKey.get(key) ?? new Replica(key, () => this.edits.get(key) ?? []);
        if (!this.byKey.has(key)) {
          replica.replace(answer);
          replica.released = true;
        }
        this.byKey.set(key, replica);
        replica.names.add(name);
        if (key !== name) this.aliases.set(name, key);
        take(replica, answer.entity !== null);
        this.changed.add(key);
        this.sweep(key);
      },
      (problem) => {
        this.loading--;
        fail(problem);
      },
    );
  }

  private touch(key: string): Replica | undefined {
    const replica = this.byKey.get(key);
    if (replica) this.changed.add(key);
    return replica;
  }

  private sweep(key: string): void {
    const replica = this.byKey.get(key);
    if (replica?.released && !this.edits.has(key) && !this.reloading.has(replica)) {
      this.byKey.delete(key);
      this.unwanted.add(key);
      for (const name of replica.names) this.aliases.delete(name);
    }
    // A load under way may turn out to be of the same entity, and a release sent after it would undo it.
    if (this.loading > 0) return;
    for (const unwanted of this.unwanted) {
      if (!this.byKey.has(unwanted)) this.events.send({ type: "release", key: unwanted });
    }
    this.unwanted.clear();
  }
}

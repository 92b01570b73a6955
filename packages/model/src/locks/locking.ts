import { say } from "#messages/conflicts";
import { type Field, type LockTerms, MAX_LOCKS, type ProblemError, problemError } from "#protocol";
import { isRekeyed, type KeyedGraph, labelOf, resolveKey } from "../graphs/keyed-graph.ts";
import type { Draft } from "../ops/draft.ts";
import { OpRefusal } from "../ops/refusal.ts";
import { historyIdOf, readHistory } from "../reading/owner-history.ts";
import type { SettingWrites } from "../settings.ts";
import type { ModelState } from "../state.ts";
import type { Subject } from "../subject.ts";
import { affectedBy } from "./affected.ts";
import { describeLock, type Held, hasExpired, heldLocks, LOCKS } from "./held.ts";
import { enclosing } from "./scope.ts";

/** The one step in the path of the field that shows a lock's holder. */
const LOCK_FIELD = "lock";
const LOCKS_NAMED = 100;

export const isLockField = ({ path }: Pick<Field, "path">): boolean => path.length === 1 && path[0] === LOCK_FIELD;

/** The lock on `id` keeps `entity` from being edited. */
interface Obstacle {
  readonly graph: KeyedGraph;
  readonly id: number;
  readonly held: Held;
  readonly entity: number;
}

/** The locks as one commit sees them, with those that it takes and lifts. */
export class Locking {
  private readonly held: ReadonlyMap<string, Held>;
  /** By entity. Null lifts the lock. */
  private readonly changed = new Map<number, Held | null>();

  constructor(
    private readonly state: ModelState,
    private readonly draft: Draft,
    private readonly user: string,
    private readonly time: Date,
  ) {
    this.held = heldLocks(state);
  }

  /** Takes a lock, or renews the user's own on new terms. */
  lock(id: number, terms: LockTerms): void {
    const { draft, time } = this;
    draft.require(id, "IfcRoot", say("resourceNotLockable"));
    const expires = this.endOf(id, terms);
    const obstacles = this.around(draft.graph, id).filter(({ held }) => held.holder !== this.user);
    if (obstacles.length > 0) throw locked(obstacles);
    const old = this.on(draft.graph, id);
    this.changed.set(id, {
      holder: this.user,
      since: old && !hasExpired(old, time) ? old.since : time.toISOString(),
      revision: this.state.revision + 1,
      expires,
      reason: terms.reason ?? null,
      state: this.stored(id)?.state ?? this.stateBefore(id),
    });
  }

  unlock(id: number, admin: boolean): void {
    const { draft } = this;
    const nearest = this.around(draft.graph, id).at(0);
    if (nearest?.id !== id) {
      const hint = nearest ? say("lockAbove", { entity: draft.label(nearest.id), holder: nearest.held.holder }) : "";
      throw new OpRefusal("NotLocked", say("noOwnLock", { entity: draft.label(id), Hint: hint }), id);
    }
    if (nearest.held.holder !== this.user && !admin) throw locked([nearest], say("holderUnlocks"));
    this.changed.set(id, null);
  }

  /** Lifts the locks whose time has come, and returns their keys. */
  expire(): string[] {
    const keys = [...this.held].filter(([, held]) => hasExpired(held, this.time)).map(([key]) => key);
    for (const key of keys) this.changed.set(this.draft.find(key), null);
    return keys;
  }

  /** Throws if the draft alters what someone else has locked, or locks a whole around it. */
  enforce(subjects: readonly Subject[]): void {
    if (this.held.size === 0) return;
    const { before, graph: after } = this.draft;
    const obstacles = new Map<number, Obstacle>();
    for (const entity of affectedBy(this.draft, subjects)) {
      for (const obstacle of [before, after].flatMap((graph) =>
        graph.has(entity) ? this.around(graph, entity) : [],
      )) {
        if (obstacle.held.holder !== this.user && !obstacles.has(obstacle.id)) obstacles.set(obstacle.id, obstacle);
      }
    }
    const all = [...obstacles.values(), ...this.enclosedByNewLocks()];
    if (all.length > 0) throw locked(all);
  }

  /** The subjects, with a change on each entity that is locked or unlocked. A deleted entity's lock goes with it. */
  shownOn(subjects: readonly Subject[]): readonly Subject[] {
    for (const { id, action } of subjects) if (action === "DELETED" && this.stored(id)) this.changed.set(id, null);
    if (this.changed.size === 0) return subjects;
    const all = new Map(subjects.map((subject) => [subject.id, subject]));
    for (const [id, held] of this.changed) {
      const old = this.stored(id);
      if (!this.draft.graph.has(id) || (!old && !held)) continue;
      const field: Field = { path: [LOCK_FIELD], before: old?.holder ?? null, after: held?.holder ?? null };
      const { action = "MODIFIED", fields = [] } = all.get(id) ?? {};
      all.set(id, { id, action, fields: [...fields, field], echo: false });
    }
    return [...all.values()];
  }

  /** The subjects, and one more for each lock that is taken or renewed. */
  taken(subjects: readonly Subject[]): readonly Subject[] {
    if (this.changed.size === 0) return subjects;
    const fields: Field[] = [{ path: [LOCK_FIELD], before: null, after: this.user }];
    const locked = [...this.changed].filter(([, held]) => held);
    return subjects.concat(locked.map(([id]) => ({ id, action: "MODIFIED", fields, echo: false })));
  }

  /** The IfcStateEnum item that an entity's next owner history must have, if a lock decides it. */
  stateOf(id: number): string | undefined {
    if (this.held.size + this.changed.size === 0) return undefined;
    return this.on(this.draft.graph, id) ? "LOCKED" : this.stored(id)?.state;
  }

  writes(): SettingWrites | undefined {
    const { before, graph: after } = this.draft;
    const writes = new Map<string, Held | null>();
    for (const id of this.changed.keys()) if (this.stored(id)) writes.set(before.keyOf(id), null);
    const lifted = writes.size;
    const taken = [...this.changed].filter(([id, held]) => held && after.has(id));
    for (const [id, held] of taken) writes.set(after.keyOf(id), held);
    if (this.held.size - lifted + taken.length > MAX_LOCKS) {
      throw problemError("too-large", say("lockLimit", { max: MAX_LOCKS }));
    }
    for (const id of this.held.size > 0 ? after.entries.keys() : []) {
      const held = isRekeyed(before, after, id) && !this.changed.has(id) && this.stored(id);
      if (held) writes.set(before.keyOf(id), null).set(after.keyOf(id), held);
    }
    if (writes.size === 0) return undefined;
    return LOCKS.writeAll(writes);
  }

  private stored(id: number): Held | undefined {
    const { before } = this.draft;
    return this.held.size > 0 && before.has(id) ? this.held.get(before.keyOf(id)) : undefined;
  }

  private on(graph: KeyedGraph, id: number): Held | undefined {
    if (!graph.has(id)) return undefined;
    return this.changed.has(id) ? (this.changed.get(id) ?? undefined) : this.stored(id);
  }

  /** The locks in force on an entity and on what it is in, the nearest first. */
  private around(graph: KeyedGraph, entity: number): Obstacle[] {
    return [...enclosing(graph, entity)].flatMap((id) => {
      const held = this.on(graph, id);
      return held && !hasExpired(held, this.time) ? [{ graph, id, held, entity }] : [];
    });
  }

  private enclosedByNewLocks(): Obstacle[] {
    const { graph } = this.draft;
    if (![...this.changed.values()].some(Boolean)) return [];
    return [...this.held].flatMap(([key, held]) => {
      const id = held.holder === this.user || hasExpired(held, this.time) ? undefined : resolveKey(graph, key);
      if (id === undefined || this.changed.has(id)) return [];
      return [...enclosing(graph, id)].some((whole) => this.changed.get(whole))
        ? [{ graph, id, held, entity: id }]
        : [];
    });
  }

  private endOf(id: number, { expires, expiresIn }: LockTerms): string | null {
    const refuse = (cause: string): OpRefusal =>
      new OpRefusal("Expiry", say("badLock", { entity: this.draft.label(id), Cause: cause }), id);
    if (expires !== undefined && expiresIn !== undefined) throw refuse(say("expiresTwice"));
    const now = this.time.getTime();
    if (expiresIn !== undefined) return new Date(now + Math.ceil(expiresIn * 1000)).toISOString();
    if (expires === undefined) return null;
    if (Date.parse(expires) > now) return new Date(expires).toISOString();
    throw refuse(say("expiredAlready", { expires, time: this.time.toISOString() }));
  }

  private stateBefore(id: number): string {
    const { before } = this.draft;
    const history = historyIdOf(before, id);
    return (history === undefined ? null : readHistory(before, history).state) ?? "READWRITE";
  }
}

function locked(obstacles: readonly Obstacle[], advice?: string): ProblemError {
  const [{ graph, id, held, entity }] = obstacles;
  const detail = say(entity === id ? "locked" : "lockedAbove", {
    entity: labelOf(graph, entity),
    whole: labelOf(graph, id),
    holder: held.holder,
    Until: held.expires ? say("until", { time: held.expires }) : "",
    explained: Boolean(held.reason),
    reasonVerbatim: held.reason,
    More: obstacles.length > 1 ? say("moreFaults", { n: obstacles.length - 1 }) : "",
    Advice: advice ? say("advice", { Advice: advice }) : "",
  });
  const locks = obstacles.slice(0, LOCKS_NAMED).map((each) => describeLock(each.graph, each.id, each.held));
  return problemError("locked", detail, { locks });
}

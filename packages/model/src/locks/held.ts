import { say } from "#messages/conflicts";
import { type Lock, type LockFilter, problemError } from "#protocol";
import { globalIdOf, type KeyedGraph, resolveKey, textOf, typeName } from "../graphs/keyed-graph.ts";
import { SettingKind } from "../settings.ts";
import type { ModelState } from "../state.ts";
import { enclosing } from "./scope.ts";

/** A stored format: see docs/internals/storage.md. `state` is what the owner history said before. */
export type Held = Pick<Lock, "holder" | "since" | "revision" | "expires" | "reason"> & { state: string };

/** By the key of the locked entity. */
export const LOCKS = new SettingKind<Held>("lock/");

const soonest = new WeakMap<ReadonlyMap<string, Held>, number>();

/** By key, with those whose expiry is not in the log yet. */
export const heldLocks = ({ settings }: ModelState): ReadonlyMap<string, Held> => LOCKS.list(settings);

const endOf = ({ expires }: Held): number => (expires === null ? Number.POSITIVE_INFINITY : Date.parse(expires));

export const hasExpired = (held: Held, time: Date): boolean => endOf(held) <= time.getTime();

/** When the first lock runs out, in milliseconds since 1970. Infinity if none does. */
export function nextExpiry(state: ModelState): number {
  const locks = heldLocks(state);
  const time =
    soonest.get(locks) ??
    [...locks.values()].reduce((first, held) => Math.min(first, endOf(held)), Number.POSITIVE_INFINITY);
  soonest.set(locks, time);
  return time;
}

export function describeLock(graph: KeyedGraph, id: number, { holder, since, revision, expires, reason }: Held): Lock {
  const entity = { key: graph.keyOf(id), globalId: globalIdOf(graph, id), type: typeName(graph, id) };
  return { ...entity, name: textOf(graph, id, "Name") ?? null, holder, since, revision, expires, reason };
}

/** The locks in force at `time`. */
export function listLocks(state: ModelState, time: Date, { holder, entity }: LockFilter = {}): Lock[] {
  const { graph } = state;
  const locks = heldLocks(state);
  const asked = entity === undefined ? undefined : resolveKey(graph, entity);
  if (entity !== undefined && asked === undefined) {
    throw problemError("not-found", say("unknownKey", { key: entity }));
  }
  const ids =
    asked === undefined ? [...locks.keys()].flatMap((key) => resolveKey(graph, key) ?? []) : enclosing(graph, asked);
  return [...ids].flatMap((id) => {
    const held = locks.get(graph.keyOf(id));
    const wanted = held && !hasExpired(held, time) && (holder === undefined || held.holder === holder);
    return wanted ? [describeLock(graph, id, held)] : [];
  });
}

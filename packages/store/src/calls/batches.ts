import { constants, deflateRawSync } from "node:zlib";
import type { ModelState } from "#model";
import type { EntityState } from "#protocol";
import type { StoredCommit } from "../commits/model-record.ts";
import { moved } from "../workers/moved-bytes.ts";

/** Below this many bytes, deflating costs more than it saves. */
export const DEFLATED_FROM = 8192;

/** The start of a `commits` message, up to its last brace. */
export interface CommitsText {
  /** Of its last commit. */
  readonly revision: number;
  readonly plain: Uint8Array;
  /** If it is long: the same as `unfinishedDeflate` gives it. */
  readonly blocks?: Uint8Array;
}

/** What a batch did to an entity that someone follows, as JSON texts for the two lists of the message. */
export interface Touch {
  readonly key: string;
  readonly documents: string[];
  readonly entities: string[];
}

/**
 * A sync flush ends on a whole byte and marks no block as the last, so another stream's blocks may follow. A batch
 * repeats itself so much that the quickest level does nearly as well as the best.
 */
export function unfinishedDeflate(plain: Uint8Array): Buffer {
  return deflateRawSync(plain, { level: constants.Z_BEST_SPEED, finishFlush: constants.Z_SYNC_FLUSH });
}

export function commitsText(texts: readonly string[], revision: number): CommitsText {
  const plain = new TextEncoder().encode(`{"type":"commits","commits":[${texts.join(",")}]`);
  return {
    revision,
    plain: moved(plain),
    blocks: plain.length >= DEFLATED_FROM ? unfinishedDeflate(plain) : undefined,
  };
}

/** `state` has just taken the batch. */
export function touchesOf(
  batch: readonly StoredCommit[],
  state: ModelState,
  followed: { has(key: string): boolean },
): Touch[] {
  /** `fresh`: the entity must be read again. `rebased`: so must its document. `reset`: that started afresh. */
  const touched = new Map<string, { updates: string[]; fresh: boolean; rebased: boolean; reset: boolean }>();
  function touch(key: string, how: "fresh" | "rebased" | "reset" | { update: string }): void {
    if (!followed.has(key)) return;
    const found = touched.get(key) ?? { updates: [], fresh: false, rebased: false, reset: false };
    touched.set(key, found);
    if (typeof how === "string") found[how] = true;
    else found.updates.push(how.update);
  }
  /** A client may follow an entity under a former key, which no change names. So it gets the entity whole each time. */
  function touchEntity(key: string, how: Parameters<typeof touch>[1] | "stamped"): void {
    for (const name of state.fields.keysOf(key)) {
      if (name !== key) touch(name, "fresh");
      if (how !== "stamped") touch(name, how);
    }
  }
  for (const { commit, result } of batch) {
    if (!result) continue;
    for (const { key, update } of result.documents) touchEntity(key, update === undefined ? "reset" : { update });
    for (const { key, changeAction } of commit.changes)
      touchEntity(key, changeAction === "ADDED" ? "reset" : "stamped");
    // Properties that the log's document does not hold change with no update, so the document is sent again.
    const updated = new Set(result.documents.flatMap(({ key, properties }) => (properties ? key : [])));
    for (const key of result.refresh) touchEntity(key, updated.has(key) ? "fresh" : "rebased");
    // A resource has no document.
    for (const { id } of result.writes) touch(`#${id}`, "fresh");
  }
  return Array.from(touched, ([key, { updates, fresh, rebased, reset }]) => ({
    key,
    documents: reset ? [] : updates.map((update) => JSON.stringify({ key, update })),
    entities: fresh || rebased || reset ? [JSON.stringify(entityState(state, key, rebased || reset))] : [],
  }));
}

export function entityState(state: ModelState, name: string, withDocument: boolean): EntityState {
  const entity = state.entity(name) ?? null;
  // A client that loaded it before it took another GlobalId still files it under the former key.
  const key = entity && !state.graph.formerKeys(entity.instance).includes(name) ? entity.key : name;
  return { key, entity, document: entity && withDocument ? state.document(key) : undefined };
}

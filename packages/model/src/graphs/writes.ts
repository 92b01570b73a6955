import { checkReadable, parseValue, type StepFile, type Value, writeInstance, writeValue } from "#formats";
import type { MemberDelta, Touch } from "../graph.ts";
import type { Write } from "../record.ts";
import type { Body } from "./body.ts";
import { IdMap } from "./id-map.ts";
import { NO_KEYS } from "./keyed-graph.ts";
import type { Entry, Overlay } from "./overlay.ts";

/** An overlay as the log and the snapshot store it. */
export function writesOf(overlay: Overlay): Write[] {
  const { entries } = overlay;
  const writes: Write[] = [];
  for (const id of sortedIds([...entries.keys()])) {
    for (const write of entryWrites(id, entries.get(id) as Entry)) writes.push(write);
  }
  return writes;
}

/** A typed array sorts without calling back for each pair. */
function sortedIds(ids: number[]): Iterable<number> {
  return ids.length < 2 ? ids : new Float64Array(ids).sort();
}

export function entryWrites(id: number, { body, values, members }: Entry): Write[] {
  if (body === null) return [{ id, delete: true }];
  const writes: Write[] = body ? [bodyWrite(id, body)] : [];
  if (values.size + members.size === 0) return writes;
  const listed = (side: "added" | "removed"): Record<number, number[]> | undefined =>
    members.size === 0
      ? undefined
      : byIndex(
          [...members].filter(([, delta]) => delta[side].size > 0).map(([index, delta]) => [index, [...delta[side]]]),
        );
  let set: Record<number, string> | undefined;
  for (const [index, value] of values) {
    set ??= {};
    set[index] = writeValue(value);
  }
  return [...writes, { id, set, remove: listed("removed"), add: listed("added") }];
}

function bodyWrite(id: number, body: Body): Write {
  const { keyword, key, formerKeys } = body;
  const write = { id, keyword, args: body.written(), key };
  return formerKeys.length > 0 ? { ...write, formerKeys } : write;
}

function byIndex<T>(pairs: [number, T][]): Record<number, T> | undefined {
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

export function applyWrite(overlay: Overlay, write: Write): void {
  const { id } = write;
  if ("delete" in write) overlay.delete(id);
  else if ("keyword" in write)
    overlay.put(
      id,
      write.keyword,
      parseValue(write.args) as Value[],
      write.key,
      write.args,
      write.formerKeys ?? NO_KEYS,
    );
  else {
    const { set, remove, add } = write;
    for (const index in set) overlay.set(id, Number(index), parseValue(set[Number(index)]));
    for (const index in remove)
      for (const member of remove[Number(index)]) overlay.removeMember(id, Number(index), member);
    for (const index in add) for (const member of add[Number(index)]) overlay.addMember(id, Number(index), member);
  }
}

/** Throws where `applyWrite` would, which is only in reading a value. */
export function checkWrite(write: Write): void {
  if ("keyword" in write) checkReadable(write.args);
  else if (!("delete" in write)) for (const index in write.set) checkReadable(write.set[Number(index)]);
}

const wholly = (kind: Touch["kind"]): Touch => ({ kind, attributes: new Set(), members: new Map() });
const [CREATED, REPLACED, DELETED] = [wholly("created"), wholly("replaced"), wholly("deleted")];

export function touchesOf(overlay: Overlay): IdMap<Touch> {
  const touches = new IdMap<Touch>();
  overlay.entries.forEach(({ body, values, members }, id) => {
    if (body !== undefined) touches.set(id, body === null ? DELETED : overlay.parent.has(id) ? REPLACED : CREATED);
    else {
      const deltas = members.size === 0 ? members : new Map([...members].filter(([index]) => !values.has(index)));
      touches.set(id, { kind: "edited", attributes: new Set(values.keys()), members: deltas });
    }
  });
  return touches;
}

export function memberDelta(before: readonly number[], after: readonly number[]): MemberDelta {
  const without = (ids: readonly number[], others: Set<number>): Set<number> =>
    new Set(ids.filter((id) => !others.has(id)));
  return { added: without(after, new Set(before)), removed: without(before, new Set(after)) };
}

/** The file with the edits of the overlay that lies directly on it. */
export function exportFile(file: StepFile, overlay: Overlay): Uint8Array[] {
  const edits = new Map<number, Uint8Array | null>();
  for (const [id, entry] of overlay.entries) edits.set(id, exportedText(file, overlay, id, entry));
  return file.write(edits);
}

/** Null for a deleted instance. */
export function exportedText(file: StepFile, overlay: Overlay, id: number, entry: Entry): Uint8Array | null {
  if (entry.body !== null) entry.text ??= textOf(file, overlay, id, entry);
  return entry.text ?? null;
}

function textOf(file: StepFile, overlay: Overlay, id: number, entry: Entry): Uint8Array {
  if (entry.body) return writeInstance(id, entry.body.keyword, [...overlay.args(id)]);
  const edited = [...entry.values.keys(), ...entry.members.keys()];
  return file.splice(file.rowOf(id), new Map(edited.map((index) => [index, overlay.attribute(id, index)])));
}

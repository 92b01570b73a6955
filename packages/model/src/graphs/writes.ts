import { parseValue, type StepFile, type Value, writeInstance, writeValue } from "#formats";
import type { MemberDelta, Touch } from "../graph.ts";
import type { Write } from "../record.ts";
import type { Entry, Overlay } from "./overlay.ts";

/** An overlay as the log and the snapshot store it. */
export function writesOf(overlay: Overlay): Write[] {
  return [...overlay.entries].sort(([a], [b]) => a - b).flatMap(([id, entry]) => entryWrites(id, entry));
}

export function entryWrites(id: number, { body, values, members }: Entry): Write[] {
  if (body === null) return [{ id, delete: true }];
  const writes: Write[] = body ? [{ id, keyword: body.keyword, args: writeValue([...body.args]), key: body.key }] : [];
  if (values.size + members.size === 0) return writes;
  const listed = (side: "added" | "removed"): Record<number, number[]> | undefined =>
    byIndex(
      [...members].filter(([, delta]) => delta[side].size > 0).map(([index, delta]) => [index, [...delta[side]]]),
    );
  const set = byIndex([...values].map(([index, value]) => [index, writeValue(value)]));
  return [...writes, { id, set, remove: listed("removed"), add: listed("added") }];
}

function byIndex<T>(pairs: [number, T][]): Record<number, T> | undefined {
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

export function applyWrite(overlay: Overlay, write: Write): void {
  const { id } = write;
  if ("delete" in write) overlay.delete(id);
  else if ("keyword" in write) overlay.put(id, write.keyword, parseValue(write.args) as Value[], write.key);
  else {
    for (const [index, text] of Object.entries(write.set ?? {})) overlay.set(id, Number(index), parseValue(text));
    for (const [index, members] of Object.entries(write.remove ?? {})) {
      for (const member of members) overlay.removeMember(id, Number(index), member);
    }
    for (const [index, members] of Object.entries(write.add ?? {})) {
      for (const member of members) overlay.addMember(id, Number(index), member);
    }
  }
}

export function touchesOf(overlay: Overlay): Map<number, Touch> {
  const touches = new Map<number, Touch>();
  for (const [id, { body, values, members }] of overlay.entries) {
    const put = overlay.parent.has(id) ? "replaced" : "created";
    touches.set(id, {
      kind: body === undefined ? "edited" : body === null ? "deleted" : put,
      attributes: new Set(values.keys()),
      members: new Map(body === undefined ? [...members].filter(([index]) => !values.has(index)) : []),
    });
  }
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

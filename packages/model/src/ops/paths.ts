import { Ref, refsIn, sameValue, type Value } from "#formats";
import { say } from "#messages/edits";
import type { Path } from "#protocol";
import { type Attribute, type Type, underlying } from "#schema";
import { isA, isEntity } from "../graphs/keyed-graph.ts";
import type { Draft } from "./draft.ts";
import { duplicate, isUsed } from "./ownership.ts";
import { OpRefusal } from "./refusal.ts";

/** Where a path ends: an attribute of some instance, or a position within it. */
export interface Slot {
  readonly id: number;
  readonly attribute: Attribute;
  readonly positions: readonly number[];
  readonly type: Type | undefined;
}

/** Follows a path. With `copying`, each resource on the way that others use too is first swapped for a copy. */
export function locate(draft: Draft, start: number, path: Path, copying: boolean): Slot {
  const refuse = (step: number, cause: string): OpRefusal =>
    new OpRefusal("BadPath", `${draft.label(start)}: ${JSON.stringify(path.slice(0, step))} ${cause}`, start);
  const enter = (id: number, name: string): Slot => {
    const attribute = draft.attributeOf(id, name);
    return { id, attribute, positions: [], type: attribute.type };
  };
  if (typeof path[0] !== "string") throw refuse(1, say("notAttributeName"));
  let slot = enter(start, path[0]);
  for (let at = 1; at < path.length; at++) {
    const step = path[at];
    const value = readSlot(draft, slot);
    if (typeof step === "number") {
      if (!Array.isArray(value) || step >= value.length) throw refuse(at, say("noPosition", { step }));
      const base = slot.type && underlying(slot.type);
      slot = { ...slot, positions: [...slot.positions, step], type: base && "of" in base ? base.of : undefined };
      continue;
    }
    if (!(value instanceof Ref) || !draft.graph.has(value.id)) throw refuse(at, say("deadEnd", { step }));
    if (isEntity(draft.graph, value.id)) throw refuse(at, say("pathReachesEntity", { entity: draft.label(value.id) }));
    if (copying && slot.attribute.name === "PlacementRelTo") {
      throw refuse(at, say("othersPlacement"));
    }
    // A copy would part the project from the context that its shapes, subcontexts and map conversion refer to.
    if (copying && isA(draft.graph, value.id, "IfcRepresentationContext") && isUsed(draft.graph, value.id, 2)) {
      const message = say("sharedContext", { entity: draft.label(value.id) });
      throw new OpRefusal("SharedResource", message, start);
    }
    slot = enter(copying ? takeOwnership(draft, slot, value.id) : value.id, step);
  }
  return slot;
}

export function readSlot(draft: Draft, { id, attribute, positions }: Slot): Value {
  let value = draft.graph.attribute(id, attribute.index);
  for (const position of positions) value = Array.isArray(value) ? value[position] : null;
  return value;
}

export function writeSlot(draft: Draft, { id, attribute, positions }: Slot, value: Value): void {
  const replaced = (old: Value, depth: number): Value =>
    depth < positions.length && Array.isArray(old)
      ? old.with(positions[depth], replaced(old[positions[depth]], depth + 1))
      : value;
  draft.set(id, attribute.index, replaced(draft.graph.attribute(id, attribute.index), 0));
}

/** Writes for `start` alone, and copies nothing when the value is there already. */
export function writePath(draft: Draft, start: number, path: Path, value: Value): void {
  if (sameValue(readSlot(draft, locate(draft, start, path, false)), value)) return;
  writeSlot(draft, locate(draft, start, path, true), value);
}

/** The resource in a slot, or a copy put in its place if anything else uses it. */
export function takeOwnership(draft: Draft, slot: Slot, resource: number): number {
  const siblings = slot.positions.length > 0 ? refsIn(draft.graph.attribute(slot.id, slot.attribute.index)) : [];
  const repeated = siblings.indexOf(resource) !== siblings.lastIndexOf(resource);
  if (!repeated && !isUsed(draft.graph, resource, 2)) return resource;
  const copy = duplicate(draft, resource);
  writeSlot(draft, slot, new Ref(copy));
  return copy;
}

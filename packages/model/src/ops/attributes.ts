import { Ref, sameValue, type Value } from "#formats";
import { say } from "#messages/edits";
import type { JsonValue, Path } from "#protocol";
import { underlying } from "#schema";
import { isA, isEntity, targetOf } from "../graphs/keyed-graph.ts";
import type { Draft } from "./draft.ts";
import { fromJson, typeIn } from "./from-json.ts";
import { edgesIn, isUsed } from "./ownership.ts";
import { locate, readSlot, type Slot, writeSlot } from "./paths.ts";
import { ownPlacement } from "./placement.ts";
import { OpRefusal } from "./refusal.ts";

interface Place {
  readonly attribute: string | Path;
  readonly shared?: boolean;
}

export function setAttribute(draft: Draft, id: number, place: Place, json: JsonValue): void {
  const found = slotOf(draft, id, place, false);
  const old = readSlot(draft, found);
  const value = fromJson(draft, json, found.type, typeIn(old));
  if (sameValue(old, value)) return;
  const { name } = found.attribute;
  if (name === "GlobalId" && draft.graph.keyOf(id) === old) {
    throw new OpRefusal("GlobalId", say("globalIdFixed", { entity: draft.label(id) }), id);
  }
  if (Array.isArray(old) || Array.isArray(value)) draft.replacedWhole.add(id);
  const inPlacement = !place.shared && found.id !== id && place.attribute[0] === "ObjectPlacement";
  const placement = inPlacement ? targetOf(draft.graph, id, "ObjectPlacement") : undefined;
  if (placement !== undefined) ownPlacement(draft, id, placement);
  writeSlot(draft, slotOf(draft, id, place, true), value);
  if (name === "ObjectPlacement" && old instanceof Ref && value instanceof Ref) follow(draft, old.id, value.id);
}

export function changeMembers(
  draft: Draft,
  id: number,
  place: Place,
  action: "add" | "remove",
  json: JsonValue[],
): void {
  const found = slotOf(draft, id, place, false);
  const type = found.type && underlying(found.type);
  if (!type || !("of" in type)) {
    throw new OpRefusal("NotASet", say("noMembers", { name: found.attribute.name, entity: draft.label(id) }), id);
  }
  const { nextId } = draft.graph;
  const values = json.map((item) => memberFromJson(draft, item, type.of, action));
  if (action === "remove" && draft.graph.nextId !== nextId) {
    throw new OpRefusal("NotAMember", say("removeByRef"), id);
  }
  if (type.kind === "set" && found.positions.length === 0 && values.every((value) => value instanceof Ref)) {
    const pending = values.filter((ref) => draft.holds(found.id, found.attribute.index, ref.id) !== (action === "add"));
    if (pending.length === 0) return;
    const slot = slotOf(draft, id, place, true);
    for (const member of pending)
      draft[action === "add" ? "addMember" : "removeMember"](slot.id, slot.attribute, member.id);
    return;
  }
  const old = readSlot(draft, found);
  let members = Array.isArray(old) ? old : [];
  for (const value of values) {
    const others = members.filter((member) => !sameValue(member, value));
    if (action === "remove") members = others;
    else if (!type.unique || others.length === members.length) members = [...members, value];
  }
  const value = members.length === 0 && found.attribute.optional ? null : members;
  if (!sameValue(old, value)) writeSlot(draft, slotOf(draft, id, place, true), value);
}

/** A dangling reference names nothing, and must still be removable. */
function memberFromJson(draft: Draft, json: JsonValue, type: Slot["type"], action: "add" | "remove"): Value {
  const numbered = action === "remove" && typeof json === "object" && json && "ref" in json && /^#\d+$/.test(json.ref);
  return numbered ? new Ref(Number(json.ref.slice(1))) : fromJson(draft, json, type);
}

function slotOf(draft: Draft, id: number, { attribute, shared }: Place, writing: boolean): Slot {
  if (isA(draft.graph, id, "IfcOwnerHistory")) {
    throw new OpRefusal("OwnerHistory", say("historyStamped"), id);
  }
  if (!shared && !isEntity(draft.graph, id)) {
    const message = say("sharedResource", { entity: draft.label(id) });
    throw new OpRefusal("SharedResource", message, id);
  }
  return locate(draft, id, typeof attribute === "string" ? [attribute] : attribute, writing && !shared);
}

/** What was placed relative to an entity stays with it when it gets another placement. */
function follow(draft: Draft, old: number, placement: number): void {
  const { graph } = draft;
  if (isUsed(graph, old) || !isA(graph, placement, "IfcObjectPlacement")) return;
  const above = new Set<number>();
  for (
    let at: number | undefined = placement;
    at !== undefined && !above.has(at);
    at = targetOf(graph, at, "PlacementRelTo")
  )
    above.add(at);
  for (const { source, attribute } of edgesIn(graph, old, "isPlacedBy")) {
    if (!above.has(source)) draft.set(source, attribute, new Ref(placement));
  }
}

import type { Graph, MemberDelta, Touch } from "../graph.ts";
import { IdMap } from "../graphs/id-map.ts";
import type { Write } from "../record.ts";

const whole = (kind: Touch["kind"]): Touch => ({ kind, attributes: new Set(), members: new Map() });
const [CREATED, REPLACED, DELETED] = [whole("created"), whole("replaced"), whole("deleted")];

/** What a stored commit did to each instance of `before`, read off its writes without applying them. */
export function touchesIn(writes: readonly Write[], before: Graph): IdMap<Touch> {
  const touches = new IdMap<Touch>();
  for (const write of writes) {
    const { id } = write;
    if ("delete" in write) touches.set(id, DELETED);
    else if ("keyword" in write) touches.set(id, before.has(id) ? REPLACED : CREATED);
    else if (!touches.has(id)) {
      const { set = {}, add = {}, remove = {} } = write;
      const attributes = new Set(Object.keys(set).map(Number));
      const members = new Map<number, MemberDelta>();
      for (const index of Object.keys({ ...remove, ...add }).map(Number)) {
        if (!attributes.has(index)) members.set(index, { added: new Set(add[index]), removed: new Set(remove[index]) });
      }
      touches.set(id, { kind: "edited", attributes, members });
    }
  }
  return touches;
}

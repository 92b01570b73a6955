import { equalityDeep } from "lib0/function";
import type * as Y from "yjs";
import type { JsonValue } from "#protocol";
import type { KeyArrival } from "./arrival.ts";
import { type EntityView, MAP_ROOTS, type MapRoot } from "./roots.ts";

/** Past this, a write on top of an old correction counts as a conflict, which loses nothing unseen. */
const MAX_CURRENT = 200;

const slotOf = (root: MapRoot, key: string): string => `${root}/${key}`;
const nameOf = (id: Y.ID | undefined): string => (id ? `${id.client}:${id.clock}` : "none");

/**
 * Knows, for each key of the maps, which items a writer may have seen and still be up to date. That is the key's last
 * item, and after a refusal or a correction also those before it, back to the last change of the value.
 */
export class MapKeys {
  /** The keys that an update has touched since the last `follow`, with the value that they should have. */
  private readonly touched = new Map<string, { value: JsonValue | undefined; landed: boolean }>();

  /** `current` lacks the keys of which only the last item is. */
  constructor(readonly current = new Map<string, string[]>()) {}

  /** Notes an edit, and says whether its writer knew the key's present value. */
  arrive({ root, key, former, item, saw, edit }: KeyArrival, user: string, view: EntityView): boolean {
    const slot = slotOf(root, key);
    const value = view[root].get(key);
    const current = this.current.get(slot) ?? [nameOf(former)];
    const knew = current.includes(nameOf(saw)) || current.includes(`${nameOf(saw)} ${user}`);
    const agrees = typeof edit === "object" && "value" in edit && equalityDeep(edit.value, value);
    this.current.set(slot, item && (knew || agrees) ? [...current, nameOf(item.lastId)] : current);
    this.touched.set(slot, { value, landed: false });
    return knew;
  }

  /** The edit was committed, and left `value`. */
  land({ root, key, former, item, edit }: KeyArrival, user: string, value: JsonValue | undefined): void {
    const name = nameOf(item?.lastId ?? former);
    // Others who write on top of a removed item may not have seen it go.
    this.current.set(slotOf(root, key), [edit === "removed" ? `${name} ${user}` : name]);
    this.touched.set(slotOf(root, key), { value, landed: true });
  }

  /** Makes the maps equal to the view. `beforeWrite` is called before each write. */
  follow(doc: Y.Doc, view: EntityView, beforeWrite: () => void): void {
    for (const root of MAP_ROOTS) {
      const map = doc.getMap(root);
      for (const key of new Set([...map._map.keys(), ...view[root].keys()])) {
        const [slot, wanted] = [slotOf(root, key), view[root].get(key)];
        const touch = this.touched.get(slot);
        const differs = !equalityDeep(map.get(key), wanted) || map.has(key) !== (wanted !== undefined);
        const changed = touch ? !equalityDeep(touch.value, wanted) : differs;
        if (differs || (wanted === undefined && (changed || touch?.landed))) {
          beforeWrite();
          // A removal leaves an item of its own, so that a later write shows whether its writer saw it.
          map.set(key, wanted ?? null);
          if (wanted === undefined) map.delete(key);
        }
        if (changed) this.current.delete(slot);
        else if (touch) this.keepCurrent(slot, nameOf(map._map.get(key)?.lastId));
      }
    }
    this.touched.clear();
  }

  private keepCurrent(slot: string, last: string): void {
    const names = [...new Set([...(this.current.get(slot) ?? []), last])];
    names.splice(1, Math.max(0, names.length - MAX_CURRENT));
    if (names.length > 1) this.current.set(slot, names);
    else this.current.delete(slot);
  }
}

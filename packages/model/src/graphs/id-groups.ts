import { IdTable } from "./id-table.ts";

const GAP = -1;
/** A group may have so many gaps, beyond one for each member. */
const SLACK = 64;

interface Group {
  ids: number[];
  size: number;
}

/** Instance numbers by a key, each under one key at most, in the order of their adding. Large sets are far slower. */
export class IdGroups<K> {
  private readonly groups = new Map<K, Group>();
  private readonly positions = new IdTable<number>();

  /** The caller knows that the number is in no group. */
  add(key: K, id: number): void {
    let group = this.groups.get(key);
    if (!group) {
      group = { ids: [], size: 0 };
      this.groups.set(key, group);
    }
    this.positions.set(id, group.ids.push(id) - 1);
    group.size++;
  }

  delete(key: K, id: number): void {
    const group = this.groups.get(key);
    const position = this.positions.get(id);
    if (!group || position === undefined || group.ids[position] !== id) return;
    this.positions.set(id, undefined);
    group.ids[position] = GAP;
    if (--group.size === 0) this.groups.delete(key);
    else if (group.ids.length > 2 * group.size + SLACK) {
      group.ids = group.ids.filter((member) => member !== GAP);
      for (const [at, member] of group.ids.entries()) this.positions.set(member, at);
    }
  }

  /** What is added meanwhile may be missed. */
  *under(wanted: (key: K) => boolean): Iterable<number> {
    for (const [key, { ids }] of this.groups) {
      if (wanted(key)) for (const id of ids) if (id !== GAP && this.positions.get(id) !== undefined) yield id;
    }
  }
}

import { IdTable } from "./id-table.ts";

/** So many deleted numbers may stay listed, beyond one for each that is not. */
const SLACK = 1024;

/** A Map by instance number that stays fast with hundreds of thousands. What is set during an iteration may be missed. */
export class IdMap<V extends object | string> implements ReadonlyMap<number, V> {
  size = 0;
  private readonly table = new IdTable<V>();
  /** It may still list numbers that were deleted since, and then list them again. */
  private order: number[] = [];

  get(id: number): V | undefined {
    return this.table.get(id);
  }

  has(id: number): boolean {
    return this.table.get(id) !== undefined;
  }

  set(id: number, value: V): void {
    if (!this.has(id)) {
      this.order.push(id);
      this.size++;
    }
    this.table.set(id, value);
  }

  delete(id: number): void {
    if (!this.has(id)) return;
    this.table.set(id, undefined);
    if (this.order.length > 2 * --this.size + SLACK) this.ids();
  }

  forEach(visit: (value: V, id: number, map: this) => void): void {
    for (const id of this.ids()) {
      const value = this.table.get(id);
      if (value !== undefined) visit(value, id, this);
    }
  }

  keys(): MapIterator<number> {
    return this.ids().values();
  }

  *values(): MapIterator<V> {
    for (const [, value] of this) yield value;
  }

  *entries(): MapIterator<[number, V]> {
    const ids = this.ids();
    for (let at = 0; at < ids.length; at++) {
      const value = this.table.get(ids[at]);
      if (value !== undefined) yield [ids[at], value];
    }
  }

  [Symbol.iterator](): MapIterator<[number, V]> {
    return this.entries();
  }

  private ids(): readonly number[] {
    if (this.order.length > this.size) this.order = this.order.filter((id) => this.has(id));
    if (this.order.length > this.size) {
      const last = new IdTable<number>();
      for (let at = 0; at < this.order.length; at++) last.set(this.order[at], at);
      this.order = this.order.filter((id, at) => last.get(id) === at);
    }
    return this.order;
  }
}

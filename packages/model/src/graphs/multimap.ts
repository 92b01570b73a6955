/** A map to sets that keeps no empty set. */
export class Multimap<K, V> {
  private readonly sets = new Map<K, Set<V>>();

  get(key: K): ReadonlySet<V> | undefined {
    return this.sets.get(key);
  }

  add(key: K, value: V): void {
    const set = this.sets.get(key);
    if (set) set.add(value);
    else this.sets.set(key, new Set<V>().add(value));
  }

  delete(key: K, value: V): boolean {
    const set = this.sets.get(key);
    if (!set?.delete(value)) return false;
    if (set.size === 0) this.sets.delete(key);
    return true;
  }

  entries(): Iterable<[K, ReadonlySet<V>]> {
    return this.sets.entries();
  }
}

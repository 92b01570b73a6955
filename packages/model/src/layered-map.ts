/** A map that falls back on its parent's. Values are replaced, never changed in place. */
export class LayeredMap<V> {
  readonly own = new Map<string, V>();

  constructor(private readonly parent?: LayeredMap<V>) {}

  get(key: string): V | undefined {
    return this.own.get(key) ?? this.parent?.get(key);
  }

  set(key: string, value: V): void {
    this.own.set(key, value);
  }
}

import type { Setting } from "#protocol";

/** New values by key. Null removes one. */
export type SettingWrites = Readonly<Record<string, Setting>>;

/** Keys with this prefix hold whole files, which a commit as users see it leaves out. */
export const CONTENT_PREFIX = "content/";

/** What a model's log says beside its instances. A fork's settings fall back on its parent's. */
export class Settings {
  private readonly own = new Map<string, Setting>();
  private readonly lists = new Map<string, ReadonlyMap<string, Setting>>();

  constructor(private readonly parent?: Settings) {}

  get(key: string): Setting | undefined {
    return this.own.has(key) ? (this.own.get(key) ?? undefined) : this.parent?.get(key);
  }

  set(key: string, value: Setting): void {
    if (value === null && !this.parent) this.own.delete(key);
    else this.own.set(key, value);
    for (const prefix of this.lists.keys()) if (key.startsWith(prefix)) this.lists.delete(prefix);
  }

  /** By the rest of their keys, in order. It is the same object until one of them changes, so it can key a cache. */
  list(prefix: string): ReadonlyMap<string, Setting> {
    const list = this.lists.get(prefix) ?? this.collect(prefix);
    this.lists.set(prefix, list);
    return list;
  }

  private collect(prefix: string): ReadonlyMap<string, Setting> {
    const inherited = this.parent?.list(prefix);
    const own = [...this.own].filter(([key]) => key.startsWith(prefix));
    if (inherited && own.length === 0) return inherited;
    const all = new Map(inherited);
    for (const [key, value] of own) all.set(key.slice(prefix.length), value);
    return new Map([...all].filter(([, value]) => value !== null).sort(([a], [b]) => (a < b ? -1 : 1)));
  }
}

/** The settings under one prefix, by the rest of their keys. Only `write` stores there, so each value is a `T`. */
export class SettingKind<T extends Setting> {
  constructor(private readonly prefix: string) {}

  get(settings: Settings, name: string): T | undefined {
    return settings.get(this.prefix + name) as T | undefined;
  }

  /** In the order of their names. It is the same object until one of them changes, so it can key a cache. */
  list(settings: Settings): ReadonlyMap<string, T> {
    return settings.list(this.prefix) as ReadonlyMap<string, T>;
  }

  /** Null removes the setting. */
  write(name: string, value: T | null): SettingWrites {
    return { [this.prefix + name]: value };
  }

  writeAll(values: Iterable<readonly [name: string, value: T | null]>): SettingWrites {
    return Object.fromEntries(Array.from(values, ([name, value]) => [this.prefix + name, value]));
  }

  /** Those of this kind among a commit's writes. */
  writtenBy(writes: SettingWrites): [name: string, value: T | null][] {
    return Object.entries(writes)
      .filter(([key]) => key.startsWith(this.prefix))
      .map(([key, value]) => [key.slice(this.prefix.length), value as T | null]);
  }
}

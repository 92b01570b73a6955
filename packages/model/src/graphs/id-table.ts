const PAGE_BITS = 6;
const PAGE_SLOTS = 1 << PAGE_BITS;
/** A small commit would pay more for the list of pages than it saves. */
const PAGED_FROM = 512;
/** A file may use far higher numbers, and those stay in the map. */
const HIGHEST_PAGED = 2 ** 25 - 1;

/** Values by instance number, in no order. Once it is large it is several times faster than a map. */
export class IdTable<V> {
  private readonly map = new Map<number, V>();
  private pages: ((V | undefined)[] | undefined)[] | undefined;

  get(id: number): V | undefined {
    const { pages, map } = this;
    if (pages === undefined || (id & HIGHEST_PAGED) !== id) return map.size === 0 ? undefined : map.get(id);
    return id >> PAGE_BITS < pages.length ? pages[id >> PAGE_BITS]?.[id & (PAGE_SLOTS - 1)] : undefined;
  }

  /** Undefined takes the value away. */
  set(id: number, value: V | undefined): void {
    const { pages, map } = this;
    if (pages !== undefined && (id & HIGHEST_PAGED) === id) {
      const at = id >> PAGE_BITS;
      while (pages.length <= at) pages.push(undefined);
      pages[at] ??= new Array<V | undefined>(PAGE_SLOTS).fill(undefined);
      pages[at][id & (PAGE_SLOTS - 1)] = value;
    } else if (value === undefined) map.delete(id);
    else if (map.set(id, value).size >= PAGED_FROM && pages === undefined) this.moveToPages();
  }

  private moveToPages(): void {
    const held = [...this.map];
    this.map.clear();
    this.pages = [];
    for (const [id, value] of held) this.set(id, value);
  }
}

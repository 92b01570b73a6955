const DEFAULT_PAGE = 1000;
const LARGEST_PAGE = 10_000;

export function pageSize(limit: number | undefined): number {
  return Math.min(limit ?? DEFAULT_PAGE, LARGEST_PAGE);
}

/** Pages in the order of a unique key, so that what is added or removed between two pages shifts nothing. */
export function page<Item>(
  all: readonly Item[],
  keyOf: (item: Item) => string,
  query: { limit?: number; after?: string },
): { items: Item[]; next?: string } {
  const size = pageSize(query.limit);
  const rest = all
    .map((item) => ({ item, key: keyOf(item) }))
    .filter(({ key }) => key > (query.after ?? ""))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
  return {
    items: rest.slice(0, size).map(({ item }) => item),
    next: rest.length > size ? rest[size - 1].key : undefined,
  };
}

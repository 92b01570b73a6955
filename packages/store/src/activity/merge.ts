/** `place` rises along its own source, whatever the clocks did. */
export interface Placed<Item> {
  readonly place: number;
  readonly item: Item;
}

/** Its items in the order of the page, from the one that follows the place `after`. */
export type Source<Item> = (after: number | undefined) => AsyncIterator<Placed<Item>> | Iterator<Placed<Item>>;

interface Paging<Item> {
  readonly after?: string;
  readonly newestFirst: boolean;
  /** Told of each item that is taken. */
  isFull(item: Item, count: number): boolean;
}

/** A page of several series, merged by time. Its cursor holds a place in each, so equal times lose and repeat nothing. */
export async function mergeByTime<Item extends { readonly time: string }>(
  sources: ReadonlyMap<string, Source<Item>>,
  { after, newestFirst, isFull }: Paging<Item>,
): Promise<{ items: Item[]; next?: string }> {
  const places = new Map(after?.split(".").map((part) => [part.split("-")[0], Number(part.split("-")[1])]));
  const open: { key: string; rest: ReturnType<Source<Item>>; head: Placed<Item> }[] = [];
  for (const [key, source] of sources) {
    if (newestFirst && after !== undefined && !places.has(key)) continue;
    const rest = source(places.get(key));
    const first = await rest.next();
    if (!first.done) open.push({ key, rest, head: first.value });
  }
  const items: Item[] = [];
  for (let full = false; open.length > 0 && !full; ) {
    const best = open.reduce((a, b) => (b.head.item.time > a.head.item.time === newestFirst ? b : a));
    places.set(best.key, best.head.place);
    full = isFull(best.head.item, items.push(best.head.item));
    const following = await best.rest.next();
    if (following.done) open.splice(open.indexOf(best), 1);
    else best.head = following.value;
  }
  if (open.length === 0) return { items };
  const cursor = newestFirst ? open.map(({ key, head }) => [key, head.place + 1]) : [...places];
  return { items, next: cursor.map((pair) => pair.join("-")).join(".") };
}

/** Enough of a model's random id to tell it from the others of its project. */
export const sourceKeyOf = (modelId: string): string => modelId.slice(0, 12);

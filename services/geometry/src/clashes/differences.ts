import { createHash } from "node:crypto";
import { type ClashChange, nameKey, pairKey, type RecordedClash, type RecordedTest, type StoredClash } from "#store";
import { type FoundClash, summaryOf } from "./clash-set.ts";

export type Differences = Pick<ClashChange, "found" | "ended" | "reopened" | "rekeyed">;

/** The elements of one model that have a new key. */
export interface Rekeying {
  readonly model: string;
  /** By the former key. */
  readonly keys: ReadonlyMap<string, string>;
}

const hashOf = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 20);

/** What has to be recorded so that the record holds `current`. With `pairs`, the rest is known to agree. */
export function differencesOf(
  recorded: RecordedTest,
  current: ReadonlyMap<string, FoundClash>,
  pairs?: Iterable<string>,
  rekeying?: Rekeying,
): Differences {
  const [found, ended, reopened, rekeyed]: StoredClash[][] = [[], [], [], []];
  const moved = new Map<string, RecordedClash | undefined>();
  if (rekeying?.keys.size) {
    for (const [former, entry] of recorded.byPair) {
      const clash = withNewKeys(entry.clash, rekeying);
      const pair = pairKey(clash.a, clash.b);
      if (pair === former) continue;
      rekeyed.push(clash);
      moved.set(pair, { ...entry, clash });
      if (!moved.has(former)) moved.set(former, undefined);
    }
  }
  const looked = pairs ?? [
    ...current.keys(),
    ...Array.from(recorded.standing, ({ clash }) => pairKey(clash.a, clash.b)),
  ];
  for (const pair of [...new Set([...looked, ...moved.keys()])].sort()) {
    const [entry, now] = [moved.has(pair) ? moved.get(pair) : recorded.byPair.get(pair), current.get(pair)];
    if (!now) {
      if (entry?.standing) ended.push(entry.clash);
    } else if (!entry?.standing) found.push(summaryOf(entry?.clash.id ?? newId(recorded, pair), now));
    else if (entry.pose !== undefined && entry.pose !== poseOf(now)) reopened.push(summaryOf(entry.clash.id, now));
  }
  return { found, ended, reopened, rekeyed };
}

export function withNewKeys<Pair extends Pick<StoredClash, "a" | "b">>(clash: Pair, { model, keys }: Rekeying): Pair {
  const [a, b] = [clash.a, clash.b].map((each) =>
    each.model === model ? { ...each, key: keys.get(each.key) ?? each.key } : each,
  );
  return { ...clash, a, b };
}

/** From the pair, so that a branch's review gives a clash the id that it will have after the merge. */
export function newId({ name, byId }: RecordedTest, pair: string): string {
  let id = hashOf(`${nameKey(name)}\n${pair}`);
  // An older clash keeps the id of the keys that it once had.
  while (byId.has(id)) id = hashOf(id);
  return id;
}

/** Changes when either element is reshaped, moves in its model, or is shifted against the other by an offset. */
export function poseOf({ a, b }: FoundClash): string {
  const rounded = (values: readonly number[]): string => values.map((value) => Math.round(value * 1e4)).join();
  const own = [a, b].map(({ shape, matrix }) => `${shape} ${rounded(matrix)}`).sort();
  const apart = [12, 13, 14].map((at) => Math.abs((a.body?.matrix[at] ?? 0) - (b.body?.matrix[at] ?? 0)));
  return hashOf([...own, rounded(apart)].join("\n"));
}

import type { Clash } from "#protocol";
import { type Catalog, pairKey, type RecordedClash, type RecordedTest, type StoredClash } from "#store";
import { type ClashSet, summaryOf } from "./clash-set.ts";

export type ModelNames = Readonly<Record<string, string>>;

/** By id. A model that has left the project keeps the name that it had in it. */
export function modelNamesOf(catalog: Catalog, project: string, test?: RecordedTest): ModelNames {
  return { ...test?.modelNames, ...Object.fromEntries(catalog.modelsOf(project).map(({ id, name }) => [id, name])) };
}

export function withModelNames({ a, b, ...rest }: StoredClash, names: ModelNames): StoredClash {
  return { ...rest, a: { ...a, model: names[a.model] }, b: { ...b, model: names[b.model] } };
}

export const statusOf = ({ standing, pose }: RecordedClash): Clash["status"] =>
  standing ? (pose === undefined ? "open" : "accepted") : "ended";

/** Its identity and history come from the record, and its depth and point from `set` where that has them. */
export function describeClash(test: RecordedTest, entry: RecordedClash, names: ModelNames, set?: ClashSet): Clash {
  const { clash, history } = entry;
  const found = entry.standing ? set?.found.get(pairKey(clash.a, clash.b)) : undefined;
  return {
    ...withModelNames(found ? summaryOf(clash.id, found) : clash, names),
    test: test.name,
    status: statusOf(entry),
    history: history.map((event) => (event.model === undefined ? event : { ...event, model: names[event.model] })),
  };
}

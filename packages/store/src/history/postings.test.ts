import { expect, test } from "vitest";
import { Postings } from "./postings.ts";

test("gives every term's revisions, and the same bytes, however often it is packed and loaded", () => {
  let seed = 7;
  const below = (n) => {
    seed = (seed * 48271) % 2147483647;
    return seed % n;
  };
  const names = ["", "墙", "\uff5e", "😀", ...Array.from({ length: 300 }, (_, i) => `t${i}`)];
  const expected = new Map(names.map((name) => [name, [] as number[]]));
  const once = new Postings();
  let often = new Postings();
  for (let revision = 1; revision < 400_000; revision += 1 + below(300)) {
    const terms = new Set(Array.from({ length: below(4) }, () => names[below(names.length)]));
    for (const term of terms) expected.get(term).push(revision);
    once.add(revision, terms);
    often.add(revision, terms);
    if (below(40) === 0) often = new Postings(often.toBytes());
  }
  for (const each of [once, often]) expect(names.map((name) => each.of(name))).toEqual([...expected.values()]);
  expect([often.of("t"), often.of("\uffff")]).toEqual([[], []]);
  expect(Buffer.compare(once.toBytes(), often.toBytes())).toBe(0);
});

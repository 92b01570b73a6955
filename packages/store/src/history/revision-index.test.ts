import { expect, test } from "vitest";
import { RevisionIndex } from "./revision-index.ts";

test("finds every id and position as it grows, and again from its bytes", () => {
  const index = new RevisionIndex();
  const revisions = Array.from({ length: 2000 }, (_, i) => i + 1);
  for (const revision of revisions) index.add(`commit ${revision}`, Math.ceil(revision / 3));
  const bytes = index.toBytes();
  expect(bytes.length).toBe(14 * 2000 + 8);
  for (const each of [index, new RevisionIndex(Buffer.concat([Buffer.of(0), bytes]).subarray(1))]) {
    expect(revisions.map((n) => [each.candidates(`commit ${n}`), each.positionOf(n)])).toEqual(
      revisions.map((n) => [[n], Math.ceil(n / 3)]),
    );
    expect(each.candidates("unknown")).toEqual([]);
  }
});

test("gives both revisions of two ids with one short hash", () => {
  const index = new RevisionIndex();
  index.add("id-10014", 1);
  index.add("id-22672", 2);
  expect(index.candidates("id-10014")).toEqual([2, 1]);
});

test("finds the newest revision at a time", () => {
  const index = new RevisionIndex();
  const start = Date.parse("2026-01-05");
  for (const [at, time] of [0, 10, 10, 20].entries()) index.add(`commit ${at}`, at + 1, start + time);
  const loaded = new RevisionIndex(index.toBytes());
  expect([-1, 0, 9, 10, 20, 99].map((time) => loaded.revisionAtTime(start + time))).toEqual([0, 1, 1, 3, 4, 4]);
});

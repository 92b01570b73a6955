import { expect, test } from "vitest";
import { amount } from "../support/runner/seeds.ts";
import { fuzz, TARGETS } from "./run.ts";

test("mutated input is taken or refused, and never crashes or hangs a parser", async () => {
  const { counts, failures } = await fuzz({ targets: TARGETS, seed: 1, cases: amount(80, 200), hangMs: 60_000 });
  expect(failures).toEqual([]);
  for (const target of TARGETS) {
    expect(counts[target].accepted, target).toBeGreaterThan(10);
    expect(counts[target].refused, target).toBeGreaterThan(10);
  }
});

import { afterAll, beforeAll, expect, test } from "vitest";
import { edit, seeded } from "../support/editor.ts";
import { opened, pushInto, resaved } from "../support/merging.ts";
import { PROJECT, SCHEMAS, smallModel } from "../support/models/small-model.ts";
import { OWNERS, sourcedModel } from "../support/proposing.ts";
import { opMakers } from "../support/random-ops.ts";
import { seeds } from "../support/runner/seeds.ts";
import { startServer, type TestServer } from "../support/server.ts";

const SEEDS = seeds(5, 12);

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

function worked(base: Uint8Array, seed: number): string {
  const model = edit(base, seed);
  const next = seeded(seed + 7);
  const makers = Object.values(opMakers(model.state, seed));
  while (model.results.length < 6) {
    try {
      model.commit(makers[Math.floor(next() * makers.length)]());
    } catch (error) {
      if (!error.problem) throw error;
    }
  }
  return resaved(model.text(), { seed, regenerate: seed % 2 === 0 });
}

test.each(SEEDS)("seed %i: a proposal that gets a new file holds what that file alone gives", async (seed) => {
  const base = smallModel(SCHEMAS[seed % 3]);
  const [colleagues, first, second] = [0, 300, 600].map((offset) => Buffer.from(worked(base, seed + offset), "latin1"));
  const model = await sourcedModel(server, String(base), { owners: seed % 4 < 2 ? OWNERS : [] });
  const push = (file: Buffer, query = "") => model.succeed("POST", `/pushes?base=1&allowMassDelete${query}`, file);
  await push(colleagues);
  await push(first, "&propose=again");
  const describe = [{ op: "set", id: PROJECT, attribute: "Phase", value: "Edited on the branch" }];
  if (seed % 5 < 3) await model.edit(describe, "again");
  const answers = [await push(second, "&propose=again"), await push(second, "&propose=alone")];
  if (seed % 5 < 3) await model.edit(describe, "alone");
  const [again, alone] = await Promise.all(
    ["again", "alone"].map(async (branch) => (await model.call("GET", `/export?branch=${branch}`)).bytes),
  );
  expect(pushInto(opened(alone), alone, again, { acceptErrors: true }).changes).toEqual([]);
  const [met, expected] = answers.map(({ conflicts }) => conflicts.map(({ message }) => message));
  expect(met).toEqual(expected);
});

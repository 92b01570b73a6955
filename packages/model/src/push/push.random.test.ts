import { expect, test } from "vitest";
import { edit, seeded } from "../../../../test/support/editor.ts";
import { opened, pushInto, resaved } from "../../../../test/support/merging.ts";
import { SCHEMAS, smallModel } from "../../../../test/support/models/small-model.ts";
import { opMakers } from "../../../../test/support/random-ops.ts";
import { seeds } from "../../../../test/support/runner/seeds.ts";
import { toFifteenDigits } from "./hashing.ts";

const SEEDS = seeds(8, 24);
const LEAVE = { allowMassDelete: true };

function worked(base, seed) {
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
  return model;
}

test.each(SEEDS)("seed %i: with no other work, the model becomes the file", (seed) => {
  const base = smallModel(SCHEMAS[seed % 3]);
  const file = resaved(worked(base, seed).text(), { seed, regenerate: seed % 2 === 0 });
  const state = opened(base);
  pushInto(state, base, file, LEAVE);
  const exported = Buffer.concat(state.export());
  expect(pushInto(opened(exported), exported, file).writes).toEqual([]);
});

test.each(SEEDS)("seed %i: two lines of work merge without an error, and unrivalled names stand", (seed) => {
  const base = smallModel(SCHEMAS[seed % 3]);
  const [start, ours, theirs] = [edit(base), worked(base, seed), worked(base, seed + 500)];
  const before = new Map(ours.all("IfcElement").map(({ key, attributes }) => [key, attributes.Name]));
  const prefer = seed % 4 < 2 ? "file" : "server";
  const file = resaved(theirs.text(), { seed, regenerate: seed % 2 === 0 });
  const { acceptedErrors = [] } = pushInto(ours.state, base, file, { ...LEAVE, prefer, acceptErrors: true });
  expect(acceptedErrors.map(({ message }) => message)).toEqual([]);
  for (const { key, attributes } of ours.all("IfcElement")) {
    const [was, filed] = [start, theirs].map((model) => model.entity(key)?.attributes.Name);
    if (filed === was && before.has(key)) expect(attributes.Name).toBe(before.get(key));
    else if (before.get(key) === was && filed !== undefined) expect(attributes.Name).toBe(filed);
  }
});

test("reals round to 15 digits as printing them does", () => {
  const next = seeded(1);
  const reals = Array.from(
    { length: 50_000 },
    () => (next() - 0.5 + next() / 2 ** 32) * 10 ** Math.floor(next() * 40 - 20),
  );
  const untied = reals.filter((real) => !/^-?\d\.\d{14}50*e/.test(real.toExponential(60)));
  expect(untied.length).toBeGreaterThan(49_000);
  expect(untied.filter((real) => toFifteenDigits(real) !== Number(real.toPrecision(15)))).toEqual([]);
});

test("an exact tie goes to the even digit, as IfcOpenShell saves it", () => {
  expect([1 + 2 ** -15, -1 - 3 * 2 ** -15].map(toFifteenDigits)).toEqual([1.00003051757812, -1.00009155273438]);
});

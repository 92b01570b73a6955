import fc from "fast-check";
import { expect, test } from "vitest";
import { Ref, readStep, refsIn } from "#formats";
import { stepFile } from "../../../../test/support/models/building.ts";
import { ModelState } from "../state.ts";
import { IdMap } from "./id-map.ts";
import { IdSet } from "./id-set.ts";
import { Overlay } from "./overlay.ts";

const IDS = [1, 2, 3, 4, 5, 6, 7];
const FILE = stepFile(
  "IFC4",
  [1, 2, 3, 4, 5].map((n) => `#${n}=IFCPOLYLOOP((#1,#${n},#${(n % 5) + 1}));`),
);

function edit(graph, [action, id, targets]) {
  const value = targets.map((target) => new Ref(target));
  const held = refsIn(graph.attribute(id, 0));
  if (action === "put") graph.put(id, "IFCPOLYLOOP", [value], undefined);
  else if (action === "delete") graph.delete(id);
  else if (!graph.has(id)) return;
  else if (action === "set") graph.set(id, 0, value);
  else if (held.includes(targets[0])) graph.removeMember(id, 0, targets[0]);
  else graph.addMember(id, 0, targets[0]);
}

test("referrers and their count follow any edits, in an overlay on an overlay too", () => {
  const id = fc.constantFrom(...IDS);
  const action = fc.constantFrom("put", "delete", "set", "member");
  const edits = fc.array(fc.tuple(action, id, fc.array(id, { minLength: 1, maxLength: 3 })), { maxLength: 20 });
  const imported = ModelState.open(readStep(FILE)).imported;
  const property = fc.property(edits, edits, (...layers) => {
    let graph = imported;
    for (const layer of layers) {
      graph = new Overlay(graph);
      for (const each of layer) edit(graph, each);
      const expected = IDS.map((target) => IDS.filter((source) => refsIn(graph.attribute(source, 0)).includes(target)));
      expect(IDS.map((target) => [...graph.referrers(target)].map(({ source }) => source).sort())).toEqual(expected);
      expect(IDS.map((target) => graph.referrerCount(target))).toEqual(expected.map(({ length }) => length));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test("IdMap and IdSet keep the order of a Map, when small, when large, and with numbers of any size", () => {
  const [expected, map, set] = [new Map(), new IdMap(), new IdSet()];
  const ids = fc.sample(fc.oneof(fc.nat(3000), fc.constantFrom(2 ** 25, 2 ** 32 + 1)), { seed: 1, numRuns: 20_000 });
  for (const [step, id] of ids.entries()) {
    if (step % 3 === 0) for (const each of [expected, map, set]) each.delete(id);
    else {
      for (const each of [expected, map]) each.set(id, `value ${step}`);
      set.add(id);
    }
    if (![50, 600, ids.length - 1].includes(step)) continue;
    expect([...map]).toEqual([...expected]);
    expect([...set]).toEqual([...expected.keys()]);
    expect(map.size).toBe(expected.size);
  }
  expect(map.size).toBeGreaterThan(1000);
});

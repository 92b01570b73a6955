import { expect, test } from "vitest";
import { EDITOR_A, startSite, WALL, wallKey, wallsFile } from "../../../../test/support/store.ts";

test("the revision and next expiry are read from a large commit, whatever its texts hold", async () => {
  const store = await (await startSite()).open(undefined, { clock: () => new Date("2030-01-01T00:00:00Z") });
  const { id } = await store.importModel({ name: "m", bytes: wallsFile(1000), author: EDITOR_A });
  const model = await store.model("m");
  const decoy = '"result":{"revision":99,},"nextExpiry":"2000-01-01"}';
  const renames = (value) =>
    Array.from({ length: 1000 }, (_, at) => ({ op: "set", id: wallKey(at + 1), attribute: "Name", value }));

  await model.commit({ message: decoy, ops: renames(decoy) }, EDITOR_A);
  expect([await store.revisionOf(id), await store.nextExpiry(id)]).toEqual([2, Number.POSITIVE_INFINITY]);
  const until = "2030-01-02T00:00:00.000Z";
  await model.commit({ ops: [...renames("Locked"), { op: "lock", id: WALL, expires: until }] }, EDITOR_A);
  expect([await store.revisionOf(id), await store.nextExpiry(id)]).toEqual([3, Date.parse(until)]);
});

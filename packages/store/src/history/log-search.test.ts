import { expect, test } from "vitest";
import { EDITOR_A, importWalls, intercept, rename, startSite, WALL, wallKey } from "../../../../test/support/store.ts";
import { blameEntity } from "./blame.ts";
import { LogSearch } from "./log-search.ts";

test("an entity's log and blame read only the entries that they name, from a snapshot and its tail", async () => {
  const site = await startSite();
  const written = await importWalls(await site.open());
  for (let step = 2; step <= 30; step++) {
    await written.commit(rename(`Wall ${step}`, step % 10 === 5 ? WALL : wallKey(2)), EDITOR_A);
    if (step === 20) await written.writeSnapshot();
  }
  await site.restart();
  const reads = [];
  const read = (stream, first, last) => {
    reads.push([first, last]);
    return site.log.read(stream, first, last);
  };
  const model = await (await site.open(intercept(site.log, { read }))).model("m");
  reads.length = 0;
  const found = [];
  for await (const { revision } of new LogSearch(model, { entity: WALL }).commits(99, false)) found.push(revision);
  await blameEntity(model, WALL);
  expect(found).toEqual([5, 15, 25]);
  expect(reads).toEqual([5, 15, 25, 1, 25].map((position) => [position, position]));
});

test("picks single commits out of a batch", async () => {
  const model = await importWalls(await (await startSite()).open());
  const landed = await Promise.all(Array.from({ length: 40 }, (_, i) => model.commit(rename(`${i}`), EDITOR_A)));
  expect(model.index.positionOf(41)).toBeLessThan(41);
  expect(await model.commitsAt([41, 7, 8, 2])).toEqual([39, 5, 6, 0].map((at) => landed[at].commit));
});

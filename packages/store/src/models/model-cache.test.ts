import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test, vi } from "vitest";
import { EDITOR_A, importWalls, outcome, rename, startSite, WALL } from "../../../../test/support/store.ts";

setFlagsFromString("--expose-gc");
const collect = () => setImmediate().then(runInNewContext("gc"));

/** A store with room for about so many small models. */
async function storeFor(models: number) {
  const site = await startSite();
  const memoryBudget = (await importWalls(await site.open(), "scale")).weight * models;
  return { store: await site.open(undefined, { memoryBudget }), memoryBudget };
}

test("200 models are edited within a budget for ten, the others' memory is freed, and no edit is lost", async () => {
  const { store, memoryBudget } = await storeFor(10);
  const names = Array.from({ length: 200 }, (_, at) => `m${at}`);
  const states = [];
  for (const name of names) {
    const model = await importWalls(store, name);
    expect(store.loadedBytes).toBeLessThanOrEqual(memoryBudget);
    await model.commit(rename(name), EDITOR_A);
    states.push(new WeakRef(model.state));
  }
  await vi.waitFor(async () => {
    await collect();
    expect(states.filter((state) => state.deref()).length).toBeLessThanOrEqual(12);
  }, 30_000);
  for (const name of names) expect((await store.model(name)).state.entity(WALL).attributes.Name).toBe(name);
  expect(store.loadedBytes).toBeLessThanOrEqual(memoryBudget);
  expect(store.loadedModels).toBeGreaterThan(5);
});

test("the model that was used longest ago goes first", async () => {
  const { store } = await storeFor(2);
  const models = [await importWalls(store, "a"), await importWalls(store, "b")];
  const rests = models.map((model) => vi.spyOn(model, "rest"));
  await store.model("a");
  await importWalls(store, "c");
  expect(rests.map(({ mock }) => mock.calls.length)).toEqual([0, 1]);
});

test("a model larger than the budget is served, and while it has a subscriber no other is taken in", async () => {
  const { store } = await storeFor(0.5);
  const model = await importWalls(store, "a");
  const heard = vi.fn();
  const unsubscribe = model.subscribe(heard);
  const refusal = { problem: { status: 503, retryAfter: 10, detail: expect.stringContaining("--memory-budget") } };
  await expect(importWalls(store, "b")).rejects.toMatchObject(refusal);
  await expect(store.model("scale")).rejects.toMatchObject(refusal);
  expect(await outcome((await store.model("a")).commit(rename("on"), EDITOR_A))).toBe(2);
  expect(heard).toHaveBeenCalledOnce();

  unsubscribe();
  await store.model("scale");
  await importWalls(store, "b");
  expect(store.loadedModels).toBe(1);
});

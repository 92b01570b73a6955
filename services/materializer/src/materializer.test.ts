import { expect, onTestFinished, test, vi } from "vitest";
import { problemError } from "#protocol";
import { EDITOR_A, exported, importWalls, intercept, rename, startSite, WALL } from "../../../test/support/store.ts";
import { startMaterializer } from "./index.ts";

const NEVER = 3_600_000;
const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

async function start(options) {
  const materializer = await startMaterializer({ pauseMs: NEVER, ...options });
  onTestFinished(() => materializer.stop());
  return materializer;
}

async function commits(model, count) {
  for (let i = 0; i < count; i++) await model.commit(rename(`Wall ${model.state.revision}`), EDITOR_A);
}

/** A log that lists the position of each snapshot. */
function recording(log) {
  const written = [];
  const putSnapshot = (stream, data, position) =>
    log.putSnapshot(stream, data, position).then(() => written.push(position));
  return { log: intercept(log, { putSnapshot }), written };
}

test.each(["the same store", "a store of its own"])("writes after enough commits and on stop, on %s", async (where) => {
  const site = await startSite();
  const { log, written } = recording(site.log);
  const store = await site.open(log);
  const materializer = await start({ store: where === "the same store" ? store : await site.open(log), commits: 5 });
  const model = await importWalls(store);
  await commits(model, 5);
  await until(() => expect(written).toEqual([6]));
  await commits(model, 2);
  await materializer.stop();
  expect(written).toEqual([6, 8]);

  await site.restart();
  const again = await (await site.open()).model("m");
  expect([again.snapshot.revision, exported(again)]).toEqual([8, exported(model)]);
});

test("writes after a pause", async () => {
  const site = await startSite();
  const store = await site.open();
  await start({ store, pauseMs: 20 });
  const model = await importWalls(store);
  await commits(model, 1);
  await until(() => expect(model.snapshot.revision).toBe(2));
});

test("a larger snapshot waits for more commits", async () => {
  const site = await startSite();
  const { log, written } = recording(site.log);
  const store = await site.open(log);
  const materializer = await start({ store, commits: 1 });
  const model = await importWalls(store);
  await model.commit(
    { ops: [{ op: "set", id: WALL, attribute: "Description", value: "x".repeat(100_000) }] },
    EDITOR_A,
  );
  await until(() => expect(written).toEqual([2]));
  await commits(model, 10);
  await materializer.stop();
  expect(written).toEqual([2, 12]);
});

test("catches up on commits made while it was away, and loads no other model", async () => {
  const site = await startSite();
  const store = await site.open();
  const [behind, current] = [await importWalls(store, "behind"), await importWalls(store, "current")];
  await importWalls(store, "untouched");
  await commits(behind, 2);
  await commits(current, 1);
  await current.writeSnapshot();
  await site.restart();
  const { log, written } = recording(site.log);
  const getBlob = vi.fn((stream, hash) => site.log.getBlob(stream, hash));
  await (await start({ store: await site.open(intercept(log, { getBlob })) })).stop();
  expect([written, getBlob.mock.calls.length]).toEqual([[3], 1]);
});

test("a snapshot that fails is logged and tried again, and commits go on", async () => {
  const site = await startSite();
  const { log, written } = recording(site.log);
  const putSnapshot = vi.fn(log.putSnapshot).mockRejectedValueOnce(problemError("storage-full", "No room."));
  const store = await site.open(intercept(log, { putSnapshot }));
  const materializer = await start({ store, logger: site.logger, commits: 1 });
  const model = await importWalls(store);
  await commits(model, 1);
  await until(() => expect(site.logged).toEqual(["cannot write a snapshot"]));
  await commits(model, 3);
  await materializer.stop();
  expect(written).toEqual([5]);
});

test("leaves a deleted model deleted", async () => {
  const site = await startSite();
  const store = await site.open();
  const materializer = await start({ store, logger: site.logger });
  await commits(await importWalls(store), 1);
  await store.catalog.updateModel("m", { archived: true });
  await store.deleteModel("m");
  await materializer.stop();
  expect([await site.log.streams(), site.logged]).toEqual([["control"], []]);
});

import { expect, test, vi } from "vitest";
import { UnknownOutcomeError } from "#log";
import { problemError } from "#protocol";
import {
  createWall,
  deaf,
  EDITOR_A,
  EDITOR_B,
  exported,
  importWalls,
  intercept,
  outcome,
  rename,
  startSite,
  WALL,
  wallKey,
} from "../../../../test/support/store.ts";
import { CommitQueue } from "./commit-queue.ts";

const nameOf = (model) => model.state.entity(WALL).attributes.Name;
const NEW_WALL = wallKey(99);

/** A model whose next appends go through `faults`, each of which gets the real append to call or not. */
async function faultyModel() {
  const site = await startSite();
  const faults = [];
  const append = (...args) => (faults.shift() ?? ((real) => real()))(() => site.log.append(...args));
  const store = await site.open(intercept(site.log, { append }));
  return { site, store, faults, model: await importWalls(store) };
}

/** Time stands still, so that a slow machine does not close a batch early. */
function freezeBatchClock({ onTestFinished }) {
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  onTestFinished(() => now.mockRestore());
  return now;
}

test("a commit shows only once it is in the log, and is broadcast before it is acknowledged", async () => {
  const { model, faults } = await faultyModel();
  const order = [];
  model.subscribe(() => {
    throw new Error("a broken subscriber");
  });
  model.subscribe(([{ commit }]) => order.push(`broadcast ${commit.revision} ${nameOf(model)}`));
  faults.push((real) => real().then(() => order.push(`stored ${nameOf(model)}`)));
  const landed = await model.commit({ ...rename("New"), message: "why" }, EDITOR_A);
  order.push("acknowledged");
  expect(order).toEqual(["stored Wall", "broadcast 2 New", "acknowledged"]);
  expect(landed.commit).toMatchObject({ revision: 2, user: "editor-a", message: "why", changes: [{ key: WALL }] });
  expect(await model.read(1, 10)).toEqual([landed]);
});

test("waiting commits share an entry, up to a bound, and any range reads back", async (context) => {
  freezeBatchClock(context);
  const { model } = await faultyModel();
  const batches = [];
  model.subscribe((batch) => batches.push(batch.length));
  const revisions = await Promise.all(
    Array.from({ length: 300 }, (_, i) => outcome(model.commit(rename(`${i}`), EDITOR_A))),
  );
  expect(revisions).toEqual(Array.from({ length: 300 }, (_, i) => i + 2));
  expect(batches).toHaveLength(2);
  expect((await model.read(100, 190)).map(({ commit }) => commit.revision)).toEqual(revisions.slice(99, 289));
  expect(await model.read(0, 1)).toMatchObject([{ commit: { revision: 1, changes: [] } }]);
  expect(await model.read(301, 5)).toEqual([]);
});

test("a batch closes when it is large, or has taken long", async (context) => {
  const now = freezeBatchClock(context);
  const { model } = await faultyModel();
  const batches = [];
  model.subscribe((batch) => batches.push(batch.length));
  const describe = (value) => ({ ops: [{ op: "set", id: WALL, attribute: "Description", value }] });
  await Promise.all(["x".repeat(300_000), "y"].map((text) => model.commit(describe(text), EDITOR_A)));
  let time = 0;
  now.mockImplementation(() => (time += 1000));
  await Promise.all(["a", "b"].map((name) => model.commit(rename(name), EDITOR_A)));
  expect(batches).toEqual([1, 1, 1, 1]);
});

test("after a refusal the rest of its queue is skipped, and others go on", async () => {
  const { model } = await faultyModel();
  const queue = new CommitQueue();
  const queued = (name) => outcome(model.commit(rename(name), EDITOR_A, { queue }));
  const outcomes = [queued("a"), queued(["no label"]), queued("b"), outcome(model.commit(rename("c"), EDITOR_A))];
  expect(await Promise.all(outcomes)).toEqual([2, "invalid", "SkippedError", 3]);
  expect(await queued("later")).toBe("SkippedError");
});

test("halting a queue spares the commits that were already in it", async () => {
  const { model } = await faultyModel();
  const queue = new CommitQueue();
  const first = outcome(model.commit(rename("a"), EDITOR_A, { queue }));
  queue.halt();
  expect(await Promise.all([first, outcome(model.commit(rename("b"), EDITOR_A, { queue }))])).toEqual([
    2,
    "SkippedError",
  ]);
});

test("a retry lands once: in the same batch, later, and after a restart from a snapshot", async () => {
  const { site, model } = await faultyModel();
  const request = { id: "once", ...rename("a") };
  const [first, second] = await Promise.all([model.commit(request, EDITOR_A), model.commit(request, EDITOR_A)]);
  expect(second).toEqual(first);
  await model.commit(rename("b"), EDITOR_A);
  await model.writeSnapshot();
  await site.restart();
  const again = await (await site.open()).model("m");
  const reordered = { id: "once", ops: [{ value: "a", attribute: "Name", id: WALL, op: "set" }] };
  expect(await again.commit(reordered, EDITOR_A)).toEqual(first);
  expect([again.state.revision, nameOf(again)]).toEqual([3, "b"]);
});

test("an id is refused for other ops or another user, but its own session may rebuild the ops", async () => {
  const { model } = await faultyModel();
  const send = (id, name, author) => outcome(model.commit({ id, ...rename(name) }, author));
  const session = { ...EDITOR_A, session: "one" };
  expect([await send("http", "a", EDITOR_A), await send("socket", "b", session)]).toEqual([2, 3]);
  expect(await send("http", "other", EDITOR_A)).toBe("id-reused");
  expect(await send("http", "a", EDITOR_B)).toBe("id-reused");
  expect(await send("socket", "other", session)).toBe(3);
  expect(await send("socket", "other", { ...session, session: "two" })).toBe("id-reused");
  expect(await send("socket", "b", { ...EDITOR_B, session: "one" })).toBe("id-reused");
});

test("two ids with one short hash are told apart", async () => {
  const { model } = await faultyModel();
  for (const [id, revision] of [
    ["id-10014", 2],
    ["id-22672", 3],
    ["id-10014", 2],
    ["id-22672", 3],
  ]) {
    expect(await outcome(model.commit({ id, ...rename("a") }, EDITOR_A))).toBe(revision);
  }
});

test("commit times never run backwards, across a restart too", async () => {
  const site = await startSite();
  const model = await importWalls(await site.open(site.log, { clock: () => new Date("2030-01-01") }));
  await model.commit(rename("a"), EDITOR_A);
  await model.writeSnapshot();
  await site.restart();
  const again = await (await site.open(site.log, { clock: () => new Date("2020-01-01") })).model("m");
  expect((await again.commit(rename("b"), EDITOR_A)).commit.time).toBe("2030-01-01T00:00:00.000Z");
});

test("an archived model is readable and answers retries, but takes no commit", async () => {
  const { site, store, model } = await faultyModel();
  await model.commit({ id: "one", ...rename("a") }, EDITOR_A);
  await store.catalog.updateModel("m", { archived: true });
  expect(await outcome(model.commit(rename("b"), EDITOR_A))).toBe("archived");
  expect(await outcome(model.commit({ id: "one", ...rename("a") }, EDITOR_A))).toBe(2);
  expect(await (await store.model("m")).read(0, 10)).toHaveLength(2);
  const stale = await (await site.open(deaf(site.log))).model("m");
  await store.catalog.updateModel("m", { archived: false });
  expect(await outcome(stale.commit(rename("b"), EDITOR_A))).toBe(3);
});

test("a refusal that rested on a commit which never landed is not final", async (context) => {
  freezeBatchClock(context);
  const { site, model, faults } = await faultyModel();
  const other = await (await site.open()).model("m");
  faults.push((real) => other.commit(rename("theirs"), EDITOR_B).then(real));
  const both = { base: 1, ops: [...rename("mine").ops, ...createWall(NEW_WALL).ops] };
  const outcomes = [model.commit(both, EDITOR_A), model.commit(createWall(NEW_WALL), EDITOR_A)];
  expect(await Promise.all(outcomes.map(outcome))).toEqual(["conflict", 3]);
});

test("a refusal on a stale state is decided again after catching up", async () => {
  const { site, model } = await faultyModel();
  const stale = await (await site.open(deaf(site.log))).model("m");
  await model.commit(createWall(NEW_WALL), EDITOR_A);
  expect(await outcome(stale.commit(rename("a", NEW_WALL), EDITOR_B))).toBe(3);
});

test("another writer's commits arrive unasked", async () => {
  const { site, model } = await faultyModel();
  const follower = await (await site.open()).model("m");
  const heard = new Promise((resolve) => follower.subscribe(resolve));
  const landed = await model.commit(rename("a"), EDITOR_A);
  expect(await heard).toEqual([landed]);
  expect(exported(follower)).toBe(exported(model));
});

test("of two racing commits that are invalid together, one lands", async () => {
  const { site, model } = await faultyModel();
  const models = [model, await (await site.open(deaf(site.log))).model("m")];
  const won = await Promise.all(
    models.map(async (each) => {
      const outcomes = [];
      for (let i = 10; i < 30; i++) outcomes.push(await outcome(each.commit(createWall(wallKey(i)), EDITOR_A)));
      return outcomes.filter((result) => result !== "invalid");
    }),
  );
  expect(won.flat().sort((a, b) => a - b)).toEqual(Array.from({ length: 20 }, (_, i) => i + 2));
  for (const each of models) await each.catchUp();
  expect(exported(models[1])).toBe(exported(model));
});

const timeout = () => Promise.reject(new UnknownOutcomeError("timeout"));

test.each([
  ["was stored", (real) => real().then(timeout)],
  ["was lost", timeout],
])("an append without an answer lands once if it %s", async (_case, fault) => {
  const { model, faults } = await faultyModel();
  const heard = [];
  model.subscribe((batch) => heard.push(...batch));
  faults.push(fault);
  const landed = await model.commit(rename("a"), EDITOR_A);
  expect([landed.commit.revision, heard, await model.read(1, 10)]).toEqual([2, [landed], [landed]]);
});

test("a log that keeps silent is unavailable, and a retry finds what landed late", async () => {
  const { model, faults } = await faultyModel();
  let late: () => Promise<void>;
  const delayed = (real) => {
    late = real;
    return timeout();
  };
  faults.push(delayed, timeout, timeout, (real) => late().then(real));
  const request = { id: "once", ...rename("a") };
  expect(await outcome(model.commit(request, EDITOR_A))).toBe("unavailable");
  expect([await outcome(model.commit(request, EDITOR_A)), model.state.revision]).toEqual([2, 2]);
});

test("a full disk changes nothing, and the next commit lands", async () => {
  const { model, faults } = await faultyModel();
  const before = exported(model);
  faults.push(() => Promise.reject(problemError("storage-full", "No room.")));
  expect(await outcome(model.commit(rename("a"), EDITOR_A))).toBe("storage-full");
  expect(exported(model)).toBe(before);
  expect(await outcome(model.commit(rename("b"), EDITOR_A))).toBe(2);
});

test("closing lets waiting commits land, and refuses later ones", async () => {
  const { store, model } = await faultyModel();
  const waiting = outcome(model.commit(rename("a"), EDITOR_A));
  await store.close();
  expect([await waiting, await outcome(model.commit(rename("b"), EDITOR_A))]).toEqual([2, "unavailable"]);
});

test("findings are computed once for a revision", async () => {
  const { model } = await faultyModel();
  const first = await model.findings();
  expect(await model.findings()).toBe(first);
  await model.commit(rename("a"), EDITOR_A);
  expect(await model.findings()).not.toBe(first);
});

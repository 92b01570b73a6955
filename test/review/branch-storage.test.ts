import { join } from "node:path";
import { Level } from "level";
import { expect, test } from "vitest";
import {
  type BackupItem,
  backupItems,
  closeBranch,
  createBranch,
  rebuildModel,
  recoverLog,
  restoreBackup,
  verifyBackup,
  verifyModel,
  writeBackup,
} from "#store";
import { decodeSnapshot, encodeSnapshot } from "../../packages/store/src/models/snapshot.ts";
import { EDITOR_A, exported, importWalls, intercept, rename, startSite } from "../support/store.ts";

/** A model at revision 3, with a branch from 2 that has the revisions 3 and 4. */
async function forked() {
  const site = await startSite();
  const store = await site.open();
  const main = await importWalls(store);
  await main.commit(rename("before"), EDITOR_A);
  const { id } = await createBranch(store, main.id, { name: "b" }, "a");
  const branch = await store.branchById(id);
  for (const name of ["first", "second"]) await branch.commit(rename(name), EDITOR_A);
  await main.commit(rename("on main"), EDITOR_A);
  const lose = (stream: string, position: number) =>
    site.restart(async () => {
      const db = new Level(join(site.dir, "log"));
      await db.put(`entry/${stream}/${String(position).padStart(16, "0")}`, "altered\n");
      await db.close();
    });
  return { site, store, main, branch, id, lose };
}

const verify = (store) => verifyModel(store, store.catalog.requireModel("m"));
const combine = (store, call: "mergeBranch" | "updateBranch") =>
  store.models.handle(store.catalog.requireModel("m").id).json(call, "b", { take: "branch" }, EDITOR_A);
const outcomes = (steps) => steps.map(({ outcome }) => outcome);

async function collect(items: AsyncIterable<BackupItem>, meanwhile?: (item: BackupItem) => unknown) {
  const all: BackupItem[] = [];
  for await (const item of items) {
    all.push(item);
    await meanwhile?.(item);
  }
  return all;
}

async function* replay(items: BackupItem[]) {
  yield* items;
}

async function restored(items: BackupItem[]) {
  const target = await startSite();
  await restoreBackup(target.log, replay(items));
  return target.open();
}

test("a backup holds the branches, and its check names one that it lacks", async () => {
  const { site, branch, id } = await forked();
  const items = await collect(backupItems(site.log));
  const copy = await restored(items);
  expect(exported(await copy.branchById(id))).toBe(exported(branch));
  expect(await verify(copy)).toMatchObject({ ok: true, revision: 3 });
  expect(await verifyBackup(writeBackup(replay(items)))).toMatchObject({ faults: [], models: [{ ok: true }] });
  const without = await verifyBackup(writeBackup(replay(items.filter(({ stream }) => stream !== branch.stream))));
  expect(without.models).toMatchObject([{ ok: false, fault: { branch: "b", kind: "cut" } }]);
});

test("a backup whose cut moves past a deletion takes in a branch that was made meanwhile", async () => {
  const { site, store, main, branch } = await forked();
  const other = await importWalls(store, "other");
  await store.catalog.updateModel("other", { archived: true });
  await createBranch(store, main.id, { name: "closed" }, "a").then(({ id }) => closeBranch(store.catalog, id, "a"));
  let late: { id: string } | undefined;
  // Whichever is copied first, the deletion comes when the model's copy has ended.
  const log = intercept(site.log, {
    streams: async () => [main.stream, ...(await site.log.streams()).filter((stream) => stream !== main.stream)],
  });
  const items = await collect(backupItems(log), async ({ stream }) => {
    if (stream !== other.stream || late) return;
    await main.commit(rename("late"), EDITOR_A);
    late = await createBranch(store, main.id, { name: "late" }, "a");
    await store.deleteModel("other");
  });
  const copy = await restored(items);
  expect(await verify(copy)).toMatchObject({ ok: true, revision: 4 });
  expect(exported(await copy.branchById(late.id))).toContain("'late'");
  expect(exported(await copy.branchById(branch.branch))).toBe(exported(branch));
  expect(await verifyBackup(writeBackup(replay(items)))).toMatchObject({ faults: [], models: [{ ok: true }] });
});

test("a start sweeps an unfinished fork and the branches of a deleted model, and keeps the others", async () => {
  const { site, store, main, branch } = await forked();
  const { log } = site;
  const dying = await site.open(
    intercept(log, {
      append: (stream, ...rest) =>
        stream === "control" ? Promise.reject(new Error("killed")) : log.append(stream, ...rest),
    }),
  );
  await expect(createBranch(dying, main.id, { name: "unfinished" }, "a")).rejects.toThrow();
  const ofModels = async () => (await log.streams()).filter((stream) => stream.startsWith("model-")).sort();
  expect(await ofModels()).toHaveLength(3);
  await site.open();
  expect(await ofModels()).toEqual([main.stream, branch.stream].sort());
  await store.catalog.record("a", () => ({ kind: "model-deleted", id: main.id }));
  await site.open();
  expect(await ofModels()).toEqual([]);
});

test("a rebuild replaces a branch's wrong snapshot", async () => {
  const { site, store, main, branch, id } = await forked();
  await branch.writeSnapshot();
  expect(await rebuildModel(store, main.id)).toMatchObject({ matched: true });
  const snapshot = decodeSnapshot(await site.log.getSnapshot(branch.stream));
  const rows = JSON.parse(JSON.stringify(snapshot.rows).replaceAll("second", "forged"));
  await site.log.putSnapshot(branch.stream, encodeSnapshot({ ...snapshot, rows }), snapshot.head.position);
  const again = await site.open();
  expect((await rebuildModel(again, main.id)).differences).toContain(
    'On the branch "b": The snapshot of revision 4 differs from the log.',
  );
  expect(exported(await again.branchById(id))).toContain("'second'");
});

test("a branch that lost an entry is named, and is mended from a backup", async () => {
  const { site, branch, id, lose } = await forked();
  const [file, items] = [exported(branch), await collect(backupItems(site.log))];
  await lose(branch.stream, 2);
  expect((await verify(await site.open())).fault).toMatchObject({ branch: "b", revision: 3 });
  await site.restart();
  expect(outcomes(await recoverLog(site.log))).toEqual(["refused"]);
  await recoverLog(site.log, { backup: replay(items) });
  expect(exported(await (await site.open()).branchById(id))).toBe(file);
});

test("a branch that is cut back loses the approval of a lost revision", async () => {
  const { site, store, branch, id, lose } = await forked();
  const approval = { decision: "approve", user: "r", time: new Date().toISOString(), revision: 4 } as const;
  await store.catalog.record("r", () => ({ kind: "branch-reviewed", id, approval }));
  await lose(branch.stream, 3);
  expect(outcomes(await recoverLog(site.log, { acceptLoss: true }))).toEqual(["cut", "mended"]);
  expect(await recoverLog(site.log)).toEqual([]);
  const mended = await site.open();
  expect(mended.catalog.branches.findById(id)).toMatchObject({ state: "open", approvals: [] });
  expect((await (await mended.branchById(id)).commit(rename("anew"), EDITOR_A)).commit.revision).toBe(4);
  expect((await verify(mended)).ok).toBe(true);
});

test("a branch whose fork the model has lost is given up, but only on request", async () => {
  const { site, main, id, lose } = await forked();
  await lose(main.stream, 2);
  expect(outcomes(await recoverLog(site.log))).toEqual(["refused"]);
  const steps = await recoverLog(site.log, { acceptLoss: true });
  expect(steps[1].detail).toBe('On its branch "b": The revision 2 that it forks from is lost. The branch is given up.');
  const mended = await site.open();
  expect(mended.catalog.branches.findById(id)).toBeUndefined();
  expect(await verify(mended)).toMatchObject({ ok: true, revision: 1 });
  expect(await verify(await restored(await collect(backupItems(site.log))))).toMatchObject({ ok: true });
});

test("a fork is held against the model's revision, so a rewritten model shows", async () => {
  const { site, main } = await forked();
  const items = await collect(backupItems(site.log));
  const isLater = (item) => item.stream === main.stream && item.position > 1;
  const copy = await restored(items.filter((item) => !isLater(item)));
  await (await copy.model("m")).commit(rename("rewritten"), EDITOR_A);
  expect((await verify(copy)).fault).toMatchObject({ kind: "chain", branch: "b" });
});

test("a branch whose listing was lost is listed again, with the steps that survived", async () => {
  const { site, store, main, branch, id, lose } = await forked();
  const [file, position] = [exported(branch), store.catalog.position];
  await closeBranch(store.catalog, id, "a");
  await lose("control", position);
  await recoverLog(site.log, { acceptLoss: true });
  const mended = await site.open();
  expect(mended.catalog.listModels().map(({ name }) => name)).toEqual(["m"]);
  expect(mended.catalog.branches.of(main.id)).toMatchObject([{ name: "b", from: 2, state: "closed" }]);
  expect(exported(await mended.branchById(id))).toBe(file);
});

test("a backup that meets a merge holds all of the merged branch", async () => {
  const { site, store, main, branch } = await forked();
  let asked = 0;
  // After the branch's end is taken for the second time, which would be the last without the merge.
  const last = async (stream: string): Promise<number> => {
    const position = await site.log.last(stream);
    if (stream === branch.stream && ++asked === 2) {
      await branch.commit(rename("last"), EDITOR_A);
      await combine(store, "mergeBranch");
    }
    return position;
  };
  const copy = await restored(await collect(backupItems(intercept(site.log, { last }))));
  expect(await verify(copy)).toMatchObject({ fault: null, revision: 4 });
  expect(copy.catalog.branches.of(main.id)).toMatchObject([{ state: "merged" }]);
});

test("a model that loses what a branch took in, and its merge, leaves the branch open from before the update", async () => {
  const { site, store, main, branch, id, lose } = await forked();
  const file = exported(branch);
  await combine(store, "updateBranch");
  await combine(store, "mergeBranch");
  await lose(main.stream, 3);
  expect(outcomes(await recoverLog(site.log, { acceptLoss: true }))).toEqual(["cut", "cut", "mended"]);
  const mended = await site.open();
  expect(exported(await mended.branchById(id))).toBe(file);
  await combine(mended, "mergeBranch");
  expect(exported(await mended.model("m"))).toContain("'second'");
  expect(await verify(mended)).toMatchObject({ fault: null, revision: 3 });
});

test("a merged branch that lost a commit is given up, and the model keeps the merge", async () => {
  const { site, store, branch, lose } = await forked();
  await combine(store, "mergeBranch");
  await lose(branch.stream, 3);
  expect(outcomes(await recoverLog(site.log))).toEqual(["refused"]);
  expect(outcomes(await recoverLog(site.log, { acceptLoss: true }))).toEqual(["cut"]);
  const mended = await site.open();
  expect(exported(await mended.model("m"))).toContain("'second'");
  expect(await verify(mended)).toMatchObject({ fault: null, revision: 4 });
});

import { expect, test } from "vitest";
import { EDITOR_A, importWalls, rename, startSite, WALL } from "../../../../test/support/store.ts";
import { closeBranch, createBranch, exportAt, type LiveModel, LogSearch, stateAt } from "../index.ts";

const nameIn = (state) => state.entity(WALL).attributes.Name;
const code = (expected) => ({ problem: { code: expected } });
const text = (pieces) => Buffer.concat(pieces).toString();
const rowsOf = ({ state }: LiveModel) => JSON.stringify(state.snapshot());

async function forked(options = {}) {
  const site = await startSite();
  const store = await site.open(undefined, options);
  const other = await site.open();
  const main = await importWalls(store);
  await main.commit(rename("before"), EDITOR_A);
  const { id } = await createBranch(store, main.id, { name: "b" }, "a");
  return { other, store, main, id, branch: await store.branchById(id) };
}

test("a branch goes on from its fork, apart from the model, and reads earlier revisions there", async () => {
  const { store, main, branch, id } = await forked();
  await main.commit(rename("on main"), EDITOR_A);
  await branch.commit(rename("first"), EDITOR_A);
  await branch.commit(rename("second"), EDITOR_A);
  expect([nameIn(main.state), nameIn(branch.state)]).toEqual(["on main", "second"]);
  expect([branch.id, await store.revisionOf(id), await store.revisionOf(main.id)]).toEqual([main.id, 4, 3]);
  expect([nameIn(await stateAt(branch, 2)), nameIn(await stateAt(branch, 3))]).toEqual(["before", "first"]);
  expect(text(await exportAt(branch, 2))).toBe(text(await exportAt(main, 2)));
  expect(text(await exportAt(branch, 3))).toContain("'first'");
  const commits = (await branch.read(0, 10)).map(({ commit }) => commit);
  expect(commits.slice(0, 2)).toEqual(await main.commitsAt([1, 2]));
  const found = [];
  for await (const commit of new LogSearch(branch, { entity: WALL, order: "newest" }).commits(9, false))
    found.push(commit);
  expect(found).toEqual(commits.slice(1).toReversed());
});

test.each([false, true])("a branch loads as it was after the model has moved on (snapshot: %s)", async (snapshot) => {
  const { other, main, branch, id } = await forked();
  await branch.commit(rename("first"), EDITOR_A);
  if (snapshot) await branch.writeSnapshot();
  const submission = { ...rename("second"), id: "once" };
  await branch.commit(submission, EDITOR_A);
  await main.commit(rename("on main"), EDITOR_A);
  const again = await other.branchById(id);
  expect(rowsOf(again)).toBe(rowsOf(branch));
  expect(again.snapshot.revision).toBe(snapshot ? 3 : 2);
  expect((await again.commit(submission, EDITOR_A)).commit.revision).toBe(4);
  expect(nameIn(await stateAt(again, 3))).toBe("first");
});

test("a closed branch is read and not written, and its name is free again", async () => {
  const { store, main, branch, id } = await forked();
  await expect(createBranch(store, main.id, { name: "b" }, "a")).rejects.toMatchObject(code("exists"));
  await closeBranch(store.catalog, id, "a");
  await expect(branch.commit(rename("late"), EDITOR_A)).rejects.toMatchObject(code("branch-ended"));
  expect(nameIn((await store.branchById(id)).state)).toBe("before");
  expect(await createBranch(store, main.id, { name: "b", from: 1 }, "a")).toMatchObject({ from: 1 });
});

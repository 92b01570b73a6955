import { expect, test } from "vitest";
import { EDITOR_A, importWalls, rename, startSite, WALL, wallsFile } from "../../../../test/support/store.ts";
import { closeBranch, createBranch, exportAt, type LiveModel, LogSearch, stateAt } from "../index.ts";

const nameIn = (state) => state.entity(WALL).attributes.Name;
const code = (expected) => ({ problem: { code: expected } });
const text = (pieces) => Buffer.concat(pieces).toString();
const rowsOf = ({ state }: LiveModel) => JSON.stringify(state.snapshot());

async function forked(options = {}) {
  const site = await startSite();
  const store = await site.open(undefined, options);
  const main = await importWalls(store);
  await main.commit(rename("before"), EDITOR_A);
  const { id } = await createBranch(store, main.id, { name: "b" }, "a");
  return { site, store, main, id, branch: await store.branchById(id) };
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
  const { site, main, branch, id } = await forked();
  await branch.commit(rename("first"), EDITOR_A);
  if (snapshot) await branch.writeSnapshot();
  const submission = { ...rename("second"), id: "once" };
  await branch.commit(submission, EDITOR_A);
  await main.commit(rename("on main"), EDITOR_A);
  const again = await (await site.open()).branchById(id);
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

test("an idle model leaves memory with its branches, and a watched branch keeps it there", async () => {
  const { store, main, branch } = await forked();
  expect(store.held).toMatchObject([{ id: main.id, weight: main.weight + branch.weight }]);
  const unsubscribe = branch.subscribe(() => undefined);
  store.release(main.id);
  expect(store.held).toMatchObject([{ watched: true, weight: main.weight + branch.weight }]);
  unsubscribe();
  store.release(main.id);
  expect(store.held).toEqual([]);
  await branch.commit(rename("awake"), EDITOR_A);
  expect(store.held).toMatchObject([{ weight: main.weight + branch.weight }]);
});

test("branches share the edits of their model, and export what a copy of them would", async () => {
  const site = await startSite();
  const store = await site.open();
  await store.importModel({ name: "m", bytes: wallsFile(400), author: EDITOR_A });
  const main = await store.model("m");
  const keys = main.state.entities({ type: "IfcWall", limit: 400 }).entities.map(({ key }) => key);
  const group = "0group0000000000000000";
  const tie = "0tie000000000000000000";
  const attributes = { RelatingGroup: { ref: group }, RelatedObjects: [{ ref: keys[0] }] };
  const creations = [
    { op: "create", type: "IfcGroup", globalId: group },
    { op: "create", type: "IfcRelAssignsToGroup", globalId: tie, attributes },
  ];
  const member = (op, key) => ({ ops: [{ op, id: tie, attribute: "RelatedObjects", values: [{ ref: key }] }] });
  await main.commit({ ops: [...keys.flatMap((key) => rename("edited", key).ops), ...creations] }, EDITOR_A);
  for (const key of keys.slice(1, 3)) await main.commit(member("add", key), EDITOR_A);
  const open = async (name) => store.branchById((await createBranch(store, main.id, { name }, "a")).id);
  const first = await open("first");
  await main.commit(rename("later"), EDITOR_A);
  const second = await open("second");
  // The second holds the renamed wall and its owner history.
  expect([first.state.heldInstances, second.state.heldInstances]).toEqual([0, 2]);
  expect([nameIn(first.state), nameIn(second.state)]).toEqual(["edited", "later"]);
  expect(text(second.state.export())).toBe(text(main.state.export()));

  const edits = [member("remove", keys[1]), member("add", keys[1]), { ops: [{ op: "delete", id: group }] }];
  const exports = [];
  for (const edit of [...edits, { ops: [creations[0]] }, rename("Wall")]) {
    await second.commit(edit, EDITOR_A);
    exports.push(text(second.state.export()));
  }
  await second.writeSnapshot();
  await second.commit(rename("last"), EDITOR_A);
  for (const [at, file] of exports.entries()) expect(text(await exportAt(second, second.forkedAt + 1 + at))).toBe(file);
  expect(first.state.entity(group)).toBeDefined();
  const again = await (await site.open()).branchById(second.streamId);
  expect([rowsOf(again), again.snapshot]).toEqual([rowsOf(second), second.snapshot]);
  expect(again.state.heldInstances).toBeLessThan(10);
});

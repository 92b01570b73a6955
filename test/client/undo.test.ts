import { expect, test } from "vitest";
import { refusal, settle, useTeam } from "../support/clients.ts";

const team = useTeam();
const shown = (client, attribute) => client.get(team.wall)?.attributes[attribute];
function type(client, index, text, attribute = "Description") {
  for (const insert of text) {
    client.editText(team.wall, attribute, { index, insert });
    index += insert.length;
  }
}

test("undoes and redoes one's own edits, in order, and leaves those of others", async () => {
  const [a, b] = [await team.join("editor-a"), await team.join("editor-b")];
  const told = [];
  a.on("undoable", ({ canUndo, canRedo }) => told.push([canUndo, canRedo]));
  const name = shown(a, "Name");
  expect(await a.undo()).toBeUndefined();
  await b.set(team.wall, "Tag", "theirs");
  await a.settled();
  a.set(team.wall, "Name", "one");
  a.set(team.wall, "Name", "two");
  a.delete(team.wall);
  await a.undo();
  expect(shown(a, "Name")).toBe("two");
  await Promise.all([a.undo(), a.undo()]);
  expect([shown(a, "Name"), shown(a, "Tag"), a.canUndo, a.canRedo]).toEqual([name, "theirs", false, true]);
  await a.redo();
  expect(shown(a, "Name")).toBe("one");
  await a.set(team.wall, "Name", "three");
  await settle(a, b);
  expect(b.get(team.wall)).toEqual(await team.entity(team.wall));
  expect(told).toEqual([
    [true, false],
    [true, true],
    [false, true],
    [true, true],
    [true, false],
  ]);
});

test("undoes a run of typing as one step, around what others typed", async () => {
  const [a, b] = [await team.join("editor-a"), await team.join("editor-b")];
  await b.set(team.wall, "Description", "Wall.");
  await a.settled();
  type(a, 0, "Load 𠀋 ");
  await settle(a, b);
  type(b, shown(b, "Description").length, " Checked.");
  type(b, 0, "NB: ");
  await settle(a, b);
  await a.undo();
  expect([shown(a, "Description"), a.canUndo]).toEqual(["NB: Wall. Checked.", false]);
  a.release(team.wall);
  await a.redo();
  await settle(a, b);
  expect(shown(b, "Description")).toBe("NB: Load 𠀋 Wall. Checked.");
});

test.each(["Description", "Tag"])("typing in an unset %s is undone to no value", async (attribute) => {
  const a = await team.join("editor-a");
  await a.set(team.wall, attribute, null);
  type(a, 0, "abc", attribute);
  await a.undo();
  expect(shown(a, attribute)).toBeNull();
  await a.redo();
  expect((await team.entity(team.wall)).attributes[attribute]).toBe("abc");
});

test("a refused edit is no step, a step that conflicts is dropped, and a locked one stays", async () => {
  const [a, b] = [await team.join("editor-a"), await team.join("editor-b")];
  await refusal(a.set(team.wall, "NoSuchAttribute", 1));
  expect(a.canUndo).toBe(false);
  await a.set(team.wall, "Tag", "mine");
  await a.set(team.wall, "Name", "mine");
  await b.settled();
  await b.set(team.wall, "Name", "theirs");
  await b.commit([{ op: "lock", id: team.wall }]);
  expect((await refusal(a.undo())).problem.conflicts).toMatchObject([{ path: ["Name"], user: "editor-b" }]);
  expect((await refusal(a.undo())).problem.code).toBe("locked");
  await b.commit([{ op: "unlock", id: team.wall }]);
  await a.undo();
  expect([shown(a, "Name"), shown(a, "Tag") === "mine", a.canUndo]).toEqual(["theirs", false, false]);
});

test("an undo made offline lands on return, and a revert can be undone", async () => {
  const a = await team.join("editor-a", { application: "Planner" });
  const name = shown(a, "Name");
  a.disconnect();
  const edit = a.set(team.wall, "Name", "offline");
  const undoing = a.undo();
  a.reconnect();
  const undone = await undoing;
  expect(undone).toMatchObject({ application: "Planner", note: { reverts: (await edit).revision } });
  await a.revert(undone.revision);
  expect(shown(a, "Name")).toBe("offline");
  await a.undo();
  expect(shown(a, "Name")).toBe(name);
});

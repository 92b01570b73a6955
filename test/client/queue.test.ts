import { expect, test, vi } from "vitest";
import { refusal, settle, useTeam } from "../support/clients.ts";

const team = useTeam();
const attributes = async () => (await team.entity(team.wall)).attributes;
const shown = (client) => client.get(team.wall)?.attributes;
const type = (client, index: number, text: string) =>
  [...text].map((insert, at) => client.editText(team.wall, "Description", { index: index + at, insert }));

function memoryStorage() {
  const saved = new Map();
  const storage = {
    keep: (kept) => saved.set(kept.edit.id, JSON.stringify(kept)),
    forget: (kept) => saved.delete(kept.edit.id),
  };
  return { storage, left: () => [...saved.values()].map((text) => JSON.parse(text)) };
}

test("an undo is bound to the step that was last, shows at once, and does not conflict with the edit after it", async () => {
  const a = await team.join("editor-a");
  const { Name } = shown(a);
  await a.set(team.wall, "Name", "Wrong");
  a.disconnect();
  const undos = [a.undo(), a.undo()];
  expect(shown(a).Name).toBe(Name);
  const good = a.set(team.wall, "Name", "Good");
  expect(a.actions).toMatchObject([
    { kind: "undo", revision: 2, ops: [{ value: "Wrong" }], cancellable: true },
    { kind: "edit", ops: [{ value: "Good" }], cancellable: true },
  ]);
  a.reconnect();
  expect(await Promise.all([...undos, good])).toMatchObject([{ note: { reverts: 2 } }, undefined, { revision: 4 }]);
  expect((await attributes()).Name).toBe("Good");
});

test("the undo of an edit that is refused takes nothing else back", async () => {
  const a = await team.join("editor-a");
  await a.set(team.wall, "Name", "Good");
  const wrong = a.set(team.wall, "NoSuchAttribute", 1);
  expect(await a.undo()).toBeUndefined();
  expect((await refusal(wrong)).undone).toBe(true);
  expect([(await attributes()).Name, a.canUndo, a.canRedo]).toEqual(["Good", true, false]);
});

test("an undo outlasts its client, whether or not its edit had landed", async () => {
  const { storage, left } = memoryStorage();
  const first = await team.join("editor-a", { storage });
  const { Name } = shown(first);
  first.line.incoming = () => [];
  first.set(team.wall, "Name", "Landed unheard");
  await vi.waitFor(async () => expect(await team.revision()).toBe(2));
  first.disconnect();
  first.undo({ cancelUnsent: true }).catch(() => {});
  first.delete(team.wall);
  first.undo().catch(() => {});
  expect(shown(first).Name).toBe(Name);
  first.close();
  expect(left().map(({ version }) => version)).toEqual([1, 2, 1, 2]);

  const second = await team.join("editor-a", { storage, resume: left() });
  await second.settled();
  expect([(await attributes()).Name, await team.revision(), left()]).toEqual([Name, 5, []]);
});

test("only what has not been sent can be cancelled, and a run of typing is one action", async () => {
  const { storage, left } = memoryStorage();
  const a = await team.join("editor-a", { storage });
  const refused = vi.fn();
  a.on("refused", refused);
  await a.set(team.wall, "Description", "wall");
  const sent = a.set(team.wall, "Tag", "Sent");
  expect([a.actions[0].cancellable, a.cancel(a.actions[0].id)]).toEqual([false, false]);
  await sent;

  a.disconnect();
  const [keystroke] = type(a, 0, "Old ");
  const revert = a.revert(2);
  const undo = a.undo();
  a.move(team.wall, [1, 0, 0]);
  expect([a.pending, a.actions.map(({ kind }) => kind)]).toEqual([4, ["edit", "revert", "undo", "edit"]]);
  for (const { id } of a.actions.toReversed()) expect(a.cancel(id)).toBe(true);
  expect([(await refusal(keystroke)).code, (await refusal(revert)).code]).toEqual(["cancelled", "cancelled"]);
  expect([await undo, shown(a).Description, left()]).toEqual([undefined, "wall", []]);
  a.reconnect();
  await a.settled();
  expect([await team.revision(), refused.mock.calls]).toEqual([3, []]);
});

test("refused typing that is made again merges with the lock holder's, in a client that has not loaded it", async () => {
  const [a, b] = [await team.join("editor-a"), await team.join("editor-b")];
  await b.set(team.wall, "Description", "Wall.");
  await b.lock(team.wall);
  await settle(a, b);
  const errors = await Promise.all(type(a, 5, " Damp.").map(refusal));
  type(b, 0, "Checked. ");
  await b.unlock(team.wall);
  a.release(team.wall);
  await a.retry(errors.map(({ edit }) => edit));
  expect([(await attributes()).Description, a.get(team.wall)]).toEqual(["Checked. Wall. Damp.", undefined]);
});

test("a value that was set after `base` is a conflict, though the client has had it", async () => {
  const [a, b] = [await team.join("editor-a"), await team.join("editor-b")];
  const base = a.revision;
  await b.set(team.wall, "Name", "Theirs");
  await a.settled();
  const error = await refusal(a.commit([{ op: "set", id: team.wall, attribute: "Name", value: "Mine" }], { base }));
  expect(error.conflicts).toMatchObject([{ theirs: "Theirs", user: "editor-b" }]);
  expect((await refusal(a.retry([error.edit]))).code).toBe("conflict");
  await a.retry([error.edit], { overwrite: true });
  expect((await attributes()).Name).toBe("Mine");
});

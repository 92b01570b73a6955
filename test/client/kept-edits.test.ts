import { expect, test, vi } from "vitest";
import { settle, useTeam } from "../support/clients.ts";

const team = useTeam();

/** Through JSON, as a file or a database would have it. */
function shelf() {
  const saved = new Map();
  const refusals = [];
  const storage = {
    keep: (kept) => saved.set(kept.edit.id, JSON.stringify(kept)),
    forget: (kept, refusal) => saved.delete(kept.edit.id) && refusal && refusals.push(refusal),
  };
  const left = () => [...saved.values()].map((text) => JSON.parse(text));
  return { storage, refusals, left, resuming: () => ({ storage, resume: left().reverse() }) };
}

function type(client, text: string, index: number) {
  for (const [at, insert] of [...text].entries())
    client.editText(team.wall, "Description", { index: index + at, insert });
}

const attributes = async () => (await team.entity(team.wall)).attributes;

test("edits outlast their client, and typing merges with what others typed meanwhile", async () => {
  const { storage, left, resuming } = shelf();
  const first = await team.join("editor-a", { storage });
  await first.set(team.wall, "Description", "brick wall");
  expect(left()).toEqual([]);
  first.disconnect();
  type(first, ", painted", 10);
  first.set(team.wall, "Name", "Party wall");
  first.close();
  expect(left()).toHaveLength(2);

  const other = await team.join("editor-b");
  type(other, "Old ", 0);
  await other.settled();
  const second = await team.join("editor-a", resuming());
  await second.set(team.wall, "Tag", "W1");
  await settle(second);
  expect(await attributes()).toMatchObject({ Name: "Party wall", Description: "Old brick wall, painted", Tag: "W1" });
  expect(left()).toEqual([]);
});

test("edits that landed unheard do not land again, however often they are resumed", async () => {
  const { storage, left, refusals } = shelf();
  const first = await team.join("editor-a", { storage });
  await first.set(team.wall, "Description", "wall");
  const start = await team.revision();
  first.line.incoming = () => [];
  first.move(team.wall, [1, 0, 0]);
  type(first, "s and", 4);
  first.endTyping();
  await vi.waitFor(async () => expect(await team.revision()).toBe(start + 2));
  first.disconnect();
  type(first, " more", 9);
  first.close();

  const resume = left();
  for (let times = 0; times < 2; times++) {
    const later = await team.join("editor-a", { storage, resume });
    await later.settled();
    later.close();
  }
  expect([await team.revision(), (await attributes()).Description]).toEqual([start + 3, "walls and more"]);
  expect([left(), refusals]).toEqual([[], []]);
});

test("a resumed edit that conflicts, or types in a deleted entity, comes back with its value", async () => {
  const { storage, left, refusals, resuming } = shelf();
  const first = await team.join("editor-a", { storage });
  await first.load(team.otherWall);
  first.disconnect();
  first.set(team.wall, "Name", "Mine");
  first.editText(team.otherWall, "Description", { index: 0, insert: "Typed" });
  first.close();
  await team.server.commit(team.model, [
    { op: "set", id: team.wall, attribute: "Name", value: "Theirs" },
    { op: "delete", id: team.otherWall },
  ]);

  await (await team.join("editor-a", resuming())).settled();
  expect(refusals[0].conflicts).toMatchObject([{ theirs: "Theirs", yours: "Mine" }]);
  expect(refusals[1].edit.ops[0].value).toMatch(/^Typed/);
  expect(left()).toEqual([]);
});

test("edits outlast a revoked token, and only their user and version may resume them", async () => {
  const { storage, left, resuming } = shelf();
  const first = await team.join("editor-a", { storage });
  first.disconnect();
  first.set(team.wall, "Name", "Kept");
  await team.server.call("DELETE", `/v1/tokens/${first.tokenId}`);
  first.reconnect();
  await vi.waitFor(() => expect(first.state).toBe("closed"));

  const [kept] = left();
  await expect(team.join("editor-b", resuming())).rejects.toThrow("those of editor-a");
  await expect(team.join("editor-a", { resume: [{ ...kept, version: 2 }] })).rejects.toThrow("version 2");
  await expect(team.join("editor-a", { resume: [kept, { ...kept, session: "x" }] })).rejects.toThrow("several");
  await (await team.join("editor-a", resuming())).settled();
  expect((await attributes()).Name).toBe("Kept");
});

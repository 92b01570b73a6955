import { expect, test, vi } from "vitest";
import { branches, connect } from "#client";
import { Line, refusal, settle, useTeam } from "../support/clients.ts";

const team = useTeam();
const address = () => ({ server: team.server.url, token: team.server.token, model: team.model });
const nameOnMain = async (key: string) => (await team.entity(key)).attributes.Name;

test("clients on a branch edit, undo and read together, and main sees none of it", async () => {
  const main = await team.join("ann", { branch: "main" });
  const { id } = await main.branches.create("防火 & co", { from: new Date() });
  const [bob, cy] = await Promise.all(["bob", "cy"].map((user) => team.join(user, { branch: "防火 & co" })));
  expect([main.branch, main.branchId, bob.branch, bob.branchId]).toEqual([undefined, undefined, "防火 & co", id]);

  await bob.set(team.wall, "Name", "Party wall");
  await bob.set(team.wall, "Name", "Mistake");
  await bob.undo();
  await settle(main, bob, cy);
  expect(cy.get(team.wall).attributes.Name).toBe("Party wall");
  expect(await cy.find('Name="Party wall"')).toEqual([team.wall]);
  expect(Buffer.from(await cy.export()).toString()).toContain("Party wall");
  expect([cy.revision, cy.peers.map(({ user }) => user)]).toEqual([4, ["bob"]]);
  expect([main.revision, main.peers, await main.find('Name="Party wall"')]).toEqual([1, [], []]);
  expect(await cy.branches.list()).toMatchObject([{ id, from: 1, revision: 4 }]);
  expect((await cy.verify()).ok).toBe(true);
});

test("kept edits land only on the branch that they were made on", async () => {
  const all = branches(address());
  const { id } = await all.create("fire");
  await all.create("other");
  const saved = [];
  const first = await team.join("bob", { branch: "fire", storage: { keep: (kept) => saved.push(kept), forget() {} } });
  first.disconnect();
  first.set(team.wall, "Name", "Kept").catch(() => {});
  first.close();
  expect(saved).toMatchObject([{ version: 3, branchId: id }]);

  await expect(team.join("bob", { resume: saved })).rejects.toThrow("this client is for main");
  await expect(team.join("bob", { branch: "other", resume: saved })).rejects.toThrow("made on another branch");
  const ofMain = [{ ...saved[0], version: 1, branchId: undefined }];
  await expect(team.join("bob", { branch: "fire", resume: ofMain })).rejects.toThrow("made on main");
  const second = await team.join("bob", { branch: "fire", resume: saved });
  await second.settled();
  expect([second.get(team.wall).attributes.Name, await team.revision()]).toEqual(["Kept", 1]);
  expect(await all.list()).toMatchObject([{ revision: 1 }, { revision: 2 }]);
});

test("a client ends with its branch, and does not go on to a later one of that name", async () => {
  const all = branches(address());
  await all.create("fire");
  const [online, offline] = await Promise.all(["bob", "cy"].map((user) => team.join(user, { branch: "fire" })));
  offline.disconnect();
  const edit = refusal(offline.set(team.wall, "Name", "Late"));
  await all.close("fire");
  await vi.waitUntil(() => online.state === "closed", { timeout: 20_000 });
  await all.create("fire");
  offline.reconnect();
  expect((await edit).message).toContain("closed");
  await expect(online.attach("late.txt", Buffer.from("late"))).rejects.toThrow("closed");
  expect(await all.list({ state: "all" })).toMatchObject([
    { state: "open", revision: 1 },
    { state: "closed", revision: 1 },
  ]);
});

test("a server that passes over the branch's name is refused", async () => {
  const line = new Line();
  const transport = (url, events) => line.transport(url.replace(/\?.*/, ""), events);
  await expect(connect({ ...address(), branch: "fire", transport })).rejects.toThrow("The server has no branches");
});

test("a branch is updated, reviewed, rejected, approved and merged", async () => {
  const all = branches(address());
  await all.create("fire");
  expect(await all.update("fire")).toBeUndefined();
  const [ann, bob] = await Promise.all([team.join("ann"), team.join("bob", { branch: "fire" })]);
  await ann.set(team.storeys[0], "Name", "Level 0");
  expect((await bob.branches.update("fire")).changes).toMatchObject([{ key: team.storeys[0] }]);
  await bob.set(team.wall, "Name", "Bob's");
  await bob.set(team.otherWall, "Name", "Left out");
  await ann.set(team.wall, "Name", "Ann's");
  await all.setPolicy({ approvals: 1 });
  expect(await bob.branches.policy()).toMatchObject({ approvals: 1 });

  const { conflicts, revisions, changes, next } = await ann.branches.review("fire", { limit: 1 });
  expect(conflicts).toMatchObject([{ key: team.wall, theirs: "Ann's", yours: "Bob's" }]);
  const rest = (await ann.branches.review("fire", { after: next })).changes;
  expect([...changes, ...rest].map(({ key }) => key).sort()).toEqual([team.wall, team.otherWall].sort());
  const choices = {
    resolutions: [{ conflict: conflicts[0].id, take: "branch" as const }],
    leaveOut: [{ key: team.otherWall }],
  };
  await ann.branches.reject("fire", { comment: "Why?" });
  expect((await refusal(ann.branches.merge("fire", choices))).problem.status).toBe(403);
  const { approvals } = await ann.branches.approve("fire", { revision: revisions.branch });
  expect(approvals).toMatchObject([{ decision: "reject", comment: "Why?" }, { decision: "approve" }]);
  expect((await ann.branches.review("fire", choices)).mergeable).toBe(true);

  const { revision } = await ann.branches.merge("fire", choices);
  expect([await nameOnMain(team.wall), await nameOnMain(team.otherWall)]).toEqual([
    "Bob's",
    expect.stringMatching(/^Ground/),
  ]);
  expect(await all.list({ state: "merged" })).toMatchObject([{ name: "fire", ended: { by: "ann", revision } }]);
});

test("a proposed file's matches are decided, and the model is compared with its source", async () => {
  const ann = await team.join("ann");
  const renewed = "0renewed".padEnd(22, "_");
  const file = Buffer.from(await ann.export())
    .toString()
    .replace(team.wall, () => renewed);
  const proposed = await ann.push(Buffer.from(file), { propose: "week 1", source: "architect", base: 1 });
  expect([proposed.branch, await team.revision()]).toEqual(["week 1", 1]);
  expect(await ann.branches.get("week 1")).toMatchObject({ source: "architect", state: "open" });
  await ann.branches.decideMatches("week 1", [{ from: team.wall, to: renewed, same: true }]);
  expect((await ann.branches.review("week 1")).matches).toMatchObject([
    { from: team.wall, to: renewed, by: "reviewer" },
  ]);

  const { revision } = await ann.branches.merge("week 1");
  await ann.set(team.otherWall, "Name", "Ours");
  expect(await ann.sources()).toEqual([{ source: "architect", revision }]);
  expect((await ann.sourceDifferences("architect")).changes).toMatchObject([{ key: team.otherWall, name: "Ours" }]);
});

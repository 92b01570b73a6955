import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { A, B, C, LONE, smallModel } from "../support/models/small-model.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { type ReviewSite, rate, rename, reviewSite } from "../support/sites/review-site.ts";

let server: TestServer;
let site: ReviewSite;

beforeAll(async () => {
  server = await startServer();
}, 60_000);
afterAll(() => server.stop());
beforeEach(async () => {
  site = await reviewSite(server);
  await site.must("boss", "PUT", "/policy", { approvals: 1 });
});

const outcomeOf = ({ status, body }) => (status < 300 ? "lands" : `${status} ${body.detail}`);
const tries = async (user, ...ops) => outcomeOf(await site.ask(user, "POST", "/commits", { ops }));

test("a manager sets the policy, and a mistake in it is refused with its place", async () => {
  const policy = { approvals: 2, owners: [{ fields: ["geometry", "existence", "*.FireRating"], keep: "file" }] };
  expect((await site.ask("ana", "PUT", "/policy", policy)).status).toBe(403);
  expect(await site.must("boss", "PUT", "/policy", policy)).toEqual(policy);
  await site.must("boss", "PUT", "/policy", policy);
  expect(await site.must("ana", "GET", "/policy")).toEqual(policy);
  expect((await site.must("ana", "GET", "")).revision).toBe(3);
  const mistaken = { owners: [{ fields: ["geometri"], keep: "file" }] };
  expect(outcomeOf(await site.ask("boss", "PUT", "/policy", mistaken))).toMatch(
    /^400 body.owners\[0\].fields\[0\].*Did you mean geometry/,
  );
});

test("members reach main only through review, by whatever route, and may still lock", async () => {
  const { revision } = await site.edit("admin", "main", rename(B, "By a token that is no member's"));
  const refusal = /^403 You may not change Name of IfcWall .* without review.*on a branch/;
  expect(await tries("ana", rename(A, "Mine"))).toMatch(refusal);
  expect(await tries("boss", rename(A, "Mine"))).toMatch(refusal);
  expect(outcomeOf(await site.ask("ana", "POST", `/commits/${revision}/revert`))).toMatch(refusal);
  const file = smallModel("IFC4").toString().replace("'Lone'", "'Alone'");
  expect(outcomeOf(await site.ask("ana", "POST", "/pushes?base=1", file))).toMatch(refusal);
  expect(outcomeOf(await site.ask("ana", "PUT", "/attachments/a.txt", "text"))).toMatch(/^403 .* without review/);
  expect(await tries("ana", { op: "lock", id: C })).toBe("lands");
  expect(await tries("ana", { op: "unlock", id: C })).toBe("lands");
  await site.must("boss", "PUT", "/policy", {});
  expect(await tries("ana", rename(A, "Mine"))).toBe("lands");
});

test("a direct grant covers what it names, and a manager's narrows nothing", async () => {
  await site.member("ana", { role: "editor", write: [{}, { fields: ["*.FireRating"], direct: true }] });
  expect(await tries("ana", rate(C, "EI90"))).toBe("lands");
  expect(await tries("ana", rate(C, "EI60"), rename(C, "Mine"))).toMatch(
    /^403 You may not change Name .* without review/,
  );
  const rights = await site.must("ana", "POST", "/rights", { keys: [C] });
  expect(rights.entities[0].write).toEqual(["*.FireRating"]);
  expect((await site.member("boss", { role: "manager", write: [{}] })).status).toBe(400);
  await site.member("boss", { role: "manager", write: [{ where: "IfcWall", direct: true }] });
  expect(await tries("boss", rename(A, "The manager's"))).toBe("lands");
});

test("a merge needs approvals of the newest revision, from others than its authors", async () => {
  await site.fork("work");
  const { revision } = await site.edit("ana", "work", rename(A, "First"));
  expect(outcomeOf(await site.merge("work", {}, "admin"))).toMatch(/^403 .* has 0 of the 1 approvals/);
  expect(outcomeOf(await site.decide("ana", "work", "approve"))).toMatch(/^403 You committed to this branch/);
  expect((await site.decide("ben", "work", "approve", { comment: "Fine", revision })).status).toBe(201);
  expect(await site.review("work")).toMatchObject({ mergeable: true, approvals: [{ user: "ben", comment: "Fine" }] });

  await site.edit("cy", "work", rename(B, "Second"));
  expect(await site.review("work")).toMatchObject({ mergeable: false, approvals: [], authors: ["ana", "cy"] });
  expect(outcomeOf(await site.merge("work"))).toMatch(/^403 .* no longer count/);
  expect((await site.decide("ben", "work", "approve", { revision })).status).toBe(409);
  await site.decide("ben", "work", "approve");
  expect((await site.merge("work", { revision })).status).toBe(409);
  const { status, body } = await site.merge("work");
  expect(status).toBe(201);
  expect(body.note.merge).toMatchObject({ name: "work", authors: ["ana", "cy"], approvers: ["ben"] });
  expect((await site.decide("boss", "work", "approve")).body.code).toBe("branch-ended");
});

test("one user counts once, and a rejection blocks until its author approves", async () => {
  await site.must("boss", "PUT", "/policy", { approvals: 2 });
  await site.fork("work");
  await site.edit("ana", "work", rename(A, "First"));
  await site.decide("ben", "work", "approve");
  await site.decide("ben", "work", "approve");
  expect(outcomeOf(await site.merge("work"))).toMatch(/has 1 of the 2/);
  await site.decide("boss", "work", "approve");
  await site.decide("cy", "work", "reject", { comment: "No" });
  expect(outcomeOf(await site.merge("work"))).toMatch(/^403 cy rejected/);
  await site.decide("cy", "work", "approve");
  expect(outcomeOf(await site.merge("work"))).toBe("lands");
});

test("grants hold on a branch and for who merges, and not for an update", async () => {
  await site.member("cy", { role: "editor", write: [{ fields: ["*.FireRating"] }] });
  await site.fork("work");
  expect((await site.ask("cy", "POST", "/commits?branch=work", { ops: [rename(A, "No")] })).status).toBe(403);
  await site.edit("ana", "work", rename(A, "First"));
  await site.edit("admin", "main", rename(B, "On main"));
  expect((await site.ask("cy", "POST", "/branches/work/update")).status).toBe(201);
  expect((await site.decide("cy", "work", "approve")).status).toBe(201);
  const review = await site.review("work", undefined, "cy");
  expect(review.changes).toHaveLength(1);
  expect(review.refusals).toMatchObject([{ code: "forbidden" }]);
  expect(outcomeOf(await site.merge("work", {}, "cy"))).toMatch(/^403 You may not change Name/);
  expect((await site.review("work")).mergeable).toBe(true);
  expect(outcomeOf(await site.merge("work"))).toBe("lands");
});

test("a narrow grant discards no edit in an update, and an update is not reverted", async () => {
  await site.member("cy", { role: "editor", write: [{ fields: ["*.FireRating"] }] });
  await site.fork("work");
  await site.edit("ana", "work", rename(A, "On the branch"));
  await site.edit("admin", "main", rename(A, "On main"));
  expect(outcomeOf(await site.ask("cy", "POST", "/branches/work/update", { take: "main" }))).toMatch(
    /^403 Only someone/,
  );
  const { revision } = await site.must("ana", "POST", "/branches/work/update", { take: "main" });
  const reverted = await site.ask("ana", "POST", `/commits/${revision}/revert?branch=work`, {});
  expect(outcomeOf(reverted)).toMatch(/^409 .*brought main's changes/);
});

test("a narrow direct grant does not open the attachments of others", async () => {
  await site.must("admin", "PUT", "/attachments/a.txt", "text");
  await site.member("ana", { role: "editor", write: [{}, { fields: ["*.FireRating"], direct: true }] });
  expect(outcomeOf(await site.ask("ana", "DELETE", "/attachments/a.txt"))).toMatch(/^403 .*remove.* without review/);
  expect(outcomeOf(await site.ask("ana", "PUT", "/attachments/b.txt", "more"))).toMatch(/^403 .* without review/);
  await site.member("ana", { role: "editor", write: [{ direct: true }] });
  expect(outcomeOf(await site.ask("ana", "DELETE", "/attachments/a.txt"))).toBe("lands");
});

test("a lock or a name on the branch lifts no rejection, voids no approval and makes no author", async () => {
  await site.fork("work");
  const { revision } = await site.edit("ana", "work", rename(A, "First"));
  await site.decide("ben", "work", "reject");
  await site.edit("ben", "work", { op: "lock", id: C });
  expect(outcomeOf(await site.merge("work"))).toMatch(/^403 ben rejected/);
  expect((await site.decide("ben", "work", "approve")).status).toBe(201);
  await site.must("ben", "PUT", "/names/checked?branch=work", { revision });
  await site.edit("ben", "work", { op: "unlock", id: C });
  expect(await site.review("work")).toMatchObject({ mergeable: true, authors: ["ana"] });
  expect((await site.merge("work")).body.note.merge.approvers).toEqual(["ben"]);
});

test("no other commit can take the id of a branch's merge", async () => {
  const { id } = await site.fork("work");
  await site.edit("ana", "work", rename(A, "First"));
  await site.decide("ben", "work", "approve");
  const lock = (commitId) => site.ask("cy", "POST", "/commits", { id: commitId, ops: [{ op: "lock", id: C }] });
  expect((await lock(`merge-${id}`)).body.code).toBe("id-reused");
  expect(outcomeOf(await lock("merge-1"))).toBe("lands");
  expect(outcomeOf(await site.merge("work"))).toBe("lands");
});

test("a proposed file's conflict is not asked again once an update has settled its field", async () => {
  await site.edit("admin", "main", rename(LONE, "First on main"));
  const file = smallModel("IFC4").toString().replace("'Lone'", "'In the file'");
  await site.must("ana", "POST", "/pushes?base=1&propose=week", file);
  expect((await site.review("week")).conflicts).toMatchObject([{ theirs: "First on main" }]);
  await site.edit("admin", "main", rename(LONE, "Second on main"));
  await site.must("ana", "POST", "/branches/week/update", { take: "branch" });
  expect(await site.review("week")).toMatchObject({ conflicts: [], lost: [{ value: "Second on main" }] });
});

import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { A, B, C, DOOR, GROUND, guid, LONE, PROXY, smallModel } from "../support/models/small-model.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { type ReviewSite, rate, rename, reviewSite } from "../support/sites/review-site.ts";
import { rawZip } from "../support/zip.ts";

const NEW = guid("new");
const RATING = ["Pset_WallCommon", "FireRating"];
const create = { op: "create", type: "IfcWall", globalId: NEW, attributes: { Name: "New" }, container: GROUND };

let server: TestServer;
let site: ReviewSite;

beforeAll(async () => {
  server = await startServer({ workers: 0 });
}, 60_000);
afterAll(() => server.stop());
beforeEach(async () => {
  site = await reviewSite(server);
  await site.fork("work");
});

const nameOf = async (key, branch?) => (await site.entity(key, branch)).attributes.Name;
const ratingOf = async (key) => (await site.blame(key, RATING)).value;
const merged = async (name, choices?) => {
  const { status, body } = await site.merge(name, choices);
  expect(status, body.detail).toBe(201);
  return body;
};

test("a review lists changes by class and storey, pages them, and follows both sides", async () => {
  await site.edit("ana", "work", create, rename(LONE, "Alone"), rename(DOOR, "Gate"), { op: "delete", id: C });
  const review = await site.review("work");
  expect(review).toMatchObject({ mergeable: true, conflicts: [], revisions: { main: 1, branch: 2, base: 1 } });
  expect(review.summary).toEqual([
    { type: "IfcDoor", storey: "Ground", added: 0, modified: 1, deleted: 0 },
    { type: "IfcWall", storey: "Ground", added: 1, modified: 0, deleted: 1 },
    { type: "IfcWall", storey: "Upper", added: 0, modified: 1, deleted: 0 },
  ]);
  const first = await site.must("ana", "GET", "/branches/work/review?limit=3");
  await site.edit("ben", "main", rename(DOOR, "Gate"));
  const second = await site.must("ana", "GET", `/branches/work/review?limit=3&after=${first.next}`);
  expect([...first.changes, ...second.changes]).toEqual(review.changes);
  expect(second.next).toBeUndefined();
  expect((await site.review("work")).changes.map(({ key }) => key).sort()).toEqual([C, LONE, NEW].sort());
  expect((await site.ask("ana", "GET", "/branches/work/review?after=x")).status).toBe(400);
  expect((await site.ask("ana", "GET", "/branches/wrok/review")).body.detail).toMatch(/Did you mean.*work/);
});

test("a merge is one commit that ends the branch, keeps its review and can be reverted", async () => {
  await site.edit("ana", "work", create);
  await site.edit("ben", "work", rename(A, "Renamed"));
  const { changes } = await site.review("work");
  const { revision } = await merged("work");
  expect([revision, await nameOf(A), await nameOf(NEW)]).toEqual([2, "Renamed", "New"]);
  expect((await site.merge("work")).body.code).toBe("branch-ended");
  expect(await site.review("work")).toMatchObject({ changes, mergeable: false, branch: { state: "merged" } });
  await site.must("ana", "POST", `/commits/${revision}/revert`);
  expect(await nameOf(A)).toBe("A");
  expect((await site.ask("ana", "GET", `/entities/${NEW}`)).status).toBe(404);
});

test("conflicts refuse a merge until each is settled, singly or all at once", async () => {
  await site.edit("ana", "work", rename(A, "Branch A"), rename(B, "Branch B"), rename(C, "Branch C"));
  await site.edit("ben", "main", rename(A, "Main A"), rename(B, "Main B"));
  const { conflicts, mergeable } = await site.review("work");
  expect(mergeable).toBe(false);
  const refused = await site.merge("work");
  expect(refused.status).toBe(409);
  expect(refused.body.conflicts).toEqual(conflicts);
  const onA = conflicts.find(({ key }) => key === A);
  expect(onA).toMatchObject({ theirs: "Main A", yours: "Branch A", user: "ben" });
  const resolutions = [{ conflict: onA.id, take: "main" }];
  expect((await site.merge("work", { resolutions })).body.conflicts).toMatchObject([{ key: B }]);
  const choices = { resolutions, take: "branch", leaveOut: [{ key: C }] };
  expect(await site.review("work", choices)).toMatchObject({
    mergeable: true,
    changes: [{ key: B }],
    leftOut: [{ key: C }],
    lost: [{ key: B, path: ["Name"], value: "Main B", user: "ben", revision: 2 }],
  });
  expect((await site.ask("ana", "POST", "/branches/work/review", { leaveOut: [{ key: NEW }] })).status).toBe(400);
  await merged("work", choices);
  expect([await nameOf(A), await nameOf(B), await nameOf(C)]).toEqual(["Main A", "Branch B", "C"]);
});

test("a choice that was made about other values does not fall back on `take`", async () => {
  await site.edit("ana", "work", rename(A, "Branch"));
  await site.edit("ben", "main", rename(A, "Main"));
  const [{ id }] = (await site.review("work")).conflicts;
  await site.edit("ben", "main", rename(A, "Main again"));
  const { status, body } = await site.merge("work", { resolutions: [{ conflict: id, take: "main" }], take: "branch" });
  expect([status, body.detail]).toEqual([409, expect.stringContaining(id)]);
});

test("a review tells what others added to a deleted element, also before the fork", async () => {
  await site.edit("ben", "main", rate(C, "EI90"));
  await site.edit("ana", "main", rename(C, "Her own"));
  await site.fork("later");
  await site.edit("ana", "later", { op: "delete", id: C });
  const { lost, conflicts } = await site.review("later");
  expect(conflicts).toEqual([]);
  expect(lost).toMatchObject([{ key: C, path: RATING, value: "EI90", user: "ben" }]);
});

test("a review shows the changes beside a lock or a new error that refuses them", async () => {
  await site.edit("ana", "work", rename(A, "Renamed"), {
    op: "set",
    id: C,
    attribute: "PredefinedType",
    value: "STANDARD",
  });
  await site.edit("ben", "main", { op: "lock", id: A });
  const review = await site.review("work");
  expect(review).toMatchObject({ mergeable: false, refusals: [{ code: "locked" }] });
  expect(review.changes).toHaveLength(2);
  expect((await site.merge("work")).status).toBe(423);

  await site.edit("ben", "main", { op: "set", id: LONE, attribute: "ObjectType", value: "Special" });
  await site.fork("other");
  await site.edit("ana", "other", { op: "set", id: LONE, attribute: "PredefinedType", value: "USERDEFINED" });
  await site.edit("ben", "main", { op: "set", id: LONE, attribute: "ObjectType", value: null });
  expect(await site.review("other")).toMatchObject({
    refusals: [{ code: "invalid" }],
    findings: { added: [{ globalId: LONE, severity: "error" }, { severity: "warning" }] },
  });
  expect((await site.merge("other")).status).toBe(422);
  expect((await site.merge("other", { acceptErrors: true })).status).toBe(403);
  expect((await site.merge("other", { acceptErrors: true }, "boss")).status).toBe(201);
});

test("an update brings main's changes in, and what it settled does not conflict again", async () => {
  const update = (body?) => site.ask("ana", "POST", "/branches/work/update", body);
  expect(await update()).toMatchObject({ status: 200, body: { changes: [] } });
  await site.must("boss", "PUT", "/policy", { approvals: 0 });
  expect((await update()).status).toBe(200);
  await site.edit("ana", "work", rename(A, "Branch"));
  await site.edit("ben", "main", rename(A, "Main"), create);
  expect(await update()).toMatchObject({ status: 409, body: { conflicts: [{ theirs: "Main", yours: "Branch" }] } });
  expect((await update({ take: "branch" })).status).toBe(201);
  expect([await nameOf(A, "work"), await nameOf(NEW, "work")]).toEqual(["Branch", "New"]);
  expect(await site.review("work")).toMatchObject({ conflicts: [], changes: [{ key: A }], revisions: { base: 3 } });
  await merged("work");
  expect((await update()).body.code).toBe("branch-ended");
});

test("blame follows merges and updates to who made each edit, after a restart too", async () => {
  await site.fork("other");
  await site.edit("ben", "work", rename(A, "Renamed"), create);
  await site.edit("cy", "work", rate(A, "EI90"), rename(NEW, "Newer"));
  const { revision } = await merged("work");
  await site.must("boss", "POST", "/branches/other/update");
  await site.fork("later");
  await server.restart();
  expect(await site.blame(A, ["Name"])).toMatchObject({
    user: "ben",
    revision,
    before: "A",
    branch: { name: "work", revision: 2 },
  });
  for (const branch of ["main", "other", "later"]) {
    const users = [
      [A, ["Name"]],
      [A, RATING],
      [NEW, ["container"]],
      [NEW, ["Name"]],
    ] as [string, string[]][];
    const blamed = await Promise.all(users.map(([key, path]) => site.blame(key, path, branch)));
    expect(blamed.map(({ user }) => user)).toEqual(["ben", "cy", "ben", "cy"]);
  }
});

test("a commit that races a merge is in it or is refused, and two merges land once", async () => {
  const commit = (key) => site.ask("ben", "POST", "/commits?branch=work", { ops: [rename(key, "Raced")] });
  const keys = [A, B, C, LONE, PROXY];
  const early = keys.slice(0, 2).map(commit);
  const merges = [site.merge("work"), site.merge("work", {}, "cy")];
  const answers = await Promise.all([...early, ...keys.slice(2).map(commit)]);
  expect((await Promise.all(merges)).map(({ status }) => status).sort()).toEqual([201, 409]);
  for (const [at, key] of keys.entries()) {
    expect(answers[at].status).toBe((await nameOf(key)) === "Raced" ? 201 : 409);
  }
});

test.each(["goes on", "restarts"])(
  "a merge that the catalog missed ends its branch, when the server %s",
  async (then) => {
    await site.edit("ana", "work", rename(A, "Renamed"));
    vi.spyOn(server.store.catalog, "record").mockRejectedValueOnce(new Error("The log is out of reach"));
    expect((await site.merge("work")).status).toBe(500);
    vi.restoreAllMocks();
    if (then === "restarts") await server.restart();
    expect((await site.ask("ana", "POST", "/commits?branch=work", { ops: [rename(B, "Late")] })).status).toBe(409);
    expect(await site.must("ana", "GET", "/branches/work")).toMatchObject({
      state: "merged",
      ended: { by: "ana", revision: 2 },
    });
    expect(await nameOf(A)).toBe("Renamed");
  },
);

describe("a proposed file", () => {
  const file = (edit: (text: string) => string) => edit(smallModel("IFC4").toString());
  const propose = (text) => site.must("ana", "POST", "/pushes?propose=week&source=architect&base=1", text);

  test("has its conflicts listed beside the merge's own, and taking main leaves its change out", async () => {
    await site.edit("ben", "main", rename(LONE, "Main's"));
    await propose(
      file((text) => text.replace("'Lone'", "'File'").replace("'Proxy'", "'File'").replace("'Door'", "'File'")),
    );
    await site.edit("ben", "main", rename(PROXY, "Main's"));
    const { conflicts } = await site.review("week");
    expect(conflicts.map(({ key }) => key)).toEqual([LONE, PROXY]);
    expect((await site.merge("week")).body.conflicts).toEqual(conflicts);
    await merged("week", { take: "main" });
    expect([await nameOf(LONE), await nameOf(PROXY), await nameOf(DOOR)]).toEqual(["Main's", "Main's", "File"]);
  });

  test("is settled by the policy's owners, before and after it was proposed", async () => {
    const owners = [
      { fields: ["*.FireRating"], keep: "model" },
      { fields: ["Name"], keep: "file" },
    ];
    await site.must("boss", "PUT", "/policy", { owners });
    await site.edit("ben", "main", rename(LONE, "Main's"));
    await propose(file((text) => text.replace("'Lone'", "'File'").replace("EI30", "EI60")));
    await site.edit("ben", "main", rate(C, "EI90"));
    const review = await site.review("week");
    expect(review).toMatchObject({
      conflicts: [],
      mergeable: true,
      lost: [{ key: LONE, value: "Main's", user: "ben" }],
    });
    expect(review.settled.map(({ take }) => take)).toEqual(["branch", "main"]);
    expect((await merged("week")).conflicts).toContainEqual(expect.objectContaining({ key: LONE, theirs: "Main's" }));
    expect([await nameOf(LONE), await ratingOf(A), await ratingOf(C)]).toEqual(["File", "EI60", "EI90"]);
  });

  test("leaves the model's attachment alone if that wins", async () => {
    await site.must("ben", "PUT", "/attachments/notes.txt", "Main's");
    const content = Buffer.from(file((text) => text.replace("'Lone'", "'File'")));
    await propose(rawZip({ name: "model.ifc", content }, { name: "notes.txt", content: Buffer.from("File's") }));
    expect((await site.review("week")).conflicts).toMatchObject([{ type: "Attachment", key: "notes.txt" }]);
    await merged("week", { take: "main" });
    expect((await site.ask("ana", "GET", "/attachments/notes.txt")).bytes.toString()).toBe("Main's");
    expect(await nameOf(LONE)).toBe("File");
  });

  test("shows an element with a new GlobalId as one change, and keeps who added its data", async () => {
    await site.edit("ben", "main", rate(LONE, "EI90"));
    await propose(file((text) => text.replace(LONE, NEW)));
    const { changes, matches, lost } = await site.review("week");
    expect(matches).toMatchObject([{ from: LONE, to: NEW }]);
    expect(changes.filter(({ type }) => type === "IfcWall")).toMatchObject([{ key: NEW, changeAction: "MODIFIED" }]);
    expect(lost).toEqual([]);
    await merged("week");
    expect(await site.blame(NEW, RATING)).toMatchObject({ user: "ben", value: "EI90" });
  });
});

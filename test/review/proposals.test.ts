import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { A, B, C, guid, LONE, OWN_SET, SHARED_SET, smallModel } from "../support/models/small-model.ts";
import { rename } from "../support/nodes.ts";
import { OWNERS, rate, sourcedModel } from "../support/proposing.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { reviewSite } from "../support/sites/review-site.ts";
import { rawZip } from "../support/zip.ts";

const FILE = String(smallModel("IFC4"));
const [NEW, AGAIN, THIRD] = ["new", "again", "third"].map(guid);

type Edit = (file: string) => string;
const fileWith = (...edits: Edit[]) => edits.reduce((file, edit) => edit(file), FILE);
const swap =
  (from: string | RegExp, to: string): Edit =>
  (file) => {
    const edited = file.replace(from, to);
    if (edited === file) throw new Error(`The file has no ${from}`);
    return edited;
  };
const named = (key: string, name: string) => swap(new RegExp(`('${key}',#5,)'[^']*'`), `$1'${name}'`);
const rated = (value: string) => swap("'EI30'", `'${value}'`);
const movedC = swap("((5.,0.,0.))", "((7.,0.,0.))");
const withoutC: Edit = (file) => swap("#55,#65,", "#55,")(file.replace(/^#(6[0-5]|114|115)=.*\n/gm, ""));
const withNewWall: Edit = (file) =>
  swap(
    "(#75),#31",
    "(#75,#200),#31",
  )(
    swap(
      "#100=",
      `#200=IFCWALL('${NEW}',#5,'New',$,$,#201,$,$,$);\n#201=IFCLOCALPLACEMENT(#28,#202);\n#202=IFCAXIS2PLACEMENT3D(#203,$,$);\n#203=IFCCARTESIANPOINT((9.,9.,0.));\n#100=`,
    )(file),
  );
const newSetIds =
  (week: number): Edit =>
  (file) =>
    file.replace(SHARED_SET, guid(`shared${week}`)).replace(OWN_SET, guid(`own${week}`));
const walls = ({ changes }) =>
  changes
    .filter(({ type }) => type === "IfcWall")
    .map(({ key, changeAction }) => `${changeAction} ${key}`)
    .sort();

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

describe("owners", () => {
  test("settle each conflict of a plain push for its own side, and are listed", async () => {
    const model = await sourcedModel(server, FILE, { owners: OWNERS });
    await model.edit([rate(A, "EI60"), rate(C, "EI60")]);
    const { status, body } = await model.push(fileWith(rated("EI90"), withoutC));
    expect(status).toBe(201);
    expect(body.settled).toMatchObject([
      { key: C, path: [], owner: "file", lost: [{ after: "EI60" }] },
      { key: A, path: ["Pset_WallCommon", "FireRating"], owner: "model" },
    ]);
    expect(body.conflicts).toEqual(body.settled);
    expect([await model.rating(A), await model.rating(B), await model.entity(C)]).toEqual(["EI60", "EI90", undefined]);
  });

  test("leave the other conflicts to refuse the push, and come before `prefer`", async () => {
    const model = await sourcedModel(server, FILE, { owners: OWNERS });
    await model.edit([rate(A, "EI60"), ...rename(A, "Theirs"), { op: "move", id: C, by: [0, 1, 0] }]);
    const file = fileWith(rated("EI90"), named(A, "Yours"), movedC);
    expect(await model.push(file)).toMatchObject({ status: 409, body: { conflicts: [{ key: A, path: ["Name"] }] } });
    const { body } = await model.push(file, "prefer=file");
    expect(body.settled.map(({ key, owner }) => [key, owner]).sort()).toEqual([
      [A, "model"],
      [C, "file"],
    ]);
    expect(await model.differences()).toMatchObject([{ key: A, fields: [{ before: "EI90", after: "EI60" }] }]);
  });

  test("with `where` part two elements that share the property in conflict", async () => {
    const owners = [
      { fields: ["*.FireRating"], where: "Name=A", keep: "model" },
      { fields: ["Pset_WallCommon.*"], keep: "file" },
    ];
    const model = await sourcedModel(server, FILE, { owners });
    await model.edit([
      { op: "set", id: "#110", attribute: "NominalValue", value: { type: "IfcLabel", value: "EI60" }, shared: true },
    ]);
    expect((await model.push(fileWith(rated("EI90")))).status).toBe(201);
    expect(await Promise.all([A, B, C].map((key) => model.rating(key)))).toEqual(["EI60", "EI90", "EI90"]);
  });
});

describe("a proposed file", () => {
  test("is held as a branch, and leaves the model and the source's base alone", async () => {
    const model = await sourcedModel(server, FILE);
    await model.edit(rename(A, "Theirs"));
    const file = fileWith(named(A, "Yours"), named(B, "Also"));
    expect(await model.push(file, "propose=week")).toMatchObject({
      status: 201,
      body: { branch: "week", revision: 3, conflicts: [{ key: A, theirs: "Theirs", yours: "Yours" }] },
    });
    expect((await model.entity(A, "week")).attributes.Name).toBe("Yours");
    expect((await model.entity(B)).attributes.Name).toBe("B");
    expect(await model.push(file, "propose=week")).toMatchObject({ status: 200, body: { changes: [] } });
    await model.succeed("DELETE", "/branches/week");
    expect(walls((await model.push(file, "propose=next")).body)).toEqual([`MODIFIED ${A}`, `MODIFIED ${B}`]);
  });

  test("has its conflicts settled in the review, and moves the base with the merge", async () => {
    const model = await sourcedModel(server, FILE);
    await model.edit([...rename(A, "Theirs"), ...rename(B, "Theirs")]);
    const file = fileWith(named(A, "Yours"), named(B, "Yours"));
    await model.push(file, "propose=week");
    const { conflicts, mergeable } = await model.review("week");
    expect(mergeable).toBe(false);
    const resolutions = conflicts.map(({ id, key }) => ({ conflict: id, take: key === A ? "main" : "branch" }));
    const { revision } = await model.merge("week", { resolutions });
    expect((await model.succeed("GET", "/sources")).sources).toEqual([{ source: "revit", revision }]);
    expect(await model.differences()).toMatchObject([{ key: A, fields: [{ before: "Yours", after: "Theirs" }] }]);
    expect((await model.push(file)).body).toEqual({ changes: [] });
  });

  test("leaves no branch behind when it is refused or only tried", async () => {
    const model = await sourcedModel(server, FILE);
    const other = FILE.replaceAll(/'0(wall|lone|door)/g, "'1$1");
    expect((await model.push(other, "propose=week&match=false")).body.code).toBe("mass-delete");
    const { body } = await model.push(fileWith(movedC), "propose=week&dryRun");
    expect([walls(body), body.refusals]).toEqual([[`MODIFIED ${C}`], []]);
    expect((await model.succeed("GET", "/branches?state=all")).branches).toEqual([]);
    await model.succeed("POST", "/branches", { name: "plain" });
    expect((await model.push(FILE, "propose=plain")).body.code).toBe("exists");
    expect((await model.push(FILE, "propose=week&branch=plain")).status).toBe(400);
    expect((await model.push(FILE, "propose=main")).status).toBe(400);
  });

  test("names the values that it leaves out because an earlier merge was reverted", async () => {
    const model = await sourcedModel(server, FILE);
    await model.push(fileWith(named(A, "Yours")), "propose=one");
    const { revision } = await model.merge("one");
    await model.succeed("POST", `/commits/${revision}/revert`, {});
    const { body } = await model.push(fileWith(named(A, "Yours"), movedC), "propose=two");
    expect(body.unapplied).toMatchObject([{ key: A, file: "Yours", model: "A", cause: "reverted" }]);
  });

  test("in which nothing differs still becomes the source's base with its merge", async () => {
    const model = await sourcedModel(server, FILE);
    await model.edit(rename(A, "Both"));
    expect((await model.push(fileWith(named(A, "Both")), "propose=week")).body).toMatchObject({ changes: [] });
    await model.merge("week");
    expect(walls((await model.push(FILE)).body)).toEqual([`MODIFIED ${A}`]);
  });

  test("may hold new errors, which keep it from being merged", async () => {
    const model = await sourcedModel(server, FILE);
    const { status, body } = await model.push(fileWith(swap("#5,'C'", "#5,12")), "propose=week");
    expect([status, body.acceptedErrors]).toEqual([201, undefined]);
    expect((await model.call("POST", "/branches/week/merge", {})).body.code).toBe("invalid");
  });
});

describe("proposing again", () => {
  test("brings back what the earlier file deleted and overwrote, as it was", async () => {
    const model = await sourcedModel(server, FILE, { owners: OWNERS });
    await model.edit([rate(C, "EI60"), ...rename(A, "Theirs")]);
    await model.push(fileWith(withoutC, named(A, "Yours"), withNewWall), "propose=week");
    const { body } = await model.push(fileWith(named(B, "Second"), withNewWall), "propose=other");
    expect(body).toMatchObject({ branch: "week", conflicts: [] });
    expect(walls(body)).toEqual([`ADDED ${C}`, `MODIFIED ${A}`, `MODIFIED ${B}`]);
    expect((await model.entity("#65", "week")).key).toBe(C);
    expect(await model.rating(C, "week")).toBe("EI60");
    await model.edit([rate(C, "EI120")]);
    expect(walls(await model.merge("week"))).toEqual([`ADDED ${NEW}`, `MODIFIED ${B}`]);
    expect(await model.rating(C)).toBe("EI120");
  });

  test("keeps the edits made on the branch, through new GlobalIds too, and reports those that it cannot", async () => {
    const model = await sourcedModel(server, FILE);
    await model.push(fileWith(withNewWall, swap(LONE, AGAIN)), "propose=week");
    await model.edit([rate(NEW, "EI15"), rate(AGAIN, "EI45"), rate(C, "EI60"), ...rename(B, "Edited")], "week");
    const second = fileWith(withNewWall, swap(LONE, THIRD), withoutC, named(B, "Filed"), newSetIds(2));
    const { body } = await model.push(second, "propose=week");
    expect(body.conflicts).toMatchObject([
      { key: C, yours: null, lost: [{ after: "EI60" }] },
      { key: B, theirs: "Edited", yours: "Filed" },
    ]);
    expect(walls(body)).toEqual([`DELETED ${C}`, `MODIFIED ${THIRD}`]);
    await model.push(swap("((9.,9.,0.))", "((8.,8.,0.))")(second), "propose=week");
    await model.merge("week");
    expect([await model.rating(NEW), await model.rating(THIRD)]).toEqual(["EI15", "EI45"]);
    expect((await model.entity(LONE)).key).toBe(THIRD);
    expect((await model.differences()).map(({ key }) => key)).toEqual([NEW, THIRD, B]);
  });

  test("after an update takes back nothing that came from the model", async () => {
    const model = await sourcedModel(server, FILE);
    await model.push(fileWith(named(A, "First")), "propose=week");
    await model.edit([rate(B, "EI60"), { op: "create", type: "IfcWall", globalId: THIRD }]);
    await model.succeed("POST", "/branches/week/update", {});
    const { body } = await model.push(fileWith(movedC), "propose=week");
    expect(walls(body)).toEqual([`MODIFIED ${A}`, `MODIFIED ${C}`]);
    expect(walls(await model.merge("week"))).toEqual([`MODIFIED ${C}`]);
  });

  test("takes back the attachments that only the earlier file had", async () => {
    const model = await sourcedModel(server, FILE);
    const zipped = (name: string) =>
      rawZip({ name: "model.ifc", content: Buffer.from(fileWith(movedC)) }, { name, content: Buffer.from("Plan") });
    for (const name of ["first.txt", "second.txt"]) await model.succeed("POST", "/pushes?propose=week", zipped(name));
    await model.merge("week");
    expect((await model.succeed("GET", "/attachments")).attachments).toMatchObject([{ name: "second.txt" }]);
  });
});

test("a reviewer parts a match and confirms it again, and the added data follows", async () => {
  const model = await sourcedModel(server, FILE, { owners: OWNERS });
  await model.edit([rate(LONE, "EI60")]);
  const { body } = await model.push(fileWith(swap(LONE, AGAIN)), "propose=week");
  expect(body.matches).toMatchObject([{ from: LONE, to: AGAIN }]);
  const decide = (same: boolean, to = AGAIN) =>
    model.call("POST", "/branches/week/matches", { matches: [{ from: LONE, to, same }] });
  expect((await decide(true, NEW)).body.detail).toContain(`matches[0]: the proposed file has no element ${NEW}`);
  expect((await decide(true, A)).status).toBe(400);
  expect((await decide(false)).body.settled).toMatchObject([{ key: LONE, lost: [{ after: "EI60" }] }]);
  expect(await model.rating(AGAIN, "week")).toBeUndefined();
  expect((await decide(true)).body.matches).toMatchObject([{ from: LONE, to: AGAIN, by: "reviewer" }]);
  expect((await decide(true)).status).toBe(200);
  expect(walls(await model.merge("week"))).toEqual([`MODIFIED ${AGAIN}`]);
  expect([await model.rating(AGAIN), (await model.entity("#75")).key]).toEqual(["EI60", AGAIN]);
});

test("a member proposes where the policy bars a push, and a new file voids the approvals, also after a restart", async () => {
  const site = await reviewSite(server);
  await site.must("boss", "PUT", "/policy", { approvals: 1 });
  const first = fileWith(movedC, swap(LONE, AGAIN));
  expect((await site.ask("ana", "POST", "/pushes?base=1", first)).status).toBe(403);
  await site.member("cy", { role: "editor", write: [{ fields: ["*.FireRating"] }] });
  expect((await site.ask("cy", "POST", "/pushes?base=1&propose=week", first)).status).toBe(403);
  await site.must("ana", "POST", "/pushes?base=1&propose=week", first);
  await site.edit("cy", "week", rate(C, "EI60"));
  await site.must("ben", "POST", "/branches/week/matches", { matches: [{ from: LONE, to: AGAIN, same: true }] });
  expect((await site.decide("ben", "week", "approve")).status).toBe(201);
  await server.restart();
  await site.must("ana", "POST", "/pushes?propose=week", first);
  expect((await site.review("week")).mergeable).toBe(true);
  const second = named(A, "Second")(first);
  const { revision } = await site.must("ana", "POST", "/pushes?propose=week&id=second", second);
  expect(await site.must("ana", "POST", "/pushes?propose=week&id=second", second)).toMatchObject({ revision });
  expect((await site.merge("week")).status).toBe(403);
  await site.decide("ben", "week", "approve");
  expect((await site.merge("week")).status).toBe(201);
  expect(await site.blame(C, ["Pset_WallCommon", "FireRating"])).toMatchObject({ user: "cy", value: "EI60" });
});

test("a plain push recognises elements only when it is asked to", async () => {
  const model = await sourcedModel(server, FILE);
  const file = fileWith(swap(LONE, AGAIN));
  expect(walls((await model.push(file, "dryRun")).body)).toEqual([`ADDED ${AGAIN}`, `DELETED ${LONE}`]);
  expect(walls((await model.push(file, "match=true")).body)).toEqual([`MODIFIED ${AGAIN}`]);
});

test("the differences from a source are paged, and an unknown source is refused", async () => {
  const model = await sourcedModel(server, FILE);
  expect(await model.differences()).toEqual([]);
  await model.edit([rate(A, "EI60"), { op: "delete", id: C }]);
  const first = await model.succeed("GET", "/sources/revit/differences?limit=1");
  const second = await model.succeed("GET", `/sources/revit/differences?limit=1&after=${first.next}`);
  expect([walls(first), walls(second), second.next]).toEqual([[`MODIFIED ${A}`], [`DELETED ${C}`], undefined]);
  expect(await model.call("GET", "/sources/tekla/differences")).toMatchObject({
    status: 404,
    body: { detail: expect.stringContaining('"revit"') },
  });
});

test("three weekly files, one of them rejected, end with the architect's walls and the colleagues' data", async () => {
  const model = await sourcedModel(server, FILE, { owners: OWNERS });
  const code = { op: "classify", id: LONE, system: "Uniclass", code: "EF_25" };
  await model.edit([rate(A, "EI60"), rate(C, "EI60"), rate(LONE, "EI45"), code]);
  const first = [rated("EI90"), swap(LONE, AGAIN)];
  await model.push(fileWith(...first, newSetIds(1)), "propose=one");
  await model.merge("one");
  await model.push(fileWith(...first, withoutC, newSetIds(2)), "propose=two");
  await model.succeed("DELETE", "/branches/two");
  expect(await model.rating(C)).toBe("EI60");
  await model.push(fileWith(...first, withoutC, withNewWall, swap(AGAIN, THIRD), newSetIds(3)), "propose=three");
  await model.edit([rate(B, "EI120")]);
  expect((await model.review("three")).lost).toMatchObject([{ key: C, value: "EI60" }]);
  await model.merge("three");
  expect(await Promise.all([A, B, THIRD].map((key) => model.rating(key)))).toEqual(["EI60", "EI120", "EI45"]);
  const differences = await model.differences();
  expect(walls({ changes: differences })).toEqual([THIRD, A, B].map((key) => `MODIFIED ${key}`));
  expect(differences.find(({ key }) => key === THIRD).summary.join()).toContain("EF_25");
  expect(differences.filter(({ moved, geometry }) => moved || geometry)).toEqual([]);
});

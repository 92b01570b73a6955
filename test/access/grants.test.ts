import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { mayWriteField } from "#protocol";
import { exampleBuilding } from "../support/models/building.ts";
import { startServer, type TestServer } from "../support/server.ts";

const WALL = "01BCGp0Yocu5MSarxaIOll";
const OTHER_WALL = "0R54sswGWYpsRaJ1kXuVTt";
const WALL_TYPE = "0lDLyUiHvbeV7l02qVi6KP";
const DOOR = "1s$_9XNF7DUZsWncK7NrSc";
const STOREY = "2ToEPvwGtEWvtJ_i7NgKC_";

let server: TestServer;
let count = 0;
let [project, model, token, M, P] = ["", "", "", "", ""];

beforeAll(async () => {
  server = await startServer({ workers: 1 });
  ({ token } = await server.makeToken("ana", "member"));
}, 60_000);
afterAll(() => server.stop());
beforeEach(async () => {
  [project, model] = [`site${++count}`, `house${count}`];
  [P, M] = [`/v1/projects/${project}`, `/v1/models/${model}`];
  await server.call("PUT", `${M}?project=${project}`, { body: exampleBuilding() });
  await server.call("PUT", `${P}/members/boss`, { body: { role: "manager" } });
});

const putMember = (body, user = "ana") =>
  server.call("PUT", `${P}/members/${user}`, { body: { role: "editor", ...body } });
const grant = async (...write) => expect((await putMember({ write })).status).toBeLessThan(300);
const ask = (method, path, body?) => server.call(method, M + path, { token, body });
const outcomeOf = ({ status, body }) => (status < 300 ? "lands" : `${status} ${body.detail}`);
const tries = async (...ops) => outcomeOf(await server.commit(model, ops, { token }));
const rename = (id, value = `Name ${++count}`) => ({ op: "set", id, attribute: "Name", value });
const property = (id, name, value, more = {}) => ({
  op: "setProperty",
  id,
  pset: "Pset_WallCommon",
  name,
  value,
  ...more,
});

test("a refusal names the entity, the field and who may, and comes before invalid", async () => {
  await grant({ fields: ["*.FireRating"] });
  await putMember({ write: [{ where: "IfcWall" }] }, "walls");
  await putMember({ write: [{ where: "IfcDoor" }] }, "doors");
  expect(await tries(rename(WALL))).toBe(
    `403 You may not change Name of IfcWall 'Ground floor south wall' (${WALL}). Ask someone who may: walls, boss.`,
  );
  const invalid = { op: "set", id: WALL, attribute: "PredefinedType", value: "USERDEFINED" };
  const orphan = { op: "assign", id: WALL, definedBy: null };
  expect((await server.commit(model, [orphan, invalid])).status).toBe(422);
  expect(await tries(orphan, invalid)).toMatch(/^403 /);
  expect(await tries({ op: "delete", id: DOOR })).toMatch(/^403 You may not delete Ifc/);
});

test("where must hold before and after, by one grant", async () => {
  await grant({ where: "IfcWall, Name=/Ground/" }, { where: "IfcWall, Name=/Mine/" });
  expect(await tries(rename(WALL, "Ground wall"))).toBe("lands");
  expect(await tries(rename(WALL, "Upper wall"))).toMatch(/^403 .*so that your grant no longer covers it/);
  expect(await tries(rename(WALL, "Mine"))).toMatch(/^403 /);
  await server.commit(model, [rename(WALL, "Theirs")]);
  expect(await tries(rename(WALL, "Ground wall"))).toMatch(/^403 You may not change Name of IfcWall 'Theirs'/);

  const globalId = "0new000000000000000000";
  const create = (Name) => ({ op: "create", type: "IfcWall", globalId, attributes: { Name }, container: STOREY });
  expect(await tries(create("Theirs"))).toMatch(/^403 You may not add IfcWall 'Theirs'/);
  expect(await tries(create("Mine"), property(globalId, "IsExternal", true))).toBe("lands");
  expect(await tries({ op: "delete", id: globalId })).toBe("lands");
  expect(await tries({ op: "delete", id: WALL, cascade: true })).toMatch(/^403 /);
});

test("a grant of whole elements reaches all that is theirs, and nothing of the model's", async () => {
  await grant({ where: "IfcElement" });
  const [, upper] = await server.entities(model, "IfcBuildingStorey");
  for (const op of [
    { op: "move", id: WALL, by: [1, 0, 0] },
    { op: "set", id: WALL, attribute: ["Representation", "Representations", 1, "Items", 0, "Depth"], value: 2.5 },
    { op: "assign", id: DOOR, material: "Oak" },
    { op: "classify", id: WALL, system: "Uniclass", code: "EF_25" },
    { op: "contain", id: OTHER_WALL, container: upper.key },
    { op: "delete", id: WALL, cascade: true },
  ]) {
    expect([op, await tries(op)]).toEqual([op, "lands"]);
    const { revision } = (await ask("GET", "")).body;
    expect([op, outcomeOf(await ask("POST", `/commits/${revision}/revert`))]).toEqual([op, "lands"]);
  }
  const unit = (await server.entities(model, "IfcSIUnit"))[0].key;
  expect(await tries({ op: "set", id: unit, attribute: "Prefix", value: "KILO", shared: true })).toMatch(/^403 /);
  expect(await tries({ op: "move", id: STOREY, by: [0, 0, 1] })).toMatch(/^403 /);
});

test("a relation is a field", async () => {
  await grant({ fields: ["classification.Uniclass", "material"] });
  expect(await tries({ op: "classify", id: WALL, system: "Uniclass", code: "EF_25" })).toBe("lands");
  expect(await tries({ op: "assign", id: DOOR, material: "Oak" })).toBe("lands");
  expect(await tries({ op: "classify", id: WALL, system: "NL", code: "21" })).toMatch(/^403 .* classification.NL of/);
  expect(await tries({ op: "assign", id: WALL, definedBy: null })).toMatch(/^403 .* type of/);
});

test("a write through a type or a shared set needs every element that shows it", async () => {
  await grant({ where: `IfcWallType + ${WALL}` });
  expect(await tries(property(WALL_TYPE, "AcousticRating", "50"))).toMatch(/^403 .*AcousticRating of IfcWall /);
  expect(await tries(property(WALL_TYPE, "FireRating", "REI 30"))).toBe("lands");

  const both = [{ ref: OTHER_WALL }];
  const { body } = await server.commit(model, [property(WALL, "Finish", "Paint", { pset: "Shared" })]);
  const tie = body.changes.find(({ type }) => type === "IfcRelDefinesByProperties").key;
  await server.commit(model, [{ op: "add", id: tie, attribute: "RelatedObjects", values: both }]);
  const finish = (shared) => property(WALL, "Finish", "Tiles", { pset: "Shared", shared });
  expect(await tries(finish(true))).toMatch(`403 You may not change Shared.Finish of IfcWall 'Ground floor east wall'`);
  expect(await tries(finish(false))).toBe("lands");
});

test("grants name models, add to an organization's, and hold at once in a worker", async () => {
  await server.call("PUT", `${M}b?project=${project}`, { body: exampleBuilding() });
  await grant({ models: [`${model}b`] });
  expect(await tries(rename(WALL))).toBe("403 You may not change this model. Ask someone who may: boss.");
  expect((await server.commit(`${model}b`, [rename(WALL)], { token })).status).toBe(201);

  const firm = (write) => server.call("PUT", `${P}/organizations/firm`, { body: { write } });
  await firm([{ where: "IfcDoor" }]);
  await putMember({ organization: "firm", write: [{ where: "IfcWall" }] });
  expect(await tries(rename(WALL), rename(DOOR))).toBe("lands");
  for (let round = 0; round < 5; round++) {
    await firm([]);
    expect(await tries(rename(DOOR))).toMatch(/^403 /);
    await firm([{ where: "IfcDoor" }]);
    expect(await tries(rename(DOOR))).toBe("lands");
  }
});

test("locks, names, attachments and accepted errors", async () => {
  await grant({ where: "IfcDoor" }, { fields: ["*.FireRating"] });
  expect(await tries({ op: "lock", id: WALL })).toMatch(/^403 You may not lock IfcWall/);
  expect(await tries({ op: "lock", id: DOOR })).toBe("lands");
  await grant({ fields: ["documents"], where: "IfcWall" });
  expect(await tries({ op: "unlock", id: DOOR })).toBe("lands");

  expect(outcomeOf(await ask("PUT", "/names/issued", {}))).toMatch(/^403 You may not name a revision/);
  const attach = async (query, text = "A") => outcomeOf(await ask("PUT", `/attachments/${query}`, text));
  expect(await attach("a.txt")).toMatch(/^403 .*to no element/);
  expect(await attach(`a.txt?entity=${DOOR}`)).toMatch(/^403 .*documents of IfcDoor/);
  expect(await attach(`a.txt?entity=${WALL}`)).toBe("lands");
  expect(await attach("a.txt?replace=true", "B")).toBe("lands");
  await server.call("PUT", `${M}/attachments/theirs.txt`, { body: "A" });
  expect(await attach("theirs.txt?replace=true", "B")).toMatch(/^403 You may not replace/);
  expect(outcomeOf(await ask("DELETE", "/attachments/theirs.txt"))).toMatch(/^403 You may not remove/);

  const file = exampleBuilding()
    .toString()
    .replace(/(#47=IFCWALLTYPE.*)SOLIDWALL/, "$1USERDEFINED");
  const push = async (query) => outcomeOf(await ask("POST", `/pushes?base=1&acceptErrors=true${query}`, file));
  await putMember({});
  for (const query of ["&dryRun=true", ""]) expect(await push(query)).toMatch(/^403 You may not accept errors/);
  await putMember({ role: "manager" });
  expect(await push("")).toBe("lands");
});

test("a sheet and typed cells are refused by cell", async () => {
  await grant({ fields: ["*.FireRating"] });
  const sheet = `GlobalId,Pset_WallCommon.FireRating,Name\n${WALL},REI 30,Other\n`;
  const { status, body } = await ask("POST", "/sheets?base=1", sheet);
  expect([status, body.cells.map(({ cell, kind }) => [cell, kind])]).toEqual([403, [["C2", "forbidden"]]]);
  expect(body.detail).toMatch(/^C2: You may not change Name of/);

  const cells = ["Pset_WallCommon.FireRating", "Name"].map((column) => ({
    cell: column,
    key: WALL,
    column,
    value: "X",
  }));
  const typed = (await ask("POST", "/cell-edits", { cells })).body;
  expect([typed.ops.length, typed.cells.map(({ cell, kind }) => [cell, kind])]).toEqual([1, [["Name", "forbidden"]]]);
});

test.each([
  [{ where: "IfcWal" }, /write\[0\]\.where: .*Did you mean IfcWall/],
  [{ where: "IfcWall, changedBy=ana" }, /changedBy is known only after a commit/],
  [{ where: "IfcWall, finding=error" }, /finding is known only after a commit/],
  [{ where: "IfcWall, Nmae=x" }, /no attribute or standard property/],
  [{ fields: ["FireRating"] }, /write\[0\]\.fields\[0\]: .*\*\.FireRating/],
  [{ fields: ["/Pset.*/.FireRating"] }, /is no field/],
])("the grant %j is refused when it is saved", async (mistaken, detail) => {
  expect(outcomeOf(await putMember({ write: [mistaken] }))).toMatch(detail);
});

test("the editor is told what may be written, and by whom", async () => {
  const write = [{ where: "IfcDoor" }, { where: "IfcWall", fields: ["*.FireRating"] }];
  await grant(...write, { models: [] });
  expect((await ask("GET", "/rights")).body).toEqual({ role: "editor", write });
  expect((await server.call("GET", `${M}/rights`)).body).toEqual({ role: "manager" });
  const others = [{ user: "boss", write: "all" }];
  expect((await ask("POST", "/rights", { keys: [DOOR, WALL, STOREY] })).body.entities).toEqual([
    { key: DOOR, write: "all", delete: true, others: [] },
    { key: WALL, write: ["*.FireRating"], delete: false, others },
    { key: STOREY, write: "none", delete: false, others },
  ]);
  const paths = ['"My set".FireRating', "Pset_WallCommon.IsExternal", "FireRating", "classification.FireRating"];
  expect(paths.map((path) => mayWriteField(["*.FireRating"], path))).toEqual([true, false, false, false]);
});

test("a narrow member's push does not become the base of someone else's source", async () => {
  await grant({ fields: ["*.FireRating"] });
  const file = String(exampleBuilding());
  const push = (body: string, as: string) => server.call("POST", `${M}/pushes?source=revit`, { token: as, body });
  expect((await push(file, server.token)).status).toBe(200);
  await server.commit(model, [rename(WALL, "Renamed here")]);
  expect((await push(file.replace("Ground floor south wall", "Renamed here"), token)).body.changes).toEqual([]);
  expect((await push(file, server.token)).body.changes).toEqual([]);
  expect((await server.entity(model, WALL)).attributes.Name).toBe("Renamed here");
});

import { expect, test } from "vitest";
import { commit as commitShape } from "#protocol";
import {
  A,
  B,
  BUILDING,
  C,
  DOOR,
  GROUND,
  guid,
  LONE,
  PROXY,
  smallModel,
  UPPER,
} from "../../../../test/support/models/small-model.ts";
import { EDITOR_A, startSite } from "../../../../test/support/store.ts";
import { MAX_BODY_BYTES } from "./cutting.ts";
import { eventsFor } from "./events.ts";

const DOOR_TYPE = guid("doorType");
const MODEL = { id: "m1", name: "Haus 1", schema: "IFC4" };
const rename = (id, value = "Renamed") => ({ op: "set", id, attribute: "Name", value });
const rate = (id, pset, value) => ({ op: "setProperty", id, pset, name: "FireRating", value });

async function open() {
  const store = await (await startSite()).open();
  const bytes = smallModel("IFC4", [
    `#200=IFCDOORTYPE('${DOOR_TYPE}',#5,'Door type',$,$,$,$,$,$,.DOOR.,.SINGLE_SWING_LEFT.,$,$);`,
    `#201=IFCRELDEFINESBYTYPE('${guid("doorTyping")}',#5,$,$,(#95),#200);`,
  ]);
  await store.importModel({ name: "m", bytes, author: EDITOR_A });
  const model = await store.model("m");
  const locate = (revision, keys) => store.models.handle(model.id).call("whereabouts", revision, keys);
  const events = (filter, commit, id = "s1") => eventsFor({ id, model: MODEL.id, filter }, MODEL, commit, locate);
  const bodies = async (filter, commit) => (await events(filter, commit)).map(({ body }) => JSON.parse(body));
  const changes = async (filter, commit) => (await bodies(filter, commit)).flatMap(({ data }) => data.changes);
  return {
    model,
    events,
    bodies,
    changes,
    keys: async (filter, commit) => (await changes(filter, commit)).map(({ key }) => key),
    commit: async (...ops) => (await model.commit({ ops }, EDITOR_A)).commit,
  };
}

test("without a filter, the data is the commit and the model's name, under an id that stays", async () => {
  const { commit, bodies, events } = await open();
  const [first, second] = [await commit(rename(A)), await commit(rename(B))];
  expect(await bodies({}, first)).toEqual([
    { type: "commit", timestamp: first.time, data: { ...first, model: "Haus 1" } },
  ]);
  const made = await Promise.all([events({}, first), events({}, first), events({}, second), events({}, first, "s2")]);
  const ids = made.map(([{ id }]) => id);
  expect(ids.map((id) => ids.indexOf(id))).toEqual([0, 0, 2, 3]);
});

test("class, change action and GlobalId must all match", async () => {
  const { commit, keys, events } = await open();
  const landed = await commit(rename(A), rename(DOOR), { op: "delete", id: C });
  expect(await keys({ types: ["ifcwall"] }, landed)).toEqual([A, C]);
  expect(await keys({ types: ["IfcElement"], changeActions: ["MODIFIED"] }, landed)).toEqual([A, DOOR]);
  expect(await keys({ globalIds: [DOOR, B] }, landed)).toEqual([DOOR]);
  expect(await events({ types: ["IfcWall"], globalIds: [DOOR] }, landed)).toEqual([]);
  const reclassified = await commit({ op: "reclassify", id: PROXY, type: "IfcWall" });
  expect(await keys({ types: ["IfcBuildingElementProxy"] }, reclassified)).toEqual([PROXY]);
});

test.each(
  ["FireRating", "Pset_DoorCommon", "Pset_DoorCommon.FireRating", ["Pset_DoorCommon", "FireRating"]].map((path) => [
    path,
  ]),
)("a door's %j fires for the door and for its type, and for nothing else", async (path) => {
  const { commit, changes } = await open();
  const fields = async (...ops) =>
    (await changes({ types: ["IfcDoor"], paths: [path] }, await commit(...ops))).flatMap(({ key, fields }) =>
      fields.map(({ before, after }) => [key, before, after]),
    );
  expect(await fields(rate(DOOR_TYPE, "Pset_DoorCommon", "T30"))).toEqual([[DOOR, null, "T30"]]);
  expect(await fields(rate(DOOR_TYPE, "Pset_DoorCommon", "T60"))).toEqual([[DOOR, "T30", "T60"]]);
  expect(await fields(rate(DOOR, "Pset_DoorCommon", "T90"), rename(DOOR))).toEqual([[DOOR, "T60", "T90"]]);
  expect(await fields(rate(A, "Pset_WallCommon", "EI90"), rename(DOOR, "Other"))).toEqual([]);
});

test("an attribute path covers what lies under it, and names may hold dots", async () => {
  const { commit, keys } = await open();
  const landed = await commit({ op: "move", id: C, by: [1, 0, 0] }, rename(A), rate(B, "Rev. 2", "x"));
  expect(await keys({ paths: ["ObjectPlacement"] }, landed)).toEqual([C]);
  expect(await keys({ paths: ["Name"], types: ["IfcWall"] }, landed)).toEqual([A]);
  expect(await keys({ paths: ["Rev. 2.FireRating"], types: ["IfcWall"] }, landed)).toEqual([B]);
  expect(await keys({ paths: ["Object", "Rev"] }, landed)).toEqual([]);
});

test("a container is judged as it was at that revision, and hears of what leaves it", async () => {
  const { commit, keys } = await open();
  const history = [
    await commit(rename(PROXY), rename(LONE)),
    await commit({ op: "contain", id: PROXY, container: UPPER }),
    await commit(rename(PROXY, "Upstairs")),
    await commit({ op: "delete", id: PROXY }),
  ];
  const heard = (container) => Promise.all(history.map((landed) => keys({ containers: [container] }, landed)));
  expect(await heard(GROUND)).toEqual([[PROXY], [PROXY], [], []]);
  expect(await heard(UPPER)).toEqual([[LONE], [PROXY], [PROXY], [PROXY]]);
  expect(await heard(BUILDING)).toEqual([[PROXY, LONE], [PROXY], [PROXY], [PROXY]]);
});

test("imports and findings are sent to those who ask", async () => {
  const { model, commit, bodies } = await open();
  const [{ commit: imported }] = await model.read(0, 1);
  expect(await bodies({}, imported)).toEqual([]);
  expect(await bodies({ events: ["model.imported"] }, imported)).toMatchObject([
    { type: "model.imported", data: { model: "Haus 1", schema: "IFC4", revision: 1 } },
  ]);
  const id = guid("homeless");
  const added = await commit({ op: "create", type: "IfcWall", globalId: id, attributes: {} });
  const fixed = await commit({ op: "delete", id });
  const events = ["findings.added", "findings.fixed"];
  for (const [type, landed] of [
    ["findings.added", added],
    ["findings.fixed", fixed],
  ]) {
    const findings = expect.arrayContaining([expect.objectContaining({ globalId: id })]);
    expect(await bodies({ events, types: ["IfcWall"] }, landed)).toMatchObject([{ type, data: { findings } }]);
    expect(await bodies({ events, types: ["IfcDoor"] }, landed)).toEqual([]);
  }
});

test("a very large event is cut, says so and links to the rest", async () => {
  const { commit, events } = await open();
  const landed = await commit(rename(A), { op: "set", id: A, attribute: "Description", value: "门".repeat(100_000) });
  const small = await commit(rename(B));
  const cut = async (large) => {
    const [{ body }] = await events({}, large);
    expect(Buffer.byteLength(body)).toBeLessThanOrEqual(MAX_BODY_BYTES);
    const { data } = JSON.parse(body);
    expect(data).toMatchObject({ truncated: true, href: `/v1/models/Haus%201/commits/${large.revision}` });
    commitShape.parse(data);
    return data;
  };
  expect(await cut(landed)).toMatchObject({ changes: [{ fields: [{ path: ["Name"] }] }], omitted: { fields: 1 } });
  const many = await cut({ ...small, changes: Array(5000).fill(small.changes[0]) });
  expect(many.changes.length).toBeGreaterThan(100);
  expect(many.changes.length + many.omitted.changes).toBe(5000);
  expect((await cut({ ...small, message: "\u0001".repeat(300_000) })).changes).toEqual(small.changes);
});

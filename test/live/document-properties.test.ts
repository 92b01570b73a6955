import { describe, expect, test } from "vitest";
import * as Y from "yjs";
import { readStep } from "#formats";
import { clientIdOf, ModelState } from "#model";
import { ProblemError } from "#protocol";
import { refusal, settle, useTeam } from "../support/clients.ts";
import { edit } from "../support/editor.ts";
import { exampleBuilding } from "../support/models/building.ts";
import * as m from "../support/models/small-model.ts";
import { opMakers } from "../support/random-ops.ts";

const RATING = "Pset_WallCommon.FireRating";

function load(state, key) {
  const { epoch, updates } = state.document(key);
  const doc = new Y.Doc({ guid: key });
  for (const update of updates) Y.applyUpdate(doc, Buffer.from(update, "base64"));
  return { doc, epoch };
}

const held = (state, key) =>
  Object.fromEntries([...load(state, key).doc.getMap("properties")].map(([name, json]) => [name, JSON.parse(json)]));

const shown = ({ properties }) =>
  Object.fromEntries(
    Object.entries(properties).flatMap(([set, values]) =>
      Object.entries(values).map(([name, value]) => [`${set}.${name}`, value]),
    ),
  );

/** The arguments of a commit that changes the document as it is now. */
function changing({ state }, key, change, user = "editor-b") {
  const author = { user, session: "s", base: state.revision };
  const { doc, epoch } = load(state, key);
  doc.clientID = clientIdOf(author);
  let update = "";
  doc.once("update", (bytes) => (update = Buffer.from(bytes).toString("base64")));
  doc.transact(() => change(doc.getMap("properties"), doc));
  return [{ op: "merge", id: key, epoch, update }, author];
}
const writing = (model, key, name, value, user?) =>
  changing(model, key, (map) => map.set(name, value === undefined ? null : JSON.stringify(value)), user);
const setting = (id, pset, name, value) => ({ op: "setProperty", id, pset, name, value });

describe("the map of properties", () => {
  test.each([
    ["a shared set", "Pset_WallCommon", "FireRating", "EI90"],
    ["a typed number", "Pset_WallCommon", "ThermalTransmittance", 1],
    ["the type's set", "Supply", "Cost", 12],
    ["a new set", "Site", "Crew no. 2", ["a", "b"]],
    ["a new quantity", "Qto_Mine", "Area", { type: "IfcAreaMeasure", value: 3 }],
    ["a removal", "Pset_WallCommon", "FireRating", undefined],
  ])("a write makes the file that its op does: %s", (_, pset, name, value) => {
    const [flat, plain] = [edit(m.smallModel("IFC4")), edit(m.smallModel("IFC4"))];
    flat.commit(...writing(flat, m.A, `${pset}.${name}`, value));
    const op = value === undefined ? { op: "removeProperty", id: m.A, pset, name } : setting(m.A, pset, name, value);
    plain.commit(op, { user: "editor-b" });
    expect(flat.text()).toBe(plain.text());
    expect(flat.results[0].changes).toEqual(plain.results[0].changes);
    expect(held(flat.state, m.A)).toEqual(shown(plain.entity(m.A)));
  });

  test("names with dots keep their set, and keys that would collide differ", () => {
    const model = edit(m.smallModel("IFC4"));
    model.commit([setting(m.A, "A.B", "C", 1), setting(m.A, "A", "B.C", 2)]);
    for (const [key, value] of Object.entries({ '"A.B".C': 3, "A.B.C": 4, "A.B.D": 5 }))
      model.commit(...writing(model, m.A, key, value));
    expect(model.entity(m.A).properties).toMatchObject({ "A.B": { C: 3, D: 5 }, A: { "B.C": 4 } });
  });

  test("only documents in which a property was written are logged when a type changes", () => {
    const model = edit(m.smallModel("IFC4"));
    const logged = (cost) =>
      model
        .commit(setting(m.TYPE, "Supply", "Cost", cost))
        .documents.flatMap(({ key }) => ([m.A, m.B].includes(key) ? key : []));
    const [renamed] = model.commit({ op: "set", id: m.B, attribute: "Name", value: "x" }).documents;
    expect(Buffer.from(renamed.update, "base64").includes("Supply")).toBe(false);
    expect(logged(11)).toEqual([]);
    model.commit(...writing(model, m.A, RATING, "EI60"));
    expect(logged(12)).toEqual([m.A]);
    for (const key of [m.A, m.B]) expect(held(model.state, key)["Supply.Cost"]).toBe(12);
  });

  test("a write on properties that have changed is stale, and an edit of an attribute is not", () => {
    const model = edit(m.smallModel("IFC4"));
    const late = writing(model, m.A, RATING, "EI60");
    const rename = changing(model, m.A, (_, doc) => doc.getMap("attributes").set("Name", '"new"'));
    model.commit(setting(m.A, "AAA", "First", 1));
    expect(model.refusal(...late).code).toBe("stale-document");
    model.commit(...rename);
    expect(model.entity(m.A).attributes.Name).toBe("new");
  });

  test.each([
    ["editor-a", "editor-b", "EI90"],
    ["editor-b", "editor-a", "EI90"],
    ["editor-a", "editor-b", undefined],
    ["editor-b", "editor-a", undefined],
  ])("%s's value conflicts with %s's %s, whichever Yjs would keep", (first, second, value) => {
    const model = edit(m.smallModel("IFC4"));
    const [one, two] = [writing(model, m.A, RATING, "EI60", first), writing(model, m.A, RATING, value, second)];
    model.commit(...one);
    expect(model.refusal(...two).conflicts).toMatchObject([{ theirs: "EI60", yours: value ?? null }]);
    model.commit(two[0], { ...two[1], overwrite: true });
    expect(held(model.state, m.A)[RATING]).toBe(value);
  });

  test("a write to a deleted entity comes back with its value", () => {
    const model = edit(m.smallModel("IFC4"));
    const late = writing(model, m.A, RATING, "EI60");
    model.commit({ op: "delete", id: m.A, cascade: true });
    expect(model.refusal(...late).conflicts).toMatchObject([{ yours: "EI60", user: "editor-a" }]);
  });

  test.each([
    ["a key without a set", (map) => map.set("Rating", "1"), /Set\.Name/],
    ["a deleted key", (map) => map.delete(RATING), /deletes a key/],
    ["a key set and deleted", (map) => map.set("A.B", "1") && map.delete("A.B"), /deletes a key/],
    ["a nested type", (map) => map.set(RATING, new Y.Map()), /content/],
    ["text that is no JSON", (map) => map.set(RATING, "{"), /JSON/],
    ["the removal of the type's value", (map) => map.set("Supply.Cost", null), /from its type/],
    ["too long a text", (map) => map.set(RATING, JSON.stringify("x".repeat(1_000_001))), /limit/],
  ])("%s is refused, and spoils nothing", (_, change, cause) => {
    const model = edit(m.smallModel("IFC4"));
    model.commit(...writing(model, m.A, RATING, "EI60"));
    expect(model.refusal(...changing(model, m.A, change)).detail).toMatch(cause);
    model.commit(...writing(model, m.A, RATING, "EI90"));
    expect(held(model.state, m.A)).toEqual(shown(model.entity(m.A)));
  });

  test.each([1, 2])("stored properties follow edits of every kind, and a restart (seed %i)", (seed) => {
    const model = edit(exampleBuilding(), seed);
    const makers = Object.values(opMakers(model.state, seed));
    const elements = () => [...model.all("IfcElement"), ...model.all("IfcTypeObject")];
    for (const { key } of elements()) model.commit(...writing(model, key, "Mine.Mark", key));
    const stored = model.results.length;
    const snapshot = JSON.parse(JSON.stringify(model.state.snapshot()));
    for (const make of [...makers, ...makers, ...makers, ...makers]) {
      try {
        model.commit(make());
      } catch (error) {
        if (!(error instanceof ProblemError)) throw error;
      }
    }
    const later = model.results.slice(stored);
    expect(later.filter(({ documents }) => documents.some(({ properties }) => properties)).length).toBeGreaterThan(5);
    const restored = ModelState.restore(readStep(exampleBuilding()), snapshot);
    for (const result of later) restored.apply(result);
    for (const entity of elements()) expect(held(restored, entity.key)).toEqual(shown(entity));
  });
});

describe("the SDK", () => {
  const team = useTeam();
  const pair = () => Promise.all([team.join("editor-a"), team.join("editor-b")]);
  const kinds = (client) => client.line.ops.map(({ op }) => op);
  const put = (client, name, value, options?) => client.setProperty(team.wall, "Pset_WallCommon", name, value, options);
  async function agreed(...clients) {
    await settle(...clients);
    const wall = await team.entity(team.wall);
    for (const client of clients) expect(client.get(team.wall)).toEqual(wall);
    expect(held((await team.server.store.model(team.model)).state, team.wall)).toEqual(shown(wall));
    return wall.properties.Pset_WallCommon;
  }

  test.each(["online", "offline"])("writes and removes properties in the document, %s", async (mode) => {
    const [a, b] = await pair();
    if (mode === "offline") b.disconnect();
    const edits = [put(a, "FireRating", "EI90"), put(a, "Mine", 1), put(b, "AcousticRating", "52"), put(b, "Gone", 1)];
    edits.push(b.removeProperty(team.wall, "Pset_WallCommon", "Gone"), b.set(team.wall, "Name", "Renamed"));
    expect(b.get(team.wall).properties.Pset_WallCommon.AcousticRating).toBe("52");
    await a.settled();
    b.reconnect();
    await Promise.all(edits);
    const values = await agreed(a, b);
    expect(values).toMatchObject({ FireRating: "EI90", Mine: 1, AcousticRating: "52" });
    expect(values).not.toHaveProperty("Gone");
    expect([...kinds(a), ...kinds(b)]).toEqual(Array(6).fill("merge"));
  });

  test("gives back an offline write that conflicts, keeps the next, and can overwrite and undo", async () => {
    const [a, b] = await pair();
    b.disconnect();
    const [lost, kept] = [refusal(put(b, "FireRating", "EI60")), put(b, "AcousticRating", "52")];
    await put(a, "FireRating", "EI90");
    b.reconnect();
    await kept;
    expect((await lost).conflicts).toMatchObject([{ theirs: "EI90", yours: "EI60" }]);
    await (await lost).overwrite();
    expect(await agreed(a, b)).toMatchObject({ FireRating: "EI60", AcousticRating: "52" });
    await b.undo();
    expect((await agreed(a, b)).FireRating).toBe("EI90");
  });

  test("follows properties that an op changed, with no refusal", async () => {
    const [a, b] = await pair();
    await team.server.commit(team.model, [setting(team.wall, "Pset_WallCommon", "FireRating", "EI60")]);
    await a.settled();
    await put(a, "FireRating", "EI90");
    expect(kinds(a)).toEqual(["merge"]);
    expect((await agreed(a, b)).FireRating).toBe("EI90");
  });

  test("sends a write that was overtaken again as an op", async () => {
    const [a, b] = await pair();
    const release = a.line.hold();
    const edits = [put(a, "IsExternal", false), a.set(team.wall, "Name", "Renamed")];
    await b.setProperty(team.wall, "Site", "Crew", "North");
    release();
    await Promise.all(edits);
    expect(kinds(a)).toEqual(["merge", "merge", "setProperty", "merge"]);
    expect((await agreed(a, b)).IsExternal).toBe(false);
  });

  test("keeps as ops what a flat key cannot say", async () => {
    const [a] = await pair();
    await put(a, "FireRating", "EI90", { shared: true });
    await a.setProperty(team.wall, "Pset_WallCommon.Extra", "Mark", 1);
    expect(kinds(a)).toEqual(["setProperty", "setProperty"]);
    expect(a.get(team.wall).properties["Pset_WallCommon.Extra"]).toEqual({ Mark: 1 });
  });
});

import { randomBytes } from "node:crypto";
import { afterAll, beforeAll, expect, test } from "vitest";
import * as Y from "yjs";
import { clientIdOf, decide } from "#model";
import { op as opSchema, ProblemError } from "#protocol";
import { seeded } from "../support/editor.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { opMakers } from "../support/random-ops.ts";
import { RawSocket } from "../support/raw-socket.ts";
import { seeds } from "../support/runner/seeds.ts";
import { startServer, type TestServer } from "../support/server.ts";

let server: TestServer;
beforeAll(async () => {
  server = await startServer({ limits: { commitsPerSecond: 100_000 } });
});
afterAll(() => server.stop());

/** All that an export says but its fire ratings and who last changed what. It reads the text, and uses none of the product. */
function allButRatings(bytes: Buffer): string[] {
  const lines = new Map(
    [...bytes.toString("latin1").matchAll(/^(#\d+)= ?(.*);\r?$/gm)].map(([, id, text]) => [id, text]),
  );
  const refs = (text: string) => text.replace(/'[^']*'/g, "").match(/#\d+/g) ?? [];
  const isSet = (id) => /^IFC(PROPERTYSET|ELEMENTQUANTITY)\(/.test(lines.get(id) ?? "");
  const facts: string[] = [];
  const held = new Set<string>();
  const give = (owner: string, set: string) => {
    const [, head, members] = /^\w+\('.{22}',[^,]*,(.*),\(([#\d,]*)\)\)$/.exec(lines.get(set));
    for (const id of [set, ...refs(members)]) held.add(id);
    for (const id of refs(members)) {
      if (!/^\w+\('FireRating',/.test(lines.get(id))) facts.push(`${owner} ${head} ${lines.get(id)}`);
    }
  };
  const rest = new Map<string, string>();
  for (const [id, text] of lines) {
    const plain = text.replace(/^(\w+\('.{22}',)(#\d+|\$)/, "$1");
    const tie = /^IFCRELDEFINESBYPROPERTIES\('.{22}',,(.*),\((.*)\),(#\d+)\)$/.exec(plain);
    if (tie) {
      for (const owner of refs(tie[2])) give(owner, tie[3]);
      if (tie[1] !== "$,$") facts.push(`${id} ${tie[1]}`);
    } else if (/^IFC\w+TYPE\(/.test(text)) {
      for (const set of refs(text).filter(isSet)) give(id, set);
      rest.set(
        id,
        plain.replace(/\([#\d,]+\)/g, (list) => (refs(list).every(isSet) ? "$" : list)),
      );
    } else rest.set(id, plain);
  }
  const stamps =
    /^IFC(OWNERHISTORY|PERSONANDORGANIZATION)\(|^IFC(PERSON|ORGANIZATION|APPLICATION)\(.*'(fire|Unspecified)'/;
  for (const [id, text] of rest) if (!held.has(id) && !stamps.test(text)) facts.push(`${id} ${text}`);
  return facts.sort();
}

test.each(seeds(1, 2))(
  "a member who may write only *.FireRating changes nothing else, by any way (seed %i)",
  async (seed) => {
    const [name, P] = [`house${seed}`, `/v1/projects/site${seed}`];
    const M = `/v1/models/${name}`;
    await server.call("PUT", `${M}?project=site${seed}`, { body: exampleBuilding() });
    await server.call("PUT", `${P}/members/fire`, { body: { role: "editor", write: [{ fields: ["*.FireRating"] }] } });
    const { token } = await server.makeToken("fire", "member");
    const { state } = await server.store.model(name);
    const next = seeded(seed);
    const pick = (items) => items[Math.floor(next() * items.length)];
    const any = (type) => `#${pick([...state.graph.idsOf(state.schema.findClass(type))])}`;
    const some = (type) => state.entity(any(type));
    let count = 0;
    const rating = (type = pick(["IfcWall", "IfcWall", "IfcDoor", "IfcWallType"])) => {
      const pset = type === "IfcDoor" ? "Pset_DoorCommon" : "Pset_WallCommon";
      return { op: "setProperty", id: some(type).key, pset, name: "FireRating", value: `F${++count}` };
    };

    // Two walls share a set, and a layer reaches no entity's fields.
    const walls = await server.entities(name, "IfcWall");
    const shared = { id: walls[0].key, pset: "Shared" };
    await server.commit(name, [
      { op: "setProperty", ...shared, name: "FireRating", value: "F0" },
      { op: "setProperty", ...shared, name: "Finish", value: "Paint" },
      {
        op: "create",
        type: "IfcPresentationLayerAssignment",
        attributes: { Name: "A", AssignedItems: [{ ref: any("IfcShapeRepresentation") }] },
      },
    ]);
    const tie = `#${Math.max(...state.graph.idsOf(state.schema.findClass("IfcRelDefinesByProperties")))}`;
    const joined = await server.commit(name, [
      { op: "add", id: tie, attribute: "RelatedObjects", values: [{ ref: walls[1].key }] },
    ]);
    expect(joined.status).toBe(201);

    const inPlace = (type, attribute, value) => () => ({ op: "set", id: any(type), attribute, value, shared: true });
    const makers = {
      ...opMakers(state, seed),
      classify: () => ({ op: "classify", id: some("IfcWall").key, system: "FireRating", code: `C${++count}` }),
      lock: () => ({ op: "lock", id: some("IfcWall").key }),
      unlock: () => ({ op: "unlock", id: some("IfcWall").key }),
      sharedValue: () => ({ op: "setProperty", ...shared, name: "Finish", value: `P${++count}`, shared: true }),
      unit: inPlace("IfcSIUnit", "Prefix", "KILO"),
      layer: inPlace("IfcPresentationLayerAssignment", "Name", "B"),
      person: inPlace("IfcPerson", "GivenName", "Other"),
      context: inPlace("IfcGeometricRepresentationContext", "ContextIdentifier", "Other"),
      point: inPlace("IfcCartesianPoint", ["Coordinates", 0], 7),
      setName: inPlace("IfcPropertySet", "Name", "Other"),
      setText: inPlace("IfcPropertySet", "Description", "Other"),
      tieName: inPlace("IfcRelDefinesByProperties", "Name", "Other"),
      propertyText: inPlace("IfcPropertySingleValue", "Description", "Other"),
      intoRating: inPlace("IfcPropertySingleValue", "Name", "FireRating"),
      loose: () => ({ op: "create", type: "IfcMaterial", attributes: { Name: "Loose" } }),
      deleteSet: () => ({ op: "delete", id: some("IfcElementQuantity").key }),
    };
    const triedOps = new Set();
    const other = (make = pick(Object.values(makers))) => [make()].flat();

    const landed = {};
    const refused = {};
    let facts = allButRatings(await server.exportModel(name));
    const attempt = async (way: string, what: unknown, ask: () => Promise<{ status: number }>) => {
      const { revision } = state;
      const { status } = await ask();
      expect(status, JSON.stringify(what)).toBeLessThan(500);
      if (status === 403) refused[way] = (refused[way] ?? 0) + 1;
      if (state.revision === revision) return status;
      landed[way] = (landed[way] ?? 0) + 1;
      expect(allButRatings(await server.exportModel(name)), `${way} ${JSON.stringify(what)}`).toEqual(facts);
      return status;
    };
    const commit = (way, ops) => {
      for (const { op } of ops) triedOps.add(op);
      return attempt(way, ops, () => server.commit(name, ops, { token }));
    };
    const push = (ops) => {
      const copy = state.sibling(state.snapshot());
      const context = { author: { user: "fire", application: "tool" }, time: new Date(), random: randomBytes };
      try {
        copy.apply(decide(copy, { ops }, { ...context, check: () => ({ added: [], fixed: [] }) }).result);
      } catch (error) {
        if (error instanceof ProblemError) return undefined;
        throw error;
      }
      const body = Buffer.concat(copy.export());
      return attempt("push", ops, () => server.call("POST", `${M}/pushes?base=${state.revision}`, { token, body }));
    };
    const revert = (revision) =>
      attempt("revert", revision, () => server.call("POST", `${M}/commits/${revision}/revert`, { token }));

    for (const value of ["S1", "S2"]) {
      expect(await commit("shared", [{ op: "setProperty", ...shared, name: "FireRating", value, shared: true }])).toBe(
        201,
      );
      await commit("shared", [{ op: "setProperty", ...shared, name: "Finish", value, shared: true }]);
    }
    for (const make of Object.values(makers)) {
      await commit("op", other(make));
      await commit("op", [rating(), ...other(make)]);
      if (next() < 0.4) await push([rating(), ...other(make)]);
    }
    for (let round = 0; round < 6; round++) {
      expect(await commit("op", [rating()])).toBe(201);
      expect(await revert(state.revision)).toBe(201);
      expect(await push([rating()])).toBe(201);
      const theirs = await server.commit(name, [
        rating(),
        ...other(pick([makers.rename, makers.move, makers.newProperty, makers.shared])),
      ]);
      facts = allButRatings(await server.exportModel(name));
      if (theirs.status === 201) await revert(state.revision);

      const body = `GlobalId,Pset_WallCommon.FireRating,Name\n${some("IfcWall").key},F${++count},N${count}\n`;
      const query = `base=${state.revision}&skip=${round % 2 === 0}`;
      await attempt("sheet", body, () => server.call("POST", `${M}/sheets?${query}`, { token, body }));
    }

    for (const attribute of ["Name", "Tag"]) {
      const session = crypto.randomUUID();
      const socket = (await RawSocket.open(server.url, name)).hello(token, { session });
      const { key } = some("IfcWall");
      const { epoch, updates } = state.document(key);
      const doc = new Y.Doc();
      for (const update of updates) Y.applyUpdate(doc, Buffer.from(update, "base64"));
      doc.clientID = clientIdOf({ user: "fire", session, application: "raw" });
      const known = Y.encodeStateVector(doc);
      doc.getMap("attributes").set(attribute, '"Typed"');
      const update = Buffer.from(Y.encodeStateAsUpdate(doc, known)).toString("base64");
      await attempt("socket", "a rating", async () => {
        await socket.commit(0, `rating ${session}`, rating()).next("commits");
        return { status: 201 };
      });
      socket.commit(0, session, rating(), { op: "merge", id: key, epoch, update });
      await attempt("socket", attribute, async () => (await socket.next("refused")).problem);
    }

    const ways = ["op", "push", "revert", "shared", "sheet", "socket"];
    expect([Object.keys(landed).sort(), Object.keys(refused).sort()]).toEqual([ways, ways]);
    expect(refused.socket).toBe(2);
    expect([...triedOps].sort()).toEqual(opSchema.options.map(({ shape }) => shape.op.value).sort());
    expect(allButRatings(await server.exportModel(name))).toEqual(facts);
    expect((await server.call("GET", `${M}/locks`)).body.locks).toEqual([]);
  },
  120_000,
);

import { expect, test } from "vitest";
import * as Y from "yjs";
import { clientIdOf } from "#model";
import { pushFile, revertCommit } from "#store";
import { edit } from "../support/editor.ts";
import * as m from "../support/models/small-model.ts";
import { EDITOR_A, outcome, rename, startSite, WALL, wallsFile } from "../support/store.ts";

const LONGEST = "x".repeat(1_000_000);
const LONG = `${LONGEST}xx`;
const set = (attribute, value) => ({ op: "set", id: m.A, attribute, value });
const tooLarge = (place: RegExp) => ({ code: "too-large", detail: expect.stringMatching(place) });

test("an op with too long a text is refused with its place", () => {
  const model = edit(m.smallModel("IFC4"));
  expect(model.refusal([set("Tag", "t"), set("Name", "x".repeat(10_000_000))])).toMatchObject(
    tooLarge(/^ops\[1\]: Name of IfcWall .* has a text of 10000000 characters, and the limit is 1000000$/),
  );
  for (const [op, place] of [
    [
      { op: "setProperty", id: m.A, pset: "P", name: "N", value: [{ type: "IfcText", value: LONG }] },
      /"P.N" of IfcWall/,
    ],
    [{ op: "create", type: "IfcWall", attributes: { Description: LONG } }, /^Description of the new IfcWall/],
    [{ op: "reclassify", id: m.A, type: "IfcSlab", attributes: { Tag: LONG } }, /^Tag of IfcWall/],
    [{ op: "assign", id: m.A, material: { type: "IfcMaterial", attributes: { Name: LONG } } }, /material of IfcWall/],
  ]) {
    expect(model.refusal(op)).toMatchObject(tooLarge(place));
  }
  expect(model.commit(set("Description", LONGEST)).revision).toBe(2);
});

test("a Yjs update may neither set nor type a text past the limit", () => {
  const model = edit(m.smallModel("IFC4"));
  model.commit(set("Description", LONGEST));
  for (const [write, place] of [
    [(doc) => doc.getMap("attributes").set("Name", JSON.stringify(LONG)), /^Name of IfcWall/],
    [(doc) => doc.getText("text/Description").insert(0, "y"), /^Description of IfcWall .* 1000001 characters/],
  ]) {
    const author = { user: "editor-a", session: "s", base: model.state.revision };
    const { epoch, updates } = model.state.document(m.A);
    const doc = new Y.Doc();
    for (const update of updates) Y.applyUpdate(doc, Buffer.from(update, "base64"));
    doc.clientID = clientIdOf(author);
    let update = "";
    doc.once("update", (bytes) => (update = Buffer.from(bytes).toString("base64")));
    write(doc);
    expect(model.refusal({ op: "merge", id: m.A, epoch, update }, author)).toMatchObject(tooLarge(place));
  }
});

test("an op may embed a larger texture", () => {
  const texture = "#900=IFCBLOBTEXTURE(.T.,.T.,$,$,$,'PNG',\"0FF\");";
  const model = edit(m.smallModel("IFC4", [texture]));
  const value = `0${"AB".repeat(600_000)}`;
  model.commit({ op: "set", id: "#900", attribute: "RasterCode", value, shared: true });
  expect(model.text().includes(value)).toBe(true);
});

test("a longer text that came in a file can be kept, shortened, reverted to and pushed, but not lengthened", async () => {
  const store = await (await startSite()).open();
  const fileWith = (text) => Buffer.from(wallsFile().toString().replace("'Wall'", `'${text}'`));
  await store.importModel({ name: "m", bytes: fileWith(LONG), author: EDITOR_A });
  const model = await store.model("m");
  const describe = (value) => outcome(model.commit({ ops: [{ ...set("Description", value), id: WALL }] }, EDITOR_A));
  expect([await describe(`${LONG}x`), await describe(LONG), await describe(LONG.slice(1))]).toEqual([
    "too-large",
    2,
    3,
  ]);
  await model.commit({ ops: [...rename("Short").ops, { ...set("Description", null), id: WALL }] }, EDITOR_A);
  await revertCommit(model, 4, { acceptErrors: true }, EDITOR_A);
  expect(model.state.entity(WALL).attributes.Name.length).toBe(LONG.length);
  await pushFile(store, model, {
    bytes: fileWith(`${LONG}y`),
    author: EDITOR_A,
    base: "1",
    prefer: "file",
    acceptErrors: true,
  });
  expect(model.state.entity(WALL).attributes.Name.length).toBe(LONG.length + 1);
});

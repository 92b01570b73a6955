import { expect, test } from "vitest";
import * as Y from "yjs";
import { clientIdOf } from "#model";
import { readAttribute } from "#protocol";
import { edit } from "../support/editor.ts";
import * as m from "../support/models/small-model.ts";

/** A client's replica of one entity, and a way to turn an edit of it into a commit's arguments. */
function replica(model, user, key = m.A) {
  const author = { user, session: "s", base: model.state.revision };
  const { epoch, updates, ...layout } = model.state.document(key);
  const doc = new Y.Doc();
  for (const update of updates) Y.applyUpdate(doc, Buffer.from(update, "base64"));
  doc.clientID = clientIdOf(author);
  const change = (write, mangle = (bytes) => bytes) => {
    let bytes = new Uint8Array([0, 0]);
    doc.once("update", (update) => (bytes = update));
    doc.transact(() => write(doc));
    return [{ op: "merge", id: key, epoch, update: Buffer.from(mangle(bytes)).toString("base64") }, author];
  };
  return { change, read: (name) => readAttribute(doc, layout, name) };
}
const naming = (name) => (doc) => doc.getMap("attributes").set("Name", JSON.stringify(name));
const typing = (at, text) => (doc) => doc.getText("text/Description").insert(at, text);

test("the genesis of a document is frozen, since stored edits point into it", () => {
  expect(edit(m.smallModel("IFC4")).state.document(m.OWN_SET)).toMatchInlineSnapshot(`
    {
      "epoch": 1,
      "sets": [
        "HasProperties",
      ],
      "texts": [
        "Description",
      ],
      "updates": [
        "AQMAACgBCmF0dHJpYnV0ZXMIR2xvYmFsSWQBdxgiMG93blNldF9fX19fX19fX19fX19fXyIoAQphdHRyaWJ1dGVzBE5hbWUBdxEiUHNldF9XYWxsQ29tbW9uIigBCmF0dHJpYnV0ZXMLRGVzY3JpcHRpb24BdwRudWxsAA==",
      ],
    }
  `);
});

test.each([
  ["editor-a", "editor-b"],
  ["editor-b", "editor-a"],
])("the order of the log decides, and not the client id: %s first", (first, second) => {
  const model = edit(m.smallModel("IFC4"));
  const [one, two] = [first, second].map((user) => replica(model, user).change(naming(user)));
  model.commit(...one);
  expect(model.refusal(...two).conflicts).toMatchObject([{ theirs: first, yours: second }]);
  model.commit(two[0], { ...two[1], overwrite: true });
  expect([model.entity(m.A).attributes.Name, replica(model, "reader").read("Name")]).toEqual([second, second]);
});

test("typing merges with typing, and with a text set by an op", () => {
  const model = edit(m.smallModel("IFC4"));
  model.commit({ op: "set", id: m.A, attribute: "Description", value: "brick wall" });
  const edits = [
    replica(model, "editor-b").change(typing(0, "Red ")),
    replica(model, "editor-c").change(typing(10, "!")),
  ];
  model.commit({ op: "set", id: m.A, attribute: "Description", value: "brick outer wall" });
  for (const each of edits) model.commit(...each);
  expect(model.entity(m.A).attributes.Description).toBe("Red brick outer wall!");
});

test("a set's document holds only the members that changed", () => {
  const model = edit(m.smallModel("IFC4"));
  const flag = (doc) => doc.getMap("members").set(`RelatedObjects/${m.C}`, true);
  model.commit(...replica(model, "editor-b", m.guid("rel121")).change(flag));
  expect(model.entity(m.C).material).toBe("#120");
  const [update] = model.state.document(m.guid("rel121")).updates;
  expect(Buffer.from(update, "base64").includes(m.A)).toBe(false);
});

test("a worn document starts a new epoch, and an edit on the old one is stale", () => {
  const model = edit(m.smallModel("IFC4"));
  const late = replica(model, "editor-b").change(typing(0, "late"));
  for (let turn = 0; turn < 205; turn++) model.commit({ op: "set", id: m.A, attribute: "Name", value: `${turn}` });
  expect(model.state.document(m.A)).toMatchObject({ epoch: 202, updates: { length: 4 } });
  expect(replica(model, "reader").read("Name")).toBe("204");
  expect(model.refusal(...late).code).toBe("stale-document");
});

test.each([
  ["another client's id", (doc) => Object.assign(doc, { clientID: 7 }) && naming("x")(doc), undefined, /client 7/],
  ["another root", (doc) => doc.getMap("other").set("a", "1"), undefined, /root/],
  ["a nested type", (doc) => doc.getMap("attributes").set("Name", new Y.Map()), undefined, /content/],
  ["an unknown key", (doc) => doc.getMap("attributes").set("OwnerHistory", "null"), undefined, /OwnerHistory/],
  ["a deleted key", (doc) => doc.getMap("attributes").delete("Name"), undefined, /deletes a key/],
  ["formatting", (doc) => doc.getText("text/Description").insert(0, "x", { bold: true }), undefined, /content/],
  ["text that is no JSON", (doc) => doc.getMap("attributes").set("Name", "{"), undefined, /JSON/],
  [
    "deep nesting",
    (doc) => doc.getMap("attributes").set("Name", "[".repeat(999) + "]".repeat(999)),
    undefined,
    /nested/,
  ],
  ["its end missing", naming("x"), (bytes) => bytes.subarray(0, 12), /cut short/],
])("an update with %s is refused, and spoils nothing", (_, write, mangle, cause) => {
  const model = edit(m.smallModel("IFC4"));
  model.commit({ op: "set", id: m.A, attribute: "Tag", value: "t" });
  expect(model.refusal(...replica(model, "editor-b").change(write, mangle)).detail).toMatch(cause);
  model.commit(...replica(model, "editor-b").change(naming("fine")));
  expect(replica(model, "reader").read("Name")).toBe("fine");
});

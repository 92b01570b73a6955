import { deepStrictEqual, ok } from "node:assert";
import * as Y from "yjs";
import { readStep } from "#formats";
import { clientIdOf } from "#model";
import { readAttribute } from "#protocol";
import { DEFAULT_LIMITS } from "../../services/sync/src/limits.ts";
import { readMessage } from "../../services/sync/src/socket/read-message.ts";
import { edit } from "../support/editor.ts";
import * as m from "../support/models/small-model.ts";
import { mutateBytes, mutateJson, pick, type Random } from "./mutate.ts";

const MODEL = m.smallModel("IFC4");
const AUTHOR = { user: "editor-b", session: "s" };
const JSON_TOKENS = [...'{}[]",:\\', "null", "\\u0000", "\\ud800", '"__proto__":1,', "1e999", "\xff"];
const YJS_TOKENS = ["\0", "\x01", "\x7f", "\x80", "\xff", "\xff\xff\xff\xff\x0f", "\x75\x01", "\x76\x01\x01a"];

const OPS = [
  { op: "set", id: m.A, attribute: "Name", value: "North" },
  { op: "set", id: m.A, attribute: ["ObjectPlacement", "RelativePlacement", "Location", "Coordinates", 0], value: 2 },
  { op: "setProperty", id: m.B, pset: "Pset_WallCommon", name: "FireRating", value: "EI60" },
  { op: "setProperty", id: m.C, pset: "Own", name: "Width", value: { type: "IfcLengthMeasure", value: 2 } },
  { op: "removeProperty", id: m.A, pset: "Pset_WallCommon", name: "FireRating", shared: true },
  { op: "create", type: "IfcWall", attributes: { Name: "New", ObjectPlacement: { ref: "#60" } }, container: m.UPPER },
  { op: "delete", id: m.LONE, cascade: true },
  { op: "contain", id: m.C, container: { ref: m.UPPER } },
  { op: "move", id: m.DOOR, by: [1, 0, 0] },
  { op: "assign", id: m.C, definedBy: m.TYPE, material: { ref: "#120" } },
  { op: "reclassify", id: m.PROXY, type: "IfcColumn", attributes: { PredefinedType: "COLUMN" } },
  { op: "add", id: m.guid("rel121"), attribute: "RelatedObjects", values: [{ ref: m.C }] },
  { op: "remove", id: m.SHARED_SET, attribute: "HasProperties", values: [{ ref: "#111" }] },
  { op: "lock", id: m.GROUND, reason: "Issued", expiresIn: 60 },
];
const MESSAGES = [
  { type: "hello", protocol: 1, token: "t", session: "s", application: "fuzz", after: 1 },
  { type: "load", request: 1, key: m.A },
  { type: "search", request: 2, query: { type: "IfcWall", q: "a", after: m.A, limit: 5 } },
  { type: "select", selection: [m.A, m.B] },
  ...OPS.map((op) => ({ type: "commit", round: 0, commit: { id: "c", ops: [op] } })),
];

/** A refusal must leave the model as it was, and an accepted commit must leave a file that can be read. */
function commit(model: ReturnType<typeof edit>, ops: unknown[], request: object): void {
  const before = model.exported();
  try {
    model.commit(ops, { ...request, ...AUTHOR });
  } catch (error) {
    ok(model.exported().equals(before), "a refused commit changed the model");
    throw error;
  }
  try {
    deepStrictEqual(readStep(model.exported()).problems(), []);
  } catch (cause) {
    throw new Error(`The export is not sound: ${cause}`);
  }
}

export function socket(random: Random): void {
  const sound = pick(random, MESSAGES);
  const bytes =
    random() < 0.3
      ? mutateBytes(random, Buffer.from(JSON.stringify(sound)), JSON_TOKENS)
      : Buffer.from(JSON.stringify(mutateJson(random, sound, OPS)));
  const reading = readMessage(bytes, DEFAULT_LIMITS);
  if ("error" in reading) throw reading.error;
  const { message } = reading;
  const model = edit(MODEL);
  if (message.type === "commit") commit(model, message.commit.ops, message.commit);
  if (message.type === "search") model.state.entities({ limit: 100, ...message.query });
  if (message.type === "load") {
    model.state.entity(message.key);
    model.state.document(message.key);
  }
}

const WRITES: [key: string, write: (doc: Y.Doc) => unknown][] = [
  [m.A, (doc) => doc.getMap("attributes").set("Name", '"North"')],
  [m.A, (doc) => doc.getMap("attributes").set("ObjectPlacement", '{"ref":"#60"}')],
  [m.A, (doc) => doc.getText("text/Description").insert(2, "red 🧱")],
  [m.A, (doc) => doc.getText("text/Description").delete(1, 3)],
  [m.guid("rel121"), (doc) => doc.getMap("members").set(`RelatedObjects/${m.C}`, true)],
];

function replicaOf({ state }: ReturnType<typeof edit>, key: string) {
  const { epoch, updates, ...layout } = state.document(key);
  const doc = new Y.Doc();
  for (const update of updates) Y.applyUpdate(doc, Buffer.from(update, "base64"));
  return { doc, epoch, layout };
}

export function yjs(random: Random): void {
  const model = edit(MODEL);
  model.commit({ op: "set", id: m.A, attribute: "Description", value: "brick 🧱 wall" });
  const [key] = pick(random, WRITES);
  const { doc, epoch } = replicaOf(model, key);
  doc.clientID = clientIdOf(AUTHOR);
  let sound = new Uint8Array();
  doc.once("update", (update) => (sound = update));
  const writes = WRITES.filter(([each]) => each === key);
  doc.transact(() => {
    do pick(random, writes)[1](doc);
    while (random() < 0.4);
  });
  const update = mutateBytes(random, sound, YJS_TOKENS).toString("base64");
  commit(model, [{ op: "merge", id: key, epoch, update }], { base: model.state.revision });

  // Whoever loads the document next must see what the model holds.
  const next = replicaOf(model, key);
  for (const name of ["Name", "Description"]) {
    deepStrictEqual(readAttribute(next.doc, next.layout, name), model.entity(key).attributes[name] ?? null);
  }
}

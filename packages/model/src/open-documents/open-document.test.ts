import { describe, expect, test } from "vitest";
import * as Y from "yjs";
import { MAX_DOCUMENT_UPDATE_BYTES, OpenDocument } from "./open-document.ts";
import { rebased, textOf } from "./pieces.ts";

const TEXT = "text/Description";
let lastClientId = 1000;

/** A document with a plain entity behind it, which refuses the value "BAD" and trims texts. */
function serve(stored?, entity = { Name: "Wall", Description: "brick wall", "A.b": 1 }) {
  const document = new OpenDocument(stored, () => ++lastClientId);
  const view = () => ({
    attributes: new Map(Object.entries(entity).filter(([key]) => !key.includes("."))),
    properties: new Map(Object.entries(entity).filter(([key]) => key.includes("."))),
    texts: new Map([["Description", entity.Description]]),
  });
  const published = [];
  const phraseOf = (user) => ({ id: user, run: user, attribute: "Description", author: { user, application: "" } });
  const settle = () => {
    document.follow(view());
    published.push(document.publish() ?? new Uint8Array());
  };
  const server = {
    document,
    entity,
    published,
    change(key, value) {
      if (value === undefined) delete entity[key];
      else entity[key] = value;
      settle();
    },
    take(update, user = "ann", sender = {}) {
      const received = document.receive(update, { user, ...sender }, view());
      if (received === "gaps") return received;
      const refuse = ({ root, key, value }, reason) =>
        document.refuse({ path: [root, key], value: value ?? null, user, reason });
      for (const write of received.conflicts) refuse(write, "conflict");
      for (const write of received.writes) {
        if (write.value === "BAD") refuse(write, "bad");
        else {
          if (write.value === undefined) delete entity[write.key];
          else entity[write.key] = write.value.trim?.() ?? write.value;
          document.landed(write, user, entity[write.key]);
        }
      }
      for (const attribute of received.typed) {
        if (document.typedText(attribute, user).includes("BAD")) document.refuseTyping(phraseOf(user), "bad");
        else document.keepTyping(phraseOf(user));
      }
      settle();
      return received;
    },
    commit(user, refusal?) {
      if (!refusal) entity.Description = document.typedText("Description", user, entity.Description);
      document.endPhrase(phraseOf(user), refusal);
      settle();
    },
    send(doc, user = "ann") {
      const { stateVector, foreign } = document.answer(Y.encodeStateVector(doc));
      return server.take(Y.encodeStateAsUpdate(doc, stateVector), user, { foreign });
    },
    pull(doc) {
      Y.applyUpdate(doc, document.answer(Y.encodeStateVector(doc)).update);
      return doc;
    },
    sync(doc, user = "ann") {
      server.send(doc, user);
      return server.pull(doc);
    },
    join(clientId = ++lastClientId) {
      const doc = new Y.Doc();
      doc.clientID = clientId;
      return server.pull(doc);
    },
  };
  settle();
  return server;
}

const refusals = (doc) => doc.getArray("refusals").toJSON();
const shown = (doc) => ({ ...doc.getMap("attributes").toJSON(), ...doc.getMap("properties").toJSON() });
const text = (doc) => doc.getText(TEXT).toString();

// Yjs breaks a tie by client id, so each case runs with one below the server's and one above.
describe.each([1, 2 ** 31])("a client with the id %i", (id) => {
  test("has its write committed, and corrected where the model spells it otherwise", () => {
    const server = serve();
    const ann = server.join(id);
    ann.getMap("attributes").set("Name", " North ");
    expect(shown(server.sync(ann)).Name).toBe("North");
    expect(refusals(ann)).toEqual([]);
  });

  test("gets a refused value back, which others see only in refusals", () => {
    const server = serve();
    const ann = server.join(id);
    ann.getMap("attributes").set("Name", "BAD");
    ann.getMap("properties").set("A.b", 2);
    expect(shown(server.sync(ann))).toMatchObject({ Name: "Wall", "A.b": 2 });
    expect(refusals(ann)).toEqual([{ path: ["attributes", "Name"], value: "BAD", user: "ann", reason: "bad" }]);
    expect(Buffer.concat(server.published).toString().match(/BAD/g)).toHaveLength(1);
  });

  test.each(["BAD", " padded "])("may write again before it has heard what became of %j", (first) => {
    const server = serve();
    const ann = server.join(id);
    for (const name of [first, "Second", "Third"]) {
      ann.getMap("attributes").set("Name", name);
      server.send(ann);
    }
    expect([server.entity.Name, shown(server.pull(ann)).Name]).toEqual(["Third", "Third"]);
  });

  test.each([5, undefined])("does not overwrite a colleague's change to %s unseen, also after a restart", (theirs) => {
    const first = serve();
    const ann = first.join(id);
    ann.getMap("properties").set("A.b", 2);
    first.change("A.b", theirs);
    const server = serve(first.document.encode(), first.entity);
    server.send(ann);
    ann.getMap("properties").set("A.b", 3);
    expect(shown(server.sync(ann))["A.b"]).toBe(theirs);
    expect(refusals(ann).map(({ value }) => value)).toEqual([2, 3]);
    ann.getMap("properties").set("A.b", 4);
    expect(shown(server.sync(ann))["A.b"]).toBe(4);
  });

  test("may remove a key and set it again, but another who missed the removal may not", () => {
    const server = serve();
    const [ann, bob] = [server.join(id), server.join(id + 1)];
    ann.getMap("properties").delete("A.b");
    server.send(ann);
    bob.getMap("properties").set("A.b", 7);
    expect(shown(server.sync(bob, "bob"))).not.toHaveProperty(["A.b"]);
    ann.getMap("properties").set("A.b", 8);
    expect(shown(server.sync(ann))["A.b"]).toBe(8);
  });

  test("does not remove a key with a write that it has itself let lose", () => {
    const server = serve();
    const ann = server.join(id);
    ann.getMap("properties").set("A.b", "BAD");
    server.send(ann);
    ann.getMap("properties").set("A.b", 2);
    server.sync(server.pull(ann));
    expect(server.entity["A.b"]).toBe(id === 1 ? 1 : 2);
    expect(shown(ann)).toEqual(server.entity);
  });

  test("is told of a write that lost to a colleague's removal before it was sent", () => {
    const server = serve();
    const ann = server.join(id);
    ann.getMap("properties").set("A.b", 2);
    server.change("A.b", undefined);
    expect(shown(server.sync(server.pull(ann)))).not.toHaveProperty(["A.b"]);
    expect(refusals(ann)).toMatchObject([{ path: ["properties", "A.b"], reason: "conflict" }]);
  });

  test("doubles no text and commits nothing stale with a history that the server has lost", () => {
    const lost = serve();
    const [ann, bob] = [lost.join(id), lost.join(id + 1)];
    ann.getText(TEXT).insert(0, "red ");
    lost.sync(ann);
    lost.commit("ann");
    lost.pull(ann).getMap("attributes").set("Name", "Offline");
    bob.getText(TEXT).insert(0, "old ");
    const server = serve(undefined, { ...lost.entity });
    server.sync(ann);
    server.sync(bob, "bob");
    expect([text(ann), text(bob), shown(bob).Name]).toEqual(["red brick wall", "red brick wall", "Wall"]);
    expect(refusals(bob).map(({ value }) => value)).toEqual(["Offline", "old "]);
    bob.getMap("attributes").set("Name", "Again");
    expect(shown(server.sync(bob, "bob")).Name).toBe("Again");
  });

  test("doubles no text when the server has only an older state", () => {
    const later = serve();
    const older = later.document.encode();
    const ann = later.join(id);
    later.change("Description", "brick wall, painted");
    later.pull(ann);
    expect(text(serve(older, later.entity).sync(ann))).toBe("brick wall, painted");
  });
});

test("each typist's phrase is a commit of its own, and others' commits map around what is unsaved", () => {
  const first = serve();
  const [ann, bob] = [first.join(), first.join()];
  ann.getText(TEXT).delete(0, 5);
  ann.getText(TEXT).insert(0, "stone");
  bob.getText(TEXT).insert(10, " 🧱");
  first.send(ann);
  first.send(bob, "bob");
  first.change("Description", "brick side wall");
  const server = serve(first.document.encode(), first.entity);
  expect(text(server.join())).toBe("stone side wall 🧱");
  server.commit("bob");
  expect(server.entity.Description).toBe("brick side wall 🧱");
  server.commit("ann");
  expect([server.entity.Description, text(server.pull(ann))]).toEqual(["stone side wall 🧱", "stone side wall 🧱"]);
});

test("a foreign history deletes nothing, not even a colleague's unsaved characters", () => {
  const server = serve();
  const [ann, bob] = [server.join(), serve().join()];
  ann.getText(TEXT).insert(10, "s");
  server.send(ann);
  const mixed = server.pull(bob).getText(TEXT);
  mixed.delete(0, mixed.length);
  expect(text(server.sync(bob, "bob"))).toBe("brick walls");
  server.commit("ann");
  expect(server.entity.Description).toBe("brick walls");
});

test("refused typing brings back what it deleted, and leaves the keys before it", () => {
  const server = serve();
  const ann = server.join();
  ann.getText(TEXT).insert(10, "s");
  server.send(ann);
  ann.getText(TEXT).delete(6, 5);
  ann.getText(TEXT).insert(6, "BAD");
  expect(text(server.sync(ann))).toBe("brick walls");
  server.commit("ann", "locked");
  expect(text(server.pull(ann))).toBe("brick wall");
  expect(refusals(ann).map(({ value }) => value)).toEqual(["brick BAD", "brick walls"]);
});

test.each([
  ["a nested type", (doc) => doc.getMap("properties").set("A.c", new Y.Map([["x", 1]]))],
  ["bytes", (doc) => doc.getMap("attributes").set("Name", new Uint8Array(2))],
  ["NaN", (doc) => doc.getMap("properties").set("A.b", Number.NaN)],
  ["an unknown root", (doc) => doc.getMap("other").set("x", 1)],
  ["a refusal", (doc) => doc.getArray("refusals").push(["mine"])],
  ["a marker", (doc) => doc.getMap("ifcsync").set("x", 1)],
  ["formatting", (doc) => doc.getText(TEXT).format(0, 5, { bold: true })],
  ["an embed", (doc) => doc.getText(TEXT).insertEmbed(1, { image: "x" })],
])("%s is taken back with a reason", (_, edit) => {
  const server = serve();
  const ann = server.join();
  edit(ann);
  server.sync(ann);
  expect(shown(ann)).toEqual({ Name: "Wall", Description: "brick wall", "A.b": 1 });
  expect(ann.getText(TEXT).toDelta()).toEqual([{ insert: "brick wall" }]);
  expect(ann.getMap("other").size).toBe(0);
  expect(refusals(ann)).toMatchObject([{ user: "ann", reason: expect.any(String) }]);
});

test("refusals keeps the last hundred, cut short, and no client can clear it", () => {
  const server = serve();
  const ann = server.join();
  for (let i = 0; i < 101; i++) ann.getMap(`root${i}`).set("x", "y".repeat(5000));
  server.sync(ann).getArray("refusals").delete(0, 100);
  const listed = refusals(server.sync(ann));
  expect([listed.length, listed[0].value.length, listed[99].path]).toEqual([100, 1000, ["refusals"]]);
});

test("an update with a gap changes nothing, and is never taken for a removal", () => {
  const server = serve();
  const ann = server.join();
  const updates = [];
  ann.on("update", (update) => updates.push(update));
  ann.getMap("attributes").set("Name", "North");
  ann.getMap("properties").set("A.b", 2);
  expect(server.take(updates[1])).toBe("gaps");
  expect(server.take(updates[1], "ann", { despiteGaps: true }).writes).toEqual([]);
  expect(shown(server.join())["A.b"]).toBe(1);
});

test("bytes that are no update, or too many, leave the document as it was", () => {
  const server = serve();
  const ann = server.join();
  const before = server.document.encode();
  ann.getMap("attributes").set("Name", "North");
  expect(() => server.take(Y.encodeStateAsUpdate(ann).slice(0, -9))).toThrow("not a Yjs update");
  expect(() => server.take(new Uint8Array(MAX_DOCUMENT_UPDATE_BYTES + 1))).toThrow("the limit is");
  ann.getMap("properties").set("x".repeat(2000), 1);
  expect(() => server.send(ann)).toThrow("more than 1024 characters");
  expect(server.document.encode()).toEqual(before);
});

test("a new committed text splits no surrogate pair", () => {
  const pieces = rebased([{ text: "😀a🈀" }], "😁a😀");
  expect(textOf(pieces)).toBe("😁a😀");
  expect(pieces.filter((piece) => !piece.text.isWellFormed())).toEqual([]);
});

import { describe, expect, it, vi } from "vitest";
import { refusal, settle, useTeam } from "../support/clients.ts";

const team = useTeam();
const pair = () => Promise.all([team.join("editor-a"), team.join("editor-b")]);
const description = (client) => client.get(team.wall).attributes.Description;
const append = (client, insert) =>
  client.editText(team.wall, "Description", { index: description(client)?.length ?? 0, insert });

async function expectAgreement(...clients) {
  await settle(...clients);
  const wall = await team.entity(team.wall);
  for (const client of clients) expect(client.get(team.wall)).toEqual(wall);
  return wall;
}

describe("edits that merge", () => {
  it("keeps edits of different fields of one wall", async () => {
    const [a, b] = await pair();
    await Promise.all([a.set(team.wall, "Name", "From A"), b.set(team.wall, "Tag", "From B")]);
    expect((await expectAgreement(a, b)).attributes).toMatchObject({ Name: "From A", Tag: "From B" });
    expect([...a.line.ops, ...b.line.ops].map(({ op }) => op)).toEqual(["merge", "merge"]);
  });

  it("makes one set when two offline users add the same new set", async () => {
    const [a, b] = await pair();
    for (const client of [a, b]) client.disconnect();
    const edits = [a.setProperty(team.wall, "Site", "Crew", "North"), b.setProperty(team.wall, "Site", "Week", 12)];
    for (const client of [a, b]) client.reconnect();
    await Promise.all(edits);
    const wall = await expectAgreement(a, b);
    expect(wall.properties.Site).toEqual({ Crew: "North", Week: 12 });
    expect(wall.propertySets.filter(({ name }) => name === "Site")).toHaveLength(1);
  });

  it("puts in a storey what two users add to it at once", async () => {
    const [container] = team.storeys;
    const made = (await pair()).map((client) => client.create("IfcColumn", { Name: client.user }, { container }));
    await Promise.all(made);
    for (const { key } of made) expect((await team.entity(key)).container).toBe(container);
  });

  it("merges the members that two users add to and remove from one set", async () => {
    const [a, b] = await pair();
    const [x, y, z] = team.spaces.map((ref) => ({ ref }));
    const group = a.create("IfcGroup", { Name: "Rooms" });
    const link = a.create("IfcRelAssignsToGroup", { RelatingGroup: { ref: group.key }, RelatedObjects: [x] });
    await link;
    await Promise.all([a.load(link.key), b.load(link.key)]);
    a.add(link.key, "RelatedObjects", [y]);
    a.remove(link.key, "RelatedObjects", [x]);
    b.add(link.key, "RelatedObjects", [z]);
    expect(a.get(link.key).attributes.RelatedObjects).toEqual([y]);
    await settle(a, b);
    for (const entity of [a.get(link.key), b.get(link.key), await team.entity(link.key)]) {
      expect(new Set(entity.attributes.RelatedObjects)).toEqual(new Set([y, z]));
    }
    expect(b.line.ops.map(({ op }) => op)).toEqual(["merge"]);
  });

  it.each(["online", "offline"])("keeps the words of two users who type in one Description %s", async (mode) => {
    const [a, b] = await pair();
    await a.set(team.wall, "Description", "Paint it");
    await settle(a, b);
    if (mode === "offline") b.disconnect();
    a.editText(team.wall, "Description", { index: 0, insert: "Note: " });
    for (const letter of " rose") append(a, letter);
    for (const letter of " red") append(b, letter);
    expect(description(b)).toBe("Paint it red");
    await a.settled();
    b.reconnect();
    const { attributes } = await expectAgreement(a, b);
    expect(["Note: Paint it rose red", "Note: Paint it red rose"]).toContain(attributes.Description);
  });

  it("types on after setting the whole text, without waiting", async () => {
    const a = await team.join("editor-a");
    a.set(team.wall, "Description", "Brick");
    append(a, " wall 🧱");
    a.editText(team.wall, "Description", { index: 0, delete: 1, insert: "Old b" });
    expect(description(a)).toBe("Old brick wall 🧱");
    expect((await expectAgreement(a)).attributes.Description).toBe("Old brick wall 🧱");
  });

  it("loses no keystroke when the document starts afresh under it", async () => {
    const [a, b] = await pair();
    const [fromA, fromB] = ["abcdefghij".repeat(30), "0123456789".repeat(30)];
    // Waiting for a keystroke makes it a commit of its own.
    await Promise.all(
      [...fromA]
        .map((letter) => append(a, letter).then(Boolean))
        .concat([...fromB].map((letter) => append(b, letter).then(Boolean))),
    );
    const text = (await expectAgreement(a, b)).attributes.Description;
    expect([text.replace(/\d/g, ""), text.replace(/\D/g, "")]).toEqual([fromA, fromB]);
    expect(new Set([...a.line.ops, ...b.line.ops].map(({ epoch }) => epoch)).size).toBeGreaterThan(1);
    expect(await team.revision()).toBe(601);
  });
});

describe("edits that conflict", () => {
  const fields = {
    attribute: [(client, value) => client.set(team.wall, "Name", value), (wall) => wall.attributes.Name],
    text: [(client, value) => client.set(team.wall, "Description", value), (wall) => wall.attributes.Description],
    property: [
      (client, value) => client.setProperty(team.wall, "Pset_WallCommon", "FireRating", value),
      (wall) => wall.properties.Pset_WallCommon.FireRating,
    ],
  };

  it.each(Object.keys(fields))("lets the first of two values for one %s stand, until overwritten", async (kind) => {
    const [write, read] = fields[kind];
    const clients = await pair();
    // Each wins once, so one of the two goes against Yjs's tie-break.
    for (const [first, second] of [clients, clients.toReversed()]) {
      const [theirs, yours] = [`${first.user} first`, `${second.user} second`];
      const release = second.line.hold();
      const late = refusal(write(second, yours));
      await write(first, theirs);
      release();
      const error = await late;
      expect(error).toMatchObject({ code: "conflict", conflicts: [{ theirs, yours, user: first.user }] });
      expect(read(second.get(team.wall))).toBe(theirs);

      expect((await error.overwrite()).conflicts).toMatchObject([{ theirs, yours }]);
      expect(read(await expectAgreement(...clients))).toBe(yours);
    }
  });

  it("tells a user who was long offline, and lands their other edits", async () => {
    const [a, b] = await pair();
    b.disconnect();
    const late = refusal(b.set(team.wall, "Name", "Offline"));
    const other = b.set(team.wall, "Tag", "T-1");
    await a.set(team.wall, "Name", "Meanwhile");
    for (let i = 0; i < 250; i++) a.set(team.wall, "ObjectType", `Type ${i}`);
    await a.settled();
    await team.server.restart();
    b.reconnect();
    expect((await late).conflicts).toMatchObject([{ path: ["Name"], theirs: "Meanwhile", yours: "Offline" }]);
    await other;
    expect((await expectAgreement(a, b)).attributes).toMatchObject({ Name: "Meanwhile", Tag: "T-1" });
  });

  it("bases an edit made during the catch-up on what was shown", async () => {
    const [a, b] = await pair();
    b.disconnect();
    await a.set(team.wall, "Name", "Not seen yet");
    const late = new Promise((resolve) => b.on("commit", () => resolve(refusal(b.set(team.wall, "Name", "Mine")))));
    b.reconnect();
    expect((await late).code).toBe("conflict");
  });

  it("leaves a wall that two users put in different places in one, and tells the other", async () => {
    const clients = await pair();
    const { container } = await team.entity(team.wall);
    const places = [team.storeys.find((key) => key !== container), team.spaces[0]];
    const outcomes = await Promise.allSettled(clients.map((client, i) => client.contain(team.wall, places[i])));
    const winner = outcomes.findIndex(({ status }) => status === "fulfilled");
    expect(outcomes[1 - winner].reason).toMatchObject({ code: "conflict" });
    expect((await expectAgreement(...clients)).container).toBe(places[winner]);
    const links = await team.server.entities(team.model, "IfcRelContainedInSpatialStructure");
    const holding = links.filter((link) => link.attributes.RelatedElements.some(({ ref }) => ref === team.wall));
    expect(holding).toHaveLength(1);
  });

  it.each(["offline", "slow"])("gives a user who is %s the edits of a deleted wall back", async (mode) => {
    const [a, b] = await pair();
    if (mode === "offline") b.disconnect();
    const release = b.line.hold();
    const edits = [b.set(team.wall, "Name", "Mine"), append(b, "My note"), b.move(team.wall, [1, 0, 0])];
    await a.delete(team.wall);
    release();
    b.reconnect();
    const errors = await Promise.all(edits.map(refusal));
    expect(errors).toMatchObject(edits.map(() => ({ code: "conflict", conflicts: [{ user: "editor-a" }] })));
    expect(errors[0].edit.ops).toMatchObject([{ op: "set", attribute: "Name", value: "Mine" }]);
    expect(errors[1].edit.ops).toMatchObject([{ value: "My note" }]);
    expect(b.get(team.wall)).toBeUndefined();
  });
});

describe("edits that are refused or cut off", () => {
  it("rolls an invalid edit back, and lands the valid one made right after it", async () => {
    const a = await team.join("editor-a");
    const invalid = refusal(a.set(team.wall, "PredefinedType", "NO_SUCH_KIND"));
    const valid = a.set(team.wall, "Name", "Valid");
    expect(a.get(team.wall).attributes).toMatchObject({ PredefinedType: "NO_SUCH_KIND", Name: "Valid" });
    const error = await invalid;
    expect(error).toMatchObject({ code: "invalid", mayHaveLanded: false });
    expect(error.findings[0].message).toContain("NO_SUCH_KIND");
    expect(a.get(team.wall).attributes).toMatchObject({ PredefinedType: null, Name: "Valid" });
    expect((await valid).revision).toBe(2);
    await expectAgreement(a);
  });

  it.each([
    ["viewer", "forbidden", "online"],
    ["editor", "unauthorized", "closed"],
  ])("gives a %s who may not edit every held edit back", async (role, code, state) => {
    const client = await team.join("editor-a", { role });
    const before = await team.entity(team.wall);
    client.disconnect();
    const edits = [client.set(team.wall, "Name", "No"), append(client, "No"), client.delete(team.otherWall)];
    if (role === "editor") await team.server.call("DELETE", `/v1/tokens/${client.tokenId}`);
    client.reconnect();
    expect(await Promise.all(edits.map(refusal))).toMatchObject(edits.map(() => ({ code, mayHaveLanded: false })));
    expect([client.state, client.get(team.wall), await team.revision()]).toEqual([state, before, 1]);
  });

  it("lands a commit once when the connection drops before its acknowledgement", async () => {
    const a = await team.join("editor-a");
    const shown = [];
    a.watch(team.wall, (wall) => shown.push(wall.attributes.Description));
    a.line.incoming = () => [];
    const edits = [append(a, "once"), a.move(team.wall, [1, 0, 0])];
    await vi.waitFor(async () => expect(await team.revision()).toBe(3));
    a.line.cut();
    a.line.incoming = (message) => [message];
    expect((await Promise.all(edits)).map(({ revision }) => revision)).toEqual([2, 3]);
    await expectAgreement(a);
    expect([new Set(shown), await team.revision()]).toEqual([new Set(["once"]), 3]);
  });

  it("sends a commit again that was lost on the way", async () => {
    const a = await team.join("editor-a");
    a.line.outgoing = () => [];
    const edits = [append(a, "lo").then(Boolean), append(a, "st").then(Boolean)];
    a.line.cut();
    a.line.outgoing = (message) => [message];
    await Promise.all(edits);
    expect([(await expectAgreement(a)).attributes.Description, await team.revision()]).toEqual(["lost", 3]);
  });
});

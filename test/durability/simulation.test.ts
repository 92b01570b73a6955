import { setImmediate } from "node:timers/promises";
import { expect, it } from "vitest";
import { readStep } from "#formats";
import { ModelState } from "#model";
import { checkModel } from "#validation";
import { settle, useTeam } from "../support/clients.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { withoutOrigin } from "../support/origin.ts";
import { seeds } from "../support/runner/seeds.ts";
import { Dice, KINDS, work } from "../support/simulation.ts";

/** The seed fixes each client's choices and delays. How they interleave is up to the real sockets. */
const SEEDS = seeds(1, 3);
const STEPS = 160;

const team = useTeam();
const imported = () => ModelState.open(readStep(exampleBuilding()));

/** A set has no order. */
function comparable(entity) {
  const members = entity?.attributes.RelatedObjects?.map(({ ref }) => ref).sort();
  return members ? { ...entity, attributes: { ...entity.attributes, RelatedObjects: members } } : entity;
}

async function run(seed) {
  const clients = await Promise.all(
    [0, 1, 2, 3, 4].map((i) => team.join(`editor-${i}`, { random: new Dice(seed * 100 + i).bytes })),
  );
  const keys = async (type) => (await team.server.entities(team.model, type)).map(({ key }) => key);
  const group = clients[0].create("IfcGroup", { Name: "Phase" });
  const members = { RelatingGroup: { ref: group.key }, RelatedObjects: [{ ref: team.spaces[0] }] };
  const link = clients[0].create("IfcRelAssignsToGroup", members);
  await link;
  const world = {
    hot: team.wall,
    elements: [...new Set([team.wall, ...(await keys("IfcWall"))])].slice(0, 6),
    places: [...team.storeys, team.spaces[0]],
    types: await keys("IfcWallType"),
    group: group.key,
    link: link.key,
    made: [],
  };
  const heard = [];
  for (const [i, client] of clients.entries()) {
    await Promise.all([world.link, ...world.elements, ...world.places].map((key) => client.load(key)));
    await client.settled();
    const delays = new Dice(seed * 100 + 10 + i);
    const revisions = [];
    client.line.delay = () => delays.below(3) * delays.below(6);
    client.on("commit", ({ revision }) => revisions.push(revision));
    heard.push(revisions);
  }
  const days = clients.map((client, i) => work(client, new Dice(seed * 100 + 20 + i), world, STEPS));
  const attempts = (await Promise.all(days)).flat();
  await settle(...clients);
  return { clients, world, attempts, heard };
}

/** Each acknowledged edit has its effect at its revision, and loses it only to a commit that says so. */
function auditor(attempts) {
  const byRevision = new Map(
    attempts.flatMap((attempt) => (attempt.commit ? [[attempt.commit.revision, attempt]] : [])),
  );
  const standing = new Set();
  const lastWriter = new Map();
  return (state, commit) => {
    const attempt = byRevision.get(commit.revision);
    const entities = new Map();
    const holds = ({ key, read, value, typed }) => {
      if (!entities.has(key)) entities.set(key, state.entity(key));
      const entity = entities.get(key);
      return typed ? (entity.attributes.Description ?? "").includes(typed) : (entity && read(entity)) === value;
    };
    for (const earlier of standing) {
      if (holds(earlier)) continue;
      standing.delete(earlier);
      const label = `revision ${commit.revision} undid revision ${earlier.commit.revision}`;
      expect(
        commit.changes.map(({ key }) => key),
        label,
      ).toContain(earlier.key);
      if (earlier.typed && attempt.kind !== "setText") expect(attempt.erased, label).toContain(earlier.typed);
    }
    if (!attempt) return;
    expect(attempt.commit).toEqual(commit);
    if (attempt.key) {
      expect(holds(attempt), `${attempt.kind} in revision ${commit.revision}`).toBe(true);
      standing.add(attempt);
    }
    if (!attempt.field) return;
    const earlier = lastWriter.get(attempt.key + attempt.field);
    if (earlier && earlier.user !== attempt.user && earlier.commit.revision > attempt.seen) {
      expect(commit.conflicts, `revision ${commit.revision} overwrote a value unseen`).not.toEqual([]);
    }
    lastWriter.set(attempt.key + attempt.field, attempt);
  };
}

it.each(SEEDS)("five clients agree after random edits, delays and disconnections (seed %i)", async (seed) => {
  const { clients, world, attempts, heard } = await run(seed);
  const model = await team.server.store.model(team.model);
  const log = await model.read(1, Number.POSITIVE_INFINITY);
  const landed = attempts.filter(({ commit }) => commit);
  const refused = attempts.filter(({ error }) => error);

  // All replicas equal the snapshot.
  const snapshot = ModelState.restore(readStep(exampleBuilding()), JSON.parse(JSON.stringify(model.state.snapshot())));
  const always = [world.hot, world.link, ...world.places];
  for (const client of clients) {
    const loaded = [...world.elements, ...world.made].filter((key) => client.get(key));
    for (const key of [...always, ...loaded]) {
      expect(comparable(client.get(key))).toEqual(comparable(snapshot.entity(key)));
    }
  }

  // The log holds each acknowledged edit once and no refused one, and every client heard it in order.
  const ids = log.slice(2).map(({ commit }) => commit.id);
  expect(ids.toSorted()).toEqual(landed.map(({ commit }) => commit.id).sort());
  for (const revisions of heard) expect(revisions).toEqual(ids.map((_, i) => i + 4));

  // No revision has an error, by a check of the whole model, and no acknowledged edit vanishes unseen.
  const replay = imported();
  const audit = auditor(attempts);
  for (const { commit, result } of log) {
    replay.apply(result);
    expect(checkModel(replay.graph).filter(({ severity }) => severity === "error")).toEqual([]);
    audit(replay, commit);
    // The server shares this thread. Held for long, it would drop a kept connection just as the next request uses it.
    await setImmediate();
  }

  // A replay of the log exports the same bytes.
  const exported = withoutOrigin(await team.server.exportModel(team.model));
  expect(Buffer.concat(replay.export()).equals(exported)).toBe(true);
  expect(Buffer.concat(snapshot.export()).equals(exported)).toBe(true);

  // The run did real work.
  const sent = clients.flatMap(({ line }) => line.sent);
  const merges = sent.filter(({ commit }) => commit?.ops[0].op === "merge").map(({ commit }) => commit);
  const hotMerges = merges.filter(({ ops }) => ops[0].id === world.hot);
  expect(new Set(refused.map(({ error }) => error.code))).toEqual(new Set(["invalid", "conflict"]));
  expect(refused.filter(({ kind }) => kind === "type")).toEqual([]);
  expect(landed.filter(({ kind }) => kind === "invalid")).toEqual([]);
  expect(new Set(attempts.map(({ kind }) => kind)).size).toBe(KINDS);
  expect(new Set(landed.map(({ kind }) => kind)).size).toBeGreaterThanOrEqual(KINDS - 3);
  expect(landed.length).toBeGreaterThan(400);
  expect(landed.filter(({ commit }) => commit.conflicts.length > 0).length, "overwrote").toBeGreaterThan(0);
  expect(merges.length - new Set(merges.map(({ id }) => id)).size, "replayed").toBeGreaterThan(10);
  expect(new Set(hotMerges.map(({ ops }) => ops[0].epoch)).size, "epochs").toBeGreaterThan(1);
  expect(sent.filter(({ type }) => type === "hello").length, "connections").toBeGreaterThan(8);
});

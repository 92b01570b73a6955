import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { connect } from "#client";
import { A, guid, LONE, smallModel } from "../support/models/small-model.ts";
import { modelPath, startServer, type TestServer } from "../support/server.ts";

const [NEW, NEWER] = ["new", "newer"].map(guid);
const BASE = Buffer.from(smallModel("IFC4")).toString("latin1");
let server: TestServer;

beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

const get = async (model, path) => (await server.call("GET", modelPath(model) + path)).body;
const rename = (id, value) => ({ op: "set", id, attribute: "Name", value });

async function pushAs(model, globalId, base = "") {
  const body = BASE.replace(A, globalId);
  const answer = await server.call("POST", `${modelPath(model)}/pushes?source=revit&match=true${base}`, { body });
  expect(answer.status, answer.bytes.toString()).toBe(201);
  return answer.body;
}

test("each old id finds the element in routes, queries, the log and blame, also after a restart", async () => {
  await server.importModel("chain", BASE);
  const { token } = await server.makeToken("fire");
  await server.commit("chain", [{ op: "setProperty", id: A, pset: "Fire", name: "Rating", value: "EI90" }], { token });
  expect((await pushAs("chain", NEW, "&base=1")).changes).toMatchObject([
    { key: NEW, formerKey: A, changeAction: "MODIFIED" },
  ]);
  await pushAs("chain", NEWER);
  await server.commit("chain", [rename(NEW, "Renamed")]);
  await server.restart();

  const revisions = async (key) =>
    (await get("chain", `/commits?entity=${key}`)).commits.map(({ revision }) => revision).toSorted();
  const selected = async (where) =>
    (await server.call("POST", `${modelPath("chain")}/selections`, { body: { where } })).body.keys;
  for (const key of [A, NEW, NEWER]) {
    expect(await server.entity("chain", key)).toMatchObject({ key: NEWER, properties: { Fire: { Rating: "EI90" } } });
    expect(await selected(key)).toEqual([NEWER]);
    expect(await revisions(key)).toEqual([2, 3, 4, 5]);
    const { fields } = await get("chain", `/entities/${key}/blame`);
    expect(fields.find(({ path }) => path[0] === "Fire")).toMatchObject({ user: "fire", revision: 2, before: null });
  }
  expect((await get("chain", `/entities/${A}?at=3`)).key).toBe(NEW);
  expect((await get("chain", "/diff?from=2&to=4")).changes).toMatchObject([{ key: NEWER, formerKey: A }]);

  await server.commit("chain", [{ op: "delete", id: A }]);
  expect(await revisions(A)).toEqual([2, 3, 4, 5, 6]);
});

test("a client that loaded the old id goes on seeing and making edits, also after it reconnects", async () => {
  await server.importModel("live", BASE);
  const client = await connect({ server: server.url, model: "live", token: (await server.makeToken("editor")).token });
  const shows = (Name) =>
    vi.waitFor(() => expect(client.get(A)).toMatchObject({ key: NEW, attributes: { Name } }), { timeout: 60_000 });
  try {
    await client.load(A);
    await pushAs("live", NEW);
    await shows("A");
    await client.set(A, "Name", "Mine");
    expect((await server.entity("live", NEW)).attributes.Name).toBe("Mine");
    for (const name of ["Theirs", "After the restart", "And again"]) {
      await server.commit("live", [rename(NEW, name)]);
      await shows(name);
      if (name === "Theirs") await server.restart();
    }
  } finally {
    client.close();
  }
});

test("a guess that a reviewer confirms keeps, through the merge, what was added on main meanwhile", async () => {
  await server.importModel("proposed", BASE);
  const post = async (path, body) => {
    const answer = await server.call("POST", modelPath("proposed") + path, { body });
    expect(answer.status, answer.bytes.toString()).toBeLessThan(300);
    return answer.body;
  };
  await post(
    "/pushes?source=revit&propose=week&base=1",
    BASE.replace(LONE, NEW).replace("((1.,0.,0.))", "((7.,0.,0.))"),
  );
  await server.commit("proposed", [{ op: "setProperty", id: LONE, pset: "Fire", name: "Rating", value: "EI90" }]);
  const listed = async () => (await get("proposed", "/branches/week/review")).matches;
  expect(await listed()).toMatchObject([{ from: LONE, to: NEW, doubt: expect.any(String) }]);
  await post("/branches/week/matches", { matches: [{ from: LONE, to: NEW, same: true }] });
  expect(await listed()).toMatchObject([{ from: LONE, to: NEW, by: "reviewer" }]);
  const { revision } = await post("/branches/week/merge", {});
  const properties = { Fire: { Rating: "EI90" } };
  expect(await server.entity("proposed", LONE)).toMatchObject({ key: NEW, instance: 75, properties });
  await post(`/commits/${revision}/revert`, {});
  expect(await server.entity("proposed", NEW)).toMatchObject({ key: LONE, globalId: LONE, properties });
});

import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { natsServerPath } from "../support/nats.ts";
import { natsForTest, rename, startNode } from "../support/nodes.ts";
import { startServer, type TestServer } from "../support/server.ts";

const WALL = "2FSPbBygFk3cMc$kVgIOqY";
const DOOR = "1s$_9XNF7DUZsWncK7NrSc";

describe("GET M/commits with waitSeconds", () => {
  let server: TestServer;
  beforeAll(async () => {
    server = await startServer();
  });
  afterAll(() => server.stop());

  /** Resolves once the request is waiting, as far as a shorter wait that began after it can tell. */
  async function waiting(model: string, query = "", token?: string) {
    await server.importModel(model);
    const answer = server.call("GET", `/v1/models/${model}/commits?after=1&waitSeconds=60${query}`, { token });
    const timedOut = await server.call("GET", `/v1/models/${model}/commits?after=1&waitSeconds=0.1`);
    expect(timedOut.body).toEqual({ commits: [] });
    return { answer };
  }

  test("waits on past a commit that does not match", async () => {
    const { answer } = await waiting("filtered", "&type=IfcDoor");
    await server.commit("filtered", rename(WALL, "x"));
    await server.commit("filtered", rename(DOOR, "x"));
    expect((await answer).body.commits).toMatchObject([{ revision: 3 }]);
  });

  test("gives nothing to a token that was revoked meanwhile", async () => {
    const { id, token } = await server.makeToken("leaver", "viewer");
    const { answer } = await waiting("revoked", "", token);
    await server.call("DELETE", `/v1/tokens/${id}`);
    await server.commit("revoked", rename(WALL, "x"));
    expect((await answer).status).toBe(401);
  });

  test("gives nothing of a model that has left its project meanwhile", async () => {
    const { answer } = await waiting("moved");
    await server.call("PATCH", "/v1/models/moved", { body: { project: "elsewhere" } });
    await server.commit("moved", rename(WALL, "x"));
    expect((await answer).body.code).toBe("unavailable");
  });

  test("ends when the model is deleted", async () => {
    const { answer } = await waiting("deleted");
    await server.call("PATCH", "/v1/models/deleted", { body: { archived: true } });
    await server.call("DELETE", "/v1/models/deleted");
    expect((await answer).status).toBe(404);
  });

  test.each(["waitSeconds=61", "waitSeconds=soon", "waitSeconds=1&order=newest"])("refuses %s", async (query) => {
    const { status, body } = await server.call("GET", `/v1/models/filtered/commits?${query}`);
    expect([status, body.detail]).toEqual([400, expect.stringContaining("waitSeconds")]);
  });

  test("does not hold up a stop", async () => {
    const { answer } = await waiting("stopped");
    await server.pause();
    expect((await answer).body.code).toBe("unavailable");
  });
});

test.skipIf(!natsServerPath())("on NATS a commit wakes those who wait at its owner and at another node", async () => {
  const nats = await natsForTest();
  const first = await startNode(nats);
  const nodes = [first, await startNode(nats)];
  const wait = (seconds: number) =>
    Promise.all(nodes.map((node) => node.call("GET", `/v1/models/example/commits?after=1&waitSeconds=${seconds}`)));
  const answers = wait(60);
  expect((await wait(0.2)).map(({ body }) => body)).toEqual([{ commits: [] }, { commits: [] }]);
  await first.commit("example", rename(WALL, "x"));
  for (const { body } of await answers) expect(body.commits).toMatchObject([{ revision: 2 }]);
});

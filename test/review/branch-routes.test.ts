import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { startNats, type TestNats } from "../support/nats.ts";
import { RawSocket } from "../support/raw-socket.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { createWall, rename, WALL, wallsFile } from "../support/store.ts";

const NEW_WALL = "0newWall00000000000000";
const SLOWLY = { timeout: 30_000 };

describe.each(["Level", "NATS"])("on %s", (backend) => {
  let nats: TestNats | undefined;
  /** On NATS, two nodes. */
  let one: TestServer;
  let two: TestServer;
  let models = 0;

  beforeAll(async () => {
    nats = backend === "NATS" ? await startNats() : undefined;
    one = await startServer({ nats: nats?.url });
    two = nats ? await startServer({ nats: nats.url }) : one;
  });
  afterAll(async () => {
    await Promise.all([...new Set([one, two])].map((server) => server.stop()));
    await nats?.stop();
  });

  /** A model at revision 2 with the branch "b". Writes go to one node, and reads to the other. */
  async function forked() {
    const model = `m${++models}`;
    const send = (method: string, path: string, body?: unknown, token?: string) =>
      (method === "GET" ? two : one).call(method, `/v1/models/${model}${path}`, { body, token });
    const get = async (path: string) => (await send("GET", path)).body;
    await send("PUT", `?project=${model}`, wallsFile());
    await send("POST", "/commits", rename("forked"));
    const made = await send("POST", "/branches", { name: "b", description: "Try it" });
    expect([made.status, made.body]).toMatchObject([201, { name: "b", from: 2, revision: 2, state: "open" }]);
    const nameOn = async (query: string) => (await get(`/entities/${WALL}?${query}`)).attributes.Name;
    async function join(server: TestServer, query: string, fields = {}) {
      const socket = (await RawSocket.open(server.url, model, {}, query)).hello(server.token, fields);
      onTestFinished(() => socket.socket.terminate());
      return socket;
    }
    async function member(user: string, body: object) {
      await one.call("PUT", `/v1/projects/${model}/members/${user}`, { body });
      return (await one.makeToken(user, "member")).token;
    }
    return { model, send, get, nameOn, join, member, id: made.body.id };
  }

  test("a branch is edited, read, compared and reverted apart from the model", async () => {
    const { model, send, get, nameOn } = await forked();
    await send("POST", "/commits", rename("on main"));
    const made = await send("POST", "/commits?branch=b", rename("on b"));
    expect(made.headers.get("location")).toBe(`/v1/models/${model}/commits/3?branch=b`);
    await send("POST", "/commits?branch=b", createWall(NEW_WALL));
    const queries = ["", "branch=main", "branch=b", "branch=b&at=2", "branch=b&at=3"];
    expect(await Promise.all(queries.map(nameOn))).toEqual(["on main", "on main", "on b", "forked", "on b"]);
    expect([(await get("")).revision, (await get("?branch=b")).revision]).toEqual([3, 4]);
    expect((await get("/commits?branch=b")).commits.map(({ revision }) => revision)).toEqual([1, 2, 3, 4]);
    expect((await get("/diff?branch=b&from=1")).changes.map(({ key }) => key).sort()).toEqual([NEW_WALL, WALL].sort());
    for (const path of ["/tables/elements", "/export", "/outline", `/entities/${WALL}/blame`]) {
      const text = String((await send("GET", `${path}?branch=b`)).bytes);
      expect([path, text.includes("on main")]).toEqual([path, false]);
    }
    expect(String((await send("GET", "/tables/elements?branch=b")).bytes)).toContain("on b");
    const table = { where: "IfcWall", columns: ["Name"] };
    expect(String((await send("POST", "/tables?branch=b", table)).bytes)).toContain("on b");
    expect((await send("POST", "/commits/3/revert?branch=b", {})).status).toBe(201);
    expect([await nameOn("branch=b"), await nameOn("")]).toEqual(["forked", "on main"]);
  });

  test("branches are listed, forked from the past and closed, and bad requests say why", async () => {
    const { send, get, nameOn } = await forked();
    const status = async (...request: Parameters<typeof send>) => (await send(...request)).status;
    expect(await status("POST", "/branches", { name: "old/1", from: 1 })).toBe(201);
    expect(await nameOn("branch=old%2F1")).toBe("Wall");
    const bad = [{ name: "b" }, { name: "main" }, { name: ".." }, { name: "c", from: 9 }];
    expect(await Promise.all(bad.map((body) => status("POST", "/branches", body)))).toEqual([409, 400, 400, 404]);
    expect((await get("/entities?branch=old")).detail).toContain('no branch named "old"');
    const early = await send("POST", "/commits?branch=b", { ...rename("blind"), base: 1 });
    expect(early.body.detail).toContain("the branch starts at revision 2");
    expect(await status("GET", "/verify?branch=b")).toBe(400);
    expect([await status("DELETE", "/branches/b"), await status("DELETE", "/branches/b")]).toEqual([204, 204]);
    expect((await send("POST", "/commits?branch=b", rename("late"))).body.code).toBe("branch-ended");
    expect(await nameOn("branch=b")).toBe("forked");
    expect((await get("/branches")).branches).toMatchObject([{ name: "old/1" }]);
    expect((await get("/branches?state=all")).branches).toMatchObject([{ name: "old/1" }, { state: "closed" }]);
  });

  test("a client reads no branch, and a member with narrow grants closes only their own", async () => {
    const { model, send, member } = await forked();
    await one.call("POST", `/v1/projects/${model}/milestones`, { body: { name: "x", state: "published" } });
    const client = await member("client", { role: "client" });
    expect((await send("GET", "/entities?at=x", undefined, client)).status).toBe(200);
    expect((await send("GET", "/entities?at=x&branch=b", undefined, client)).status).toBe(403);
    const narrow = await member("narrow", { role: "editor", write: [{ where: "IfcDoor" }] });
    expect((await send("POST", "/commits?branch=b", rename("no"), narrow)).status).toBe(403);
    expect((await send("DELETE", "/branches/b", undefined, narrow)).status).toBe(403);
    await send("POST", "/branches", { name: "own" }, narrow);
    expect((await send("DELETE", "/branches/own", undefined, narrow)).status).toBe(204);
  });

  test("a milestone after the fork is not taken for the branch's revision of that number", async () => {
    const { model, send } = await forked();
    for (const query of ["", "?branch=b"]) await send("POST", `/commits${query}`, rename("later"));
    await one.call("POST", `/v1/projects/${model}/milestones`, { body: { name: "x", state: "shared" } });
    expect((await send("GET", "/entities?at=x&branch=b")).body.detail).toContain("this branch forked before it");
  });

  test("a branch's sockets hear only each other, and are told when it ends", async () => {
    const { send, join, id } = await forked();
    const [main, a, b] = [await join(one, ""), await join(one, "?branch=b"), await join(two, "?branch=b")];
    const welcomes = await Promise.all([main, a, b].map((socket) => socket.next("welcome")));
    expect(welcomes.map(({ branchId }) => branchId)).toEqual([undefined, id, id]);
    await Promise.all([main, a, b].map((socket) => socket.next("live")));
    a.commit(0, "live", ...rename("live").ops);
    expect((await b.next("commits")).commits).toMatchObject([{ id: "live", revision: 3 }]);
    const peersOf = ({ messages }: RawSocket) =>
      new Set(messages.flatMap(({ peers = [] }) => peers.map(({ id }) => id)));
    await vi.waitFor(() => expect(peersOf(b).size).toBe(2), SLOWLY);
    await main.sync();
    expect([main.commits, peersOf(main).size]).toEqual([[], 1]);
    const late = await join(two, "?branch=b", { after: 1 });
    await late.next("live");
    expect(late.commits.map(({ revision }) => revision)).toEqual([2, 3]);

    await send("DELETE", "/branches/b");
    expect((await b.next("closing")).problem.code).toBe("branch-ended");
    await send("POST", "/branches", { name: "b" });
    expect(await (await join(two, "?branch=b", { branchId: id })).closed).toBe(4409);
    expect(await (await join(two, "?branch=none")).closed).toBe(4404);
    await main.sync();
  });

  test("a branch has its own locks, which expire by themselves", async () => {
    const { send, get } = await forked();
    await send("POST", "/commits", { ops: [{ op: "lock", id: WALL }] });
    await send("POST", "/branches", { name: "c" });
    expect((await get("/locks?branch=c")).locks).toEqual([]);
    expect((await send("POST", "/commits?branch=c", { ops: [{ op: "lock", id: WALL, expiresIn: 0.2 }] })).status).toBe(
      201,
    );
    await vi.waitFor(async () => expect((await get("/branches/c")).revision).toBe(5), SLOWLY);
    expect((await get("/locks")).locks).toHaveLength(1);
  });

  test("a file or a workbook from a branch finds its base there, and asks for one elsewhere", async () => {
    const { send, nameOn } = await forked();
    await send("POST", "/commits?branch=b", rename("on b"));
    await send("POST", "/commits", rename("on main"));
    const edited = async (query: string) =>
      String((await send("GET", `/export${query}`)).bytes).replace("'Wall'", "'Pushed'");
    const [ofBranch, ofMain] = [await edited("?branch=b"), await edited("")];
    const table = { where: "IfcWall", columns: ["Name"] };
    const workbook = (await send("POST", "/tables?branch=b&format=xlsx", table)).bytes;
    const astray = [
      ["/pushes", ofBranch],
      ["/pushes?branch=b", ofMain],
      ["/sheets", workbook],
    ] as const;
    for (const [path, file] of astray) {
      const { body } = await send("POST", path, file);
      expect([path, body.code, body.choices?.[0].base]).toEqual([path, "base-needed", "2"]);
    }
    await send("POST", "/commits?branch=b", rename("after the export"));
    expect((await send("POST", "/pushes?branch=b", ofBranch)).body.changes).toHaveLength(1);
    expect((await send("POST", "/sheets?branch=b", workbook)).body.changes).toEqual([]);
    expect(await nameOn("branch=b")).toBe("after the export");
  });

  test("a branch's id goes before its name, and reaches no branch of another model", async () => {
    const [{ model, send, id }, other] = [await forked(), await forked()];
    await send("DELETE", "/branches/b");
    await send("POST", "/branches", { name: "b" });
    const commitTo = async (branchId: string) => {
      const options = { body: rename("x"), headers: { "ifcsync-branch-id": branchId } };
      return (await two.call("POST", `/v1/models/${model}/commits?branch=b`, options)).body.code;
    };
    expect([await commitTo(id), await commitTo(other.id)]).toEqual(["branch-ended", "not-found"]);
  });

  test("on a branch an element keeps the history that it had under an earlier GlobalId", async () => {
    const { send, get } = await forked();
    await send("POST", "/commits", { ops: [{ op: "set", id: WALL, attribute: "Tag", value: "77" }] });
    await send("POST", "/pushes?match=true", String((await send("GET", "/export")).bytes).replace(WALL, NEW_WALL));
    await send("POST", "/branches", { name: "c" });
    const blame = await get(`/entities/${NEW_WALL}/blame`);
    expect(JSON.stringify(blame)).toContain('"revision":2');
    expect(await get(`/entities/${NEW_WALL}/blame?branch=c`)).toEqual(blame);
    expect((await get(`/commits?entity=${WALL}&branch=c`)).commits).toEqual(
      (await get(`/commits?entity=${WALL}`)).commits,
    );
    await send("POST", "/commits", rename("on main", NEW_WALL));
    expect(await get(`/entities/${NEW_WALL}/blame?branch=c`)).toEqual(blame);
  });

  test("a branch gets a snapshot, and is whole after a restart", async () => {
    const { send, get, nameOn, id } = await forked();
    await send("POST", "/commits?branch=b", createWall(NEW_WALL));
    await send("POST", "/commits?branch=b", rename("on b"));
    const before = (await send("GET", "/export?branch=b")).bytes;
    await nameOn("branch=b");
    for (const server of new Set([one, two])) await server.restart();
    expect(await one.store.environment.log.snapshotPosition(`model-${id}`)).toBe(3);
    expect(String((await send("GET", "/export?branch=b")).bytes)).toBe(String(before));
    expect((await get("/branches/b")).revision).toBe(4);
  });
});

test("OpenAPI has `branch` on every route of a model but those about all of it", async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  const { paths } = (await server.call("GET", "/openapi.json")).body;
  const without = Object.entries(paths)
    .filter(([path]) => path.startsWith("/v1/models/{model}/"))
    .filter(([, methods]) =>
      Object.values(methods).some(({ parameters }) => !parameters.some(({ name }) => name === "branch")),
    )
    .map(([path]) => path.split("/")[4]);
  const expected = ["audit", "branches", "policy", "rebuild", "rules", "verify", "waivers", "webhooks"];
  expect([...new Set(without)].sort()).toEqual(expected);
});

import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { connect, project } from "#client";
import { runCli } from "../support/cli.ts";
import { startNats } from "../support/nats.ts";
import { RawSocket } from "../support/raw-socket.ts";
import { ADMIN_TOKEN, startServer, type TestServer } from "../support/server.ts";
import { rename, WALL, wallsFile } from "../support/store.ts";

describe.each(["Level", "NATS"])("on %s", (kind) => {
  /** Rights are changed through `server`, and used through `other`, which on NATS is another node. */
  let server: TestServer;
  let other: TestServer;
  let stopNats: (() => unknown) | undefined;
  beforeAll(async () => {
    const nats = kind === "NATS" ? await startNats() : undefined;
    stopNats = nats?.stop.bind(nats);
    server = await startServer({ nats: nats?.url });
    other = nats ? await startServer({ nats: nats.url }) : server;
  });
  afterAll(async () => {
    for (const each of new Set([other, server])) await each.stop();
    await stopNats?.();
  });

  /** A project and its model, both of this name. */
  async function site(name: string, roles: Record<string, string>) {
    await server.call("PUT", `/v1/models/${name}?project=${name}`, { body: wallsFile() });
    const team = project({ server: server.url, project: name, token: ADMIN_TOKEN });
    const tokens: Record<string, string> = {};
    for (const [user, role] of Object.entries(roles)) {
      await team.setMember(`${name} ${user}`, { role });
      tokens[user] = (await server.makeToken(`${name} ${user}`, "member")).token;
    }
    return { team, tokens };
  }

  test("a change of role holds at once on an open socket, and a removal ends it", async () => {
    const { team, tokens } = await site("roles", { a: "editor" });
    const client = await connect({ server: other.url, model: "roles", token: tokens.a });
    onTestFinished(() => client.close());
    await client.set(WALL, "Name", "As an editor");
    await team.setMember("roles a", { role: "editor", write: [{ fields: ["*.FireRating"] }] });
    await expect(client.set(WALL, "Name", "Beyond the grant")).rejects.toMatchObject({
      problem: { code: "forbidden" },
    });
    await client.setProperty(WALL, "Pset_WallCommon", "FireRating", "EI30");
    expect(await client.rights()).toMatchObject({ role: "editor", write: [{ fields: ["*.FireRating"] }] });
    expect(await client.rightsOn([WALL])).toMatchObject([{ key: WALL }]);
    await team.setMember("roles a", { role: "viewer" });
    await expect(client.set(WALL, "Name", "As a viewer")).rejects.toMatchObject({ problem: { code: "forbidden" } });
    await expect.poll(() => client.role, { timeout: 30_000 }).toBe("viewer");

    const socket = (await RawSocket.open(other.url, "roles")).hello(tokens.a);
    await socket.next("live");
    await team.removeMember("roles a");
    socket.send({ type: "load", request: 1, key: WALL });
    expect([await socket.closed, socket.messages.some(({ type }) => type === "loaded")]).toEqual([4403, false]);
    expect((await other.call("GET", "/v1/models/roles", { token: tokens.a })).status).toBe(404);
    expect((await server.entity("roles", WALL)).attributes.Name).toBe("As an editor");
  });

  test("a client reads a model as it was published, and nothing newer or only shared", async () => {
    const { tokens } = await site("client", { c: "client" });
    const milestone = (name: string, state: string) =>
      server.call("POST", "/v1/projects/client/milestones", { body: { name, state } });
    for (const [name, state] of [
      ["Tender", "published"],
      ["Draft", "shared"],
    ]) {
      await server.commit("client", rename(name).ops);
      await milestone(name, state);
    }
    await server.commit("client", rename("Newest").ops);
    const read = async (path: string, body?: object) => {
      const answer = await other.call(body ? "POST" : "GET", `/v1/models/client/${path}`, { token: tokens.c, body });
      return answer.status === 200 ? /Tender|Draft|Newest/.exec(answer.bytes.toString())?.[0] : answer.status;
    };
    const [entity, table] = [`entities/${WALL}`, { where: "IfcWall", columns: ["Name"] }];
    const allowed = [read(`${entity}?at=Tender`), read(`${entity}?at=2`), read("tables", { ...table, at: "Tender" })];
    expect(await Promise.all(allowed)).toEqual(["Tender", "Tender", "Tender"]);
    const refused = [
      ...[entity, `${entity}?at=Draft`, `${entity}?at=3`, `${entity}?at=2999-01-01`, "export?at=Tender&since=4"].map(
        (path) => read(path),
      ),
      read("tables", table),
      read("shapes", { at: 4 }),
    ];
    expect(new Set(await Promise.all(refused))).toEqual(new Set([403]));
    expect((await other.call("GET", "/v1/models", { token: tokens.c })).body.models).toEqual([]);
  });

  test("a manager imports into their project, and takes no model into another", async () => {
    const { tokens } = await site("own", { m: "manager", v: "viewer" });
    const call = async (user: string, method: string, path: string, body?: unknown, headers = {}) =>
      other.call(method, `/v1/${path}`, { token: tokens[user], body, headers });
    expect((await call("m", "PUT", "models/second", wallsFile())).status).toBe(403);
    const job = await call("m", "PUT", "models/second?project=own", wallsFile(), { prefer: "respond-async" });
    await expect
      .poll(async () => (await call("m", "GET", `jobs/${job.body.id}`)).body.status, { timeout: 30_000 })
      .toBe("done");
    expect((await call("v", "GET", `jobs/${job.body.id}`)).status).toBe(404);
    expect((await call("v", "GET", "models")).body.models.map(({ model }) => model)).toEqual(["own", "second"]);
    expect((await call("v", "GET", "projects")).body.projects).toEqual([
      { project: "own", role: "viewer", models: ["own", "second"] },
    ]);
    for (const project of ["roles", null])
      expect((await call("m", "PATCH", "models/second", { project })).status).toBe(403);
    expect((await call("m", "DELETE", "projects/own/members/own m")).body.detail).toContain("last manager");
  });
});

test("the command line sets members and organizations, and a grant follows a renamed model", async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  const cli = (...args: string[]) => runCli(args, { env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: ADMIN_TOKEN } });
  expect((await cli("project", "create", "harbour")).code).toBe(0);
  await server.call("PUT", "/v1/models/north?project=harbour", { body: wallsFile() });
  await cli("organization", "set", "harbour", "Fire", "--fields", "*.FireRating", "--models", "north");
  for (const command of [["invite"], ["member", "set"], ["group", "set"]]) {
    const misspelt = await cli(...command, "harbour", "engineer", "--role", "editor", "--organization", "Fyre");
    expect(misspelt.stderr).toContain("Fyre has no grants, so its editors may write everything");
  }
  expect((await cli("member", "set", "harbour", "engineer", "--role", "editor", "--organization", "Fire")).stderr).toBe(
    "",
  );
  await server.call("PATCH", "/v1/models/north", { body: { name: "south" } });
  await server.restart();
  expect((await cli("member", "list", "harbour")).stdout).toMatch(
    /engineer +editor +Fire[\s\S]*may write \*\.FireRating in south/,
  );
  expect(await cli("organization", "remove", "harbour", "Fire")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("would write everything"),
  });
  expect((await cli("member", "remove", "harbour", "engineer")).code).toBe(0);
  expect((await cli("organization", "remove", "harbour", "Fire")).code).toBe(0);
});

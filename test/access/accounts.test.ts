import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { Level } from "level";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { project } from "#client";
import { recoverLog } from "#store";
import { ROOT, runCli, scratchFolder } from "../support/cli.ts";
import { natsForTest, startNode } from "../support/nodes.ts";
import { RawSocket } from "../support/raw-socket.ts";
import { useCheapHashes } from "../support/runner/cheap-hashes.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { startSite } from "../support/store.ts";

useCheapHashes();

const P = "/v1/projects/tower";
const PASSWORD = "correct horse battery";
let server: TestServer;

beforeAll(async () => {
  server = await startServer();
  await server.call("PUT", P, { body: {} });
});
afterAll(() => server.stop());

const post = (path: string, body: object, token: string | null = null, at = server) =>
  at.call("POST", path, { body, token });
const invite = async (user: string, role = "viewer", token = server.token, path = P) =>
  (await post(`${path}/invitations`, { user, role }, token)).body;
const accept = (secret: string, password?: string, token?: string) =>
  post("/v1/invitations/accept", { secret, password }, token);
const signIn = (user: string, password = PASSWORD) => post("/v1/sessions", { user, password });
const status = async (token: string, path = P) => (await server.call("GET", path, { token })).status;
const enrol = async (user: string, role?: string): Promise<string> =>
  (await accept((await invite(user, role)).secret, PASSWORD)).body.session.token;

function skip(seconds: number) {
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + seconds * 1000 });
  onTestFinished(() => void vi.useRealTimers());
}

test("a link works once, and makes an account that outlasts a restart and a sign-out", async () => {
  const tower = project({ server: server.url, project: "tower", token: server.token });
  const { secret, link } = await tower.invite({ user: "Zoë", role: "editor", organization: "arch" });
  expect(link).toBe(`${server.url}/#invitation=${secret}`);
  expect(await tower.invitations()).toMatchObject([{ user: "Zoë", role: "editor", by: "admin" }]);
  expect((await post("/v1/invitations/preview", { secret })).body).toMatchObject({
    project: "tower",
    needs: "password",
  });
  expect([(await accept(secret)).status, (await accept(secret, "short")).status]).toEqual([400, 400]);
  const { token } = (await accept(secret, PASSWORD)).body.session;
  expect([(await accept(secret, PASSWORD)).status, await tower.invitations()]).toEqual([404, []]);
  expect((await tower.members()).members).toEqual([{ user: "Zoë", role: "editor", organization: "arch" }]);

  await server.restart();
  const again = (await signIn("zoe\u0308")).body;
  expect(again).toMatchObject({ user: "Zoë", role: "member", session: true });
  await server.call("DELETE", "/v1/sessions/current", { token });
  expect([await status(token), await status(again.token)]).toEqual([401, 200]);
  const trail = (await server.call("GET", "/v1/audit")).bytes.toString();
  expect(trail).not.toMatch(new RegExp(`${secret}|scrypt|${PASSWORD}`));
});

test("an invitation never lets its sender act as someone who exists, or comes to exist", async () => {
  const manager = await enrol("mia", "manager");
  await server.call("DELETE", `/v1/tokens/${(await server.makeToken("René")).id}`);
  await server.call("PUT", "/v1/projects/other", { body: {} });
  await server.call("PUT", "/v1/projects/other/members/strauß", { body: { role: "viewer" } });
  const early = await invite("later", "viewer", manager);
  const later = (await post("/v1/tokens", { user: "Later", role: "member" }, server.token)).body.token;
  for (const user of ["ADMIN", "rene\u0301", "STRAUSS", "ａdmin", "ad\u200bmin"]) {
    const { secret } = await invite(user, "viewer", manager);
    const answers = [await accept(secret, PASSWORD), await accept(secret), await accept(secret, undefined, manager)];
    expect([user, ...answers.map((each) => each.status)]).toEqual([user, 403, 403, 403]);
  }
  expect([(await accept(early.secret, PASSWORD)).status, await status(later)]).toEqual([403, 404]);
  expect((await accept(early.secret, undefined, later)).body).toEqual({ user: "Later", project: "tower" });
  expect([await status(later), (await invite("MIA")).status]).toEqual([200, 409]);
});

test("a link is void once withdrawn, expired, or its sender is no manager", async () => {
  const manager = await enrol("max", "manager");
  const admin = await server.makeToken("root", "admin");
  const links = [
    await invite("a"),
    await invite("b", "viewer", manager),
    await invite("c", "viewer", admin.token),
    await invite("d"),
  ];
  const open = () =>
    Promise.all(links.map(async ({ secret }) => (await post("/v1/invitations/preview", { secret })).status));
  expect(await open()).toEqual([200, 200, 200, 200]);
  await server.call("DELETE", `${P}/invitations/${links[0].id}`);
  for (const role of ["editor", "manager"]) await server.call("PUT", `${P}/members/max`, { body: { role } });
  await server.call("DELETE", `/v1/tokens/${admin.id}`);
  expect(await open()).toEqual([404, 404, 404, 200]);
  skip(7 * 86_400);
  expect((await accept(links[3].secret, PASSWORD)).status).toBe(404);
});

test("guessing is stopped, with the same answers for an unknown user", async () => {
  await enrol("gus");
  const guesses = async (user: string) => {
    const answers = await Promise.all(Array.from({ length: 12 }, () => signIn(user, "a guess")));
    return answers.map(({ body }) => `${body.status} ${body.detail}`).sort();
  };
  const known = await guesses("gus");
  expect(known.map((each) => each.slice(0, 3))).toEqual([...Array(10).fill("401"), "429", "429"]);
  expect(await guesses("nobody")).toEqual(known);
  expect((await signIn("GUS")).status).toBe(429);
});

test("a new password ends the other sessions, and so does a reset link", async () => {
  const [first, second] = [await enrol("pia"), (await signIn("pia")).body.token];
  const change = async (current: string) =>
    (await server.call("PUT", "/v1/me/password", { token: first, body: { current, password: "another password" } }))
      .status;
  expect([await change("wrong"), await change(PASSWORD), await status(first), await status(second)]).toEqual([
    403, 204, 200, 401,
  ]);
  expect([(await signIn("pia")).status, (await post("/v1/accounts/pia/reset", {}, first)).status]).toEqual([401, 403]);
  const { secret } = (await post("/v1/accounts/pia/reset", {}, server.token)).body;
  const { token } = (await accept(secret, "a third password")).body.session;
  expect([await status(first), await status(token), (await accept(secret, PASSWORD)).status]).toEqual([401, 200, 404]);
});

test("people's own tokens have a name, an expiry and a last use, and make no further ones", async () => {
  const [session, stranger] = [await enrol("tom"), await enrol("sue")];
  const own = (await post("/v1/me/tokens", { name: "costs", expiresIn: 7200 }, session)).body;
  expect(await status(own.token)).toBe(200);
  const { position } = server.store.catalog;
  expect([await status(own.token), server.store.catalog.position]).toEqual([200, position]);
  expect((await server.call("GET", "/v1/me/tokens", { token: session })).body.tokens).toMatchObject([
    { session: true },
    { name: "costs", role: "member", expires: own.expires, lastUsed: expect.any(String) },
  ]);
  expect((await post("/v1/me/tokens", { name: "more" }, own.token)).status).toBe(403);
  expect((await server.call("DELETE", `/v1/me/tokens/${own.id}`, { token: stranger })).status).toBe(404);
  const admin = (await post("/v1/tokens", { user: "temp", role: "admin", expiresIn: 60 }, server.token)).body;
  expect((await post("/v1/tokens", { user: "temp", role: "admin" }, admin.token)).body.expires).toBe(admin.expires);
  skip(7200);
  expect([await status(own.token), await status(session)]).toEqual([401, 200]);
});

test("a token's socket closes when it expires", async () => {
  await server.importModel("example");
  const { token } = (await post("/v1/tokens", { user: "brief", role: "viewer", expiresIn: 600 }, server.token)).body;
  // The clock stands still just before the expiry, however slow the machine is.
  const expires = Date.parse(server.store.catalog.findToken(token)?.expires ?? "");
  vi.useFakeTimers({ toFake: ["Date"], now: expires - 50 });
  onTestFinished(() => void vi.useRealTimers());
  const socket = (await RawSocket.open(server.url, "example")).hello(token);
  await socket.next("welcome");
  vi.setSystemTime(expires);
  await socket.closed;
  expect(JSON.stringify(socket.messages.at(-1))).toContain("The token has expired.");
});

test("the CLI signs in, invites with the kept token, and signs out", async () => {
  await enrol("cleo", "manager");
  const env = { XDG_CONFIG_HOME: scratchFolder(), IFCSYNC_SERVER: server.url };
  const run = (...args: string[]) => runCli(args, { env });
  await new Promise((resolve, reject) => {
    const args = [join(ROOT, "bin/ifcsync.js"), "login", "--user", "cleo"];
    execFile(process.execPath, args, { env }, (error) => (error ? reject(error) : resolve(null))).stdin?.end(
      `${PASSWORD}\n`,
    );
  });
  const folder = join(env.XDG_CONFIG_HOME, "ifcsync");
  expect(readdirSync(folder).map((name) => statSync(join(folder, name)).mode & 0o777)).toEqual([0o600]);
  const { stdout } = await run(
    "invite",
    "tower",
    "fire",
    "--role",
    "editor",
    "--fields",
    "*.FireRating",
    "--expires-in",
    "2d",
  );
  expect((await accept(stdout.trim().split("=")[1], PASSWORD)).status).toBe(200);
  expect(server.store.catalog.members.find("tower", "fire")?.write).toEqual([{ fields: ["*.FireRating"] }]);
  expect(await status((await run("token", "create-own", "nightly")).stdout.trim())).toBe(200);
  expect((await run("token", "list", "--own")).stdout).toContain("nightly");
  const sessions = () =>
    server.store.catalog.listTokens().filter(({ user, session }) => user === "cleo" && session).length;
  expect([sessions(), (await run("logout")).code, sessions(), readdirSync(folder)]).toEqual([2, 0, 1, []]);
});

test("a recovery that lost records brings back no old password and no used link", async () => {
  const site = await startSite();
  const { catalog } = await site.open();
  const link = { id: "1", user: "new", by: "admin", asMember: false, created: "2026", expires: "9999" };
  const secretHash = createHash("sha256").update("secret").digest("hex");
  await catalog.record("u", () => ({ kind: "password-set", user: "ana", passwordHash: "old" }));
  await catalog.record("u", () => ({ kind: "invitation-sent", link, secretHash }));
  expect(catalog.accounts.findLink("secret")).toEqual(link);
  await catalog.recordAll("u", () => [
    { kind: "password-set", user: "ana", passwordHash: "new" },
    { kind: "invitation-accepted", id: "1", user: "new" },
  ]);
  const lost = catalog.position;
  await catalog.createToken({ user: "u", role: "viewer" });
  await site.restart(async () => {
    const db = new Level(join(site.dir, "log"));
    await db.del(`entry/control/${String(lost).padStart(16, "0")}`);
    await db.close();
  });
  expect(await recoverLog(site.log, { acceptLoss: true })).toMatchObject([{ outcome: "cut" }]);
  const { accounts } = (await site.open()).catalog;
  expect([accounts.find("ana"), accounts.findLink("secret")]).toEqual([{ user: "ana" }, undefined]);
});

test("of two nodes on NATS that race for one link, one wins", async () => {
  const nats = await natsForTest();
  const nodes = [await startNode(nats), await startNode(nats)];
  await nodes[0].call("PUT", P, { body: {} });
  const { secret } = (await post(`${P}/invitations`, { user: "ana", role: "viewer" }, server.token, nodes[0])).body;
  const race = (path: string, body: object) =>
    Promise.all(
      nodes.map(async (node, at) => (await post(path, { ...body, password: PASSWORD + at }, null, node)).status),
    );
  const accepted = await race("/v1/invitations/accept", { secret });
  expect(accepted.toSorted()).toEqual([200, 404]);
  expect(await race("/v1/sessions", { user: "ana" })).toEqual(accepted.map((each) => (each === 200 ? 201 : 401)));
});

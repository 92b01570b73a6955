import { Readable } from "node:stream";
import { pino } from "pino";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { project } from "#client";
import { oidcSettings, providerSettings } from "../../packages/cli/src/serving/oidc.ts";
import { runCli } from "../support/cli.ts";
import { IdentityProvider } from "../support/identity-provider.ts";
import { startServer, type TestServer } from "../support/server.ts";

/** As behind a proxy: nothing is sent there, and the server does not know the address. */
const returnTo = "https://bim.example.org/ifcsync/";
const idp = new IdentityProvider();
const logged: string[] = [];
const secrets = new Set<string>();
let server: TestServer;

beforeAll(async () => {
  await idp.listen();
  await idp.register(returnTo);
  const logger = pino({ level: "trace" }, { write: (line) => logged.push(line) });
  server = await startServer({ provider: idp.settings, logger });
});
afterAll(() => Promise.all([server.stop(), idp.stop()]));

async function post(step: string, body: object) {
  const answer = await server.call("POST", `/v1/provider/${step}`, { token: null, body });
  for (const name of ["attempt", "token", "refreshToken"]) if (answer.body[name]) secrets.add(answer.body[name]);
  return answer;
}

async function comeBack(name: string) {
  const { url, attempt } = (await post("start", { returnTo })).body;
  const answer = await idp.authorize(url, name);
  secrets.add(new URLSearchParams(answer).get("code") ?? attempt);
  return { attempt, returnTo, answer };
}

async function signIn(name: string, groups: string[] = []) {
  idp.people.set(name, groups);
  const { status, body } = await post("finish", await comeBack(name));
  expect([status, body]).toMatchObject([200, { user: name }]);
  const session = {
    token: body.token,
    refreshToken: body.refreshToken,
    me: () => server.call("GET", "/v1/me", { token: body.token }),
    async refresh() {
      const answer = await post("refresh", { token: session.token, refreshToken: session.refreshToken });
      session.refreshToken = answer.body.refreshToken ?? session.refreshToken;
      return answer;
    },
  };
  return session;
}

async function newProject(name: string) {
  const made = project({ server: server.url, project: name, token: server.token });
  await made.create();
  return made;
}

test("a sign-in uses PKCE, state and nonce, and a node that did not begin it finishes it", async () => {
  expect((await server.call("GET", "/v1/provider", { token: null })).body).toEqual({ available: true });
  const { url, attempt } = (await post("start", { returnTo })).body;
  expect(Object.fromEntries(new URL(url).searchParams)).toMatchObject({
    response_type: "code",
    code_challenge_method: "S256",
    redirect_uri: returnTo,
    state: expect.any(String),
    nonce: expect.any(String),
  });
  expect(url).not.toContain(attempt);
  idp.people.set("ana", []);
  const answer = await idp.authorize(url, "ana");
  await server.restart();
  const { body } = await post("finish", { attempt, returnTo, answer });
  expect(body).toMatchObject({ user: "ana", expiresIn: 1800 });
  expect((await server.call("GET", "/v1/me", { token: body.token })).body).toMatchObject({
    user: "ana",
    role: "member",
  });
});

test("a wrong state, another browser's code, a replayed code and a cancelled sign-in are refused", async () => {
  idp.people.set("ben", []);
  const [mine, other] = [await comeBack("ben"), await comeBack("ben")];
  const refused = async (body: object, reason: string) =>
    expect((await post("finish", body)).body).toMatchObject({ status: 401, detail: expect.stringContaining(reason) });
  await refused({ ...mine, answer: other.answer }, '"state"');
  const swapped = new URLSearchParams(mine.answer);
  swapped.set("code", new URLSearchParams(other.answer).get("code") ?? "");
  await refused({ ...mine, answer: String(swapped) }, "invalid_grant");
  expect((await post("finish", mine)).status).toBe(200);
  await refused(mine, "invalid_grant");
  await refused(await comeBack(""), "access_denied");
});

test("a refresh extends the same token, after its expiry too, and ends the session of a disabled user", async () => {
  const cho = await signIn("cho");
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 31 * 60_000 });
  onTestFinished(() => void vi.useRealTimers());
  expect((await cho.me()).status).toBe(401);
  expect((await cho.refresh()).body).toMatchObject({ token: cho.token, user: "cho" });
  expect((await cho.me()).status).toBe(200);

  idp.isDown = true;
  const whileDown = await cho.refresh();
  idp.isDown = false;
  expect([whileDown.status, (await cho.me()).status, (await cho.refresh()).status]).toEqual([503, 200, 200]);

  idp.people.delete("cho");
  expect([(await cho.refresh()).status, (await cho.me()).status]).toEqual([401, 401]);
});

test("a refresh token extends only a session of its own user that came from the provider", async () => {
  const [dan, eva] = [await signIn("dan"), await signIn("eva")];
  const { token } = await server.makeToken("eva", "viewer");
  expect((await post("refresh", { token, refreshToken: eva.refreshToken })).status).toBe(401);
  expect((await post("refresh", { token: dan.token, refreshToken: eva.refreshToken })).status).toBe(401);
  expect([(await dan.me()).status, (await server.call("GET", "/v1/me", { token })).status]).toEqual([401, 200]);
});

test("signing out revokes the session and the refresh token, and names the provider's page", async () => {
  const [fay, elsewhere] = [await signIn("fay"), await signIn("fay")];
  const { url } = (await post("sign-out", { token: fay.token, refreshToken: fay.refreshToken, returnTo })).body;
  expect(url).toBe(
    `${idp.issuer}/session/end?${new URLSearchParams({ post_logout_redirect_uri: returnTo, client_id: "ifcsync" })}`,
  );
  expect([(await fay.me()).status, (await fay.refresh()).status, (await elsewhere.me()).status]).toEqual([
    401, 401, 200,
  ]);
  const reused = await post("refresh", { token: elsewhere.token, refreshToken: fay.refreshToken });
  expect(reused.body.detail).toContain("invalid_grant");
});

test("groups add, change and remove memberships, and leave those that a manager set", async () => {
  const [tower, bridge] = [await newProject("tower"), await newProject("bridge")];
  const [fire, names] = [{ fields: ["*.FireRating"] }, { fields: ["Name"] }];
  await tower.setGroup("staff", { role: "viewer" });
  await tower.setGroup("firm/fire", { role: "editor", write: [fire] });
  await tower.setGroup("naming", { role: "editor", write: [names] });
  await bridge.setGroup("staff", { role: "manager" });
  await bridge.setMember("gus", { role: "client" });
  const members = async () => [(await tower.members()).members, (await bridge.members()).members];
  const byHand = [{ user: "gus", role: "client" }];

  const gus = await signIn("gus", ["staff", "unmapped"]);
  expect(await members()).toEqual([[{ user: "gus", role: "viewer" }], byHand]);
  expect((await server.call("GET", "/v1/projects/tower/groups", { token: gus.token })).status).toBe(403);

  idp.people.set("gus", ["staff", "naming", "/firm/fire"]);
  await gus.refresh();
  expect(await members()).toEqual([[{ user: "gus", role: "editor", write: [fire, names] }], byHand]);
  await server.restart();
  expect(await tower.groups()).toContainEqual({ group: "firm/fire", role: "editor", write: [fire], members: ["gus"] });

  await tower.removeGroup("naming");
  expect(await members()).toEqual([[{ user: "gus", role: "editor", write: [fire] }], byHand]);
  await expect(tower.removeGroup("naming")).rejects.toMatchObject({ problem: { code: "not-found" } });
  await gus.refresh();

  idp.people.set("gus", []);
  await gus.refresh();
  expect(await members()).toEqual([[], byHand]);
  expect((await server.call("GET", "/v1/projects/tower", { token: gus.token })).status).toBe(404);
  const trail = String((await server.call("GET", "/v1/audit?limit=1000")).bytes);
  expect(trail.match(/Gave gus the role \w+ in \\"tower/g)).toHaveLength(3);
  for (const words of ["through the groups", "Removed gus from", "Removed the group"]) expect(trail).toContain(words);

  idp.people.set("gus", ["staff"]);
  await gus.refresh();
  await tower.setMember("gus", { role: "editor" });
  idp.people.set("gus", []);
  await gus.refresh();
  expect(await members()).toEqual([[{ user: "gus", role: "editor" }], byHand]);
});

test("the command line maps groups, and a manager cannot remove the group of the last managers", async () => {
  await newProject("depot");
  const group = (...args: string[]) => runCli(["group", ...args, "--server", server.url, "--token", server.token]);
  await group("set", "depot", "leads", "--role", "manager");
  const { token } = await signIn("hal", ["leads"]);
  expect((await group("list", "depot")).stdout).toMatch(/leads +manager +hal/);
  expect((await server.call("DELETE", "/v1/projects/depot/groups/leads", { token })).status).toBe(409);
  await group("remove", "depot", "leads");
  expect((await server.call("GET", "/v1/projects/depot", { token })).status).toBe(404);
});

test("a provider's user and an account with a password never share a name", async () => {
  await newProject("school");
  const accept = async (user: string) => {
    const invited = await server.call("POST", "/v1/projects/school/invitations", { body: { user, role: "viewer" } });
    const body = { secret: invited.body.secret, password: "a long enough password" };
    return (await server.call("POST", "/v1/invitations/accept", { token: null, body })).status;
  };
  await signIn("jo");
  expect([await accept("jo"), await accept("kim")]).toEqual([403, 200]);
  for (const name of ["kim", "Kim", "JO", "admin"]) {
    idp.people.set(name, []);
    expect((await post("finish", await comeBack(name))).body).toMatchObject({
      status: 403,
      detail: expect.stringContaining("another account"),
    });
  }
});

test("the flags for signing in need an issuer and a client, and accept no JWT without an audience", () => {
  const flags = { oidcIssuer: idp.issuer, oidcClientId: "a" };
  expect([oidcSettings(flags), providerSettings(flags)]).toEqual([undefined, { issuer: idp.issuer, clientId: "a" }]);
  expect(() => providerSettings({ oidcIssuer: idp.issuer, oidcClientSecret: "b" })).toThrow("--oidc-client-id");
  expect(() => providerSettings({ ...flags, oidcScope: "email" })).toThrow("openid");
  expect(() => oidcSettings({ ...flags, oidcAdmins: ["leads"] })).toThrow("--oidc-audience");
});

test("no secret or code is in the log, the audit trail or the stored records", async () => {
  await (await signIn("ida")).refresh();
  const kept = await Promise.all([
    server.call("GET", "/v1/audit?limit=1000"),
    Readable.from(server.store.environment.log.read("control", 1, server.store.catalog.position)).toArray(),
  ]);
  const [trail, stored] = [String(kept[0].bytes), String(Buffer.concat(kept[1].map(({ data }) => data)))];
  for (const each of [trail, stored]) expect(each).toContain("ida");
  const text = [...logged, trail, stored].join("\n");
  expect([...secrets, idp.settings.clientSecret].filter((secret) => text.includes(secret))).toEqual([]);
});

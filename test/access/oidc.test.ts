import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { Command } from "commander";
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { expect, onTestFinished, test, vi } from "vitest";
import { connect } from "#client";
import { type OidcSettings, startSync } from "#sync";
import { oidcSettings, withOidc } from "../../packages/cli/src/serving/oidc.ts";
import { importWalls, rename, startSite, WALL } from "../support/store.ts";

const now = () => Math.floor(Date.now() / 1000);

/** An identity provider on loopback. */
async function startProvider() {
  const keys = [];
  const server = createServer((request, response) => {
    if (provider.down) return void request.socket.destroy();
    const answers = {
      "/.well-known/openid-configuration": { issuer: provider.issuer, jwks_uri: `${provider.issuer}/keys` },
      "/keys": { keys: keys.map(({ jwk }) => jwk) },
    };
    provider.asked.push(request.url);
    response.writeHead(answers[request.url] ? 200 : 404).end(JSON.stringify(answers[request.url]));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const provider = {
    issuer: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    down: false,
    asked: [],
    async addKey(alg = "ES256") {
      const { publicKey, privateKey } = await generateKeyPair(alg);
      keys.push({ privateKey, jwk: { ...(await exportJWK(publicKey)), alg, kid: `key-${keys.length}` } });
    },
    claims: (claims = {}) => ({
      iss: provider.issuer,
      aud: "ifcsync",
      sub: "editor-a",
      roles: ["editor"],
      exp: now() + 600,
      ...claims,
    }),
    sign(claims = {}, header = {}, key = keys.at(-1).privateKey) {
      const { alg, kid } = keys.at(-1).jwk;
      return new SignJWT(provider.claims(claims)).setProtectedHeader({ alg, kid, ...header }).sign(key);
    },
  };
  await provider.addKey();
  return provider;
}

async function start(settings: (issuer: string) => Partial<OidcSettings> = () => ({})) {
  const provider = await startProvider();
  const store = await (await startSite()).open();
  const model = await importWalls(store);
  const oidc = { issuer: provider.issuer, audience: "ifcsync", ...settings(provider.issuer) };
  const { url, stop } = await startSync({ store, host: "127.0.0.1", port: 0, adminToken: "own.admin.token", oidc });
  onTestFinished(stop);
  async function call(token, path = "/v1/models", body?) {
    const init = { method: body ? "POST" : "GET", body: JSON.stringify(body) };
    const response = await fetch(url + path, { ...init, headers: { authorization: `Bearer ${await token}` } });
    return { ...(await response.json()), status: response.status };
  }
  const commit = (token) => call(token, "/v1/models/m/commits", rename(`Wall ${model.state.revision}`));
  return { provider, store, model, url, call, commit };
}

test("a JWT commits as its user, beside our own tokens", async () => {
  const { provider, store, call, commit } = await start();
  expect(await commit(provider.sign())).toMatchObject({ status: 201, user: "editor-a" });
  expect(await commit(provider.sign({ roles: undefined, role: "viewer" }))).toMatchObject({ status: 403 });
  expect(await call(provider.sign({ roles: ["other"] }))).toMatchObject({
    status: 403,
    detail: expect.stringContaining("no role"),
  });
  expect(await call(provider.sign({ nbf: now() + 20, aud: ["other", "ifcsync"] }))).toMatchObject({ status: 200 });
  const { token } = await store.catalog.createToken({ user: "editor-b", role: "editor" });
  expect(await commit(token)).toMatchObject({ status: 201, user: "editor-b" });
  expect(await commit("own.admin.token")).toMatchObject({ status: 201, user: "admin" });
  expect(provider.asked).toEqual(["/.well-known/openid-configuration", "/keys"]);
});

test("a JWT that is not right is a 401 with the cause", async () => {
  const { provider, call } = await start();
  const cases = [
    [provider.sign({ iss: "other" }), '"iss"'],
    [provider.sign({ aud: "other" }), '"aud"'],
    [provider.sign({ exp: undefined }), '"exp"'],
    [provider.sign({ exp: now() - 1 }), "expired"],
    [provider.sign({ exp: now() - 600 }), "expired"],
    [provider.sign({ nbf: now() + 300 }), '"nbf"'],
    [provider.sign({ sub: undefined }), '"sub"'],
    [provider.sign({ sub: "a\nb" }), "control characters"],
    [provider.sign({}, {}, (await generateKeyPair("ES256")).privateKey), "signature"],
    [provider.sign({}, { alg: "HS256" }, new Uint8Array(32)), '"alg"'],
    [new UnsecuredJWT(provider.claims()).encode(), '"alg"'],
    [provider.sign({}, { kid: "unknown" }), "no applicable key"],
    ["a.b.c", "not accepted"],
  ];
  for (const [token, cause] of cases) {
    expect(await call(token)).toMatchObject({ status: 401, detail: expect.stringContaining(cause) });
  }
});

test("nested claims and groups give the user, the organization and the highest role", async () => {
  const { provider, model, call, commit } = await start((issuer) => ({
    jwksUrl: `${issuer}/keys`,
    userClaim: "email",
    organizationClaim: "https://example.org/firm.name",
    roleClaim: "realm_access.groups",
    roles: { admin: ["/bim/leads"], editor: ["/bim"] },
    defaultRole: "viewer",
  }));
  const member = (groups, more = {}) =>
    provider.sign({
      email: "editor-b@example.org",
      "https://example.org/firm": { name: "Structures" },
      realm_access: { groups },
      ...more,
    });
  expect(await commit(member(["/bim"]))).toMatchObject({ status: 201, user: "editor-b@example.org" });
  expect((await model.read(1, 1))[0].result.author.organization).toBe("Structures");
  expect((await call(member(["/bim"]), "/v1/tokens")).status).toBe(403);
  expect((await call(member(["/bim", "/bim/leads"]), "/v1/tokens")).status).toBe(200);
  expect((await call(member(["admin"]))).status).toBe(200);
  expect((await commit(member(["admin"]))).status).toBe(403);
  expect((await call(member(["/bim"], { email_verified: false }))).status).toBe(401);
  expect(provider.asked).toEqual(["/keys"]);
});

test.each([
  [{ roleClaim: "email", roles: { admin: ["lead@example.org"] } }, {}],
  [{ userClaim: "email" }, {}],
  [{ organizationClaim: "email" }, {}],
  [{ userClaim: "preferred_username" }, { preferred_username: "Lead@example.org" }],
])("an address that is not verified is refused with %j", async (settings, more) => {
  const { provider, call } = await start(() => settings);
  const signed = (flags) => call(provider.sign({ email: "lead@example.org", ...more, ...flags }));
  for (const flags of [
    { email_verified: false },
    { email_verified: "false" },
    { xms_edov: false },
    { xms_edov: "0" },
  ]) {
    const detail = expect.stringContaining(`not verified: "${Object.keys(flags)[0]}"`);
    expect(await signed(flags)).toMatchObject({ status: 401, detail });
  }
  expect((await signed({ email_verified: true, xms_edov: true })).status).toBe(200);
});

test("an address that no setting reads need not be verified, and one under another name must be", async () => {
  const { provider, call } = await start(() => ({ organizationClaim: "https://example.org/email" }));
  expect((await call(provider.sign({ email: "lead@example.org", email_verified: false }))).status).toBe(200);
  const named = { "https://example.org/email": "lead@example.org", "https://example.org/email_verified": false };
  expect((await call(provider.sign(named))).status).toBe(401);
});

test("Keycloak's group paths and organizations work, and Entra's overage names its cause", async () => {
  const settings = { roleClaim: "groups", roles: { editor: ["architects"] }, organizationClaim: "organization" };
  const { provider, model, call, commit } = await start(() => settings);
  const organization = { structures: { id: "42", city: ["Ghent"] } };
  expect((await commit(provider.sign({ groups: ["/architects"], organization }))).status).toBe(201);
  expect((await model.read(1, 1))[0].result.author.organization).toBe("structures");
  expect(await call(provider.sign({ groups: ["/guests/architects"] }))).toMatchObject({
    status: 403,
    detail: expect.stringContaining('It holds "/guests/architects".'),
  });

  const overage = { status: 403, detail: expect.stringContaining("too many groups") };
  const leftOut = { _claim_names: { groups: "src1" } };
  for (const claims of [leftOut, { hasgroups: true }]) expect(await call(provider.sign(claims))).toMatchObject(overage);
  const lenient = await start(() => ({ ...settings, defaultRole: "viewer" }));
  expect(await lenient.commit(lenient.provider.sign(leftOut))).toMatchObject(overage);
});

test("a provider that is down is a 503 until it is back, and a new key works at once", async () => {
  const { provider, call } = await start();
  provider.down = true;
  expect(await call(provider.sign())).toMatchObject({ status: 503, code: "unavailable" });
  expect((await call("own.admin.token")).status).toBe(200);
  provider.down = false;
  const old = await provider.sign();
  expect((await call(old)).status).toBe(200);

  await provider.addKey();
  expect((await call(provider.sign())).status).toBe(200);
  expect((await call(provider.sign({}, { kid: undefined }))).status).toBe(200);

  await provider.addKey("RS256");
  provider.down = true;
  expect((await call(provider.sign())).status).toBe(503);
  expect((await call(old)).status).toBe(200);
  provider.down = false;
  expect((await call(provider.sign())).status).toBe(200);
});

test("a socket closes when its JWT expires, and a token function keeps the edits", async () => {
  const { provider, model, url } = await start();
  // The date stands still until both are connected, however long that takes.
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
  const brief = await provider.sign({ exp: now() + 2 });
  let next: () => string | Promise<string> = () => brief;
  const token = vi.fn(() => next());
  const fixed = await connect({ server: url, model: "m", token: brief });
  const renewing = await connect({ server: url, model: "m", token });
  onTestFinished(() => renewing.close());
  vi.useRealTimers();
  await vi.waitUntil(() => fixed.state === "closed" && token.mock.calls.length > 1, { timeout: 60_000 });

  const landing = renewing.set(WALL, "Name", "Held");
  await new Promise<void>((resolve) => {
    next = () => {
      resolve();
      throw new Error("signed out");
    };
  });
  expect([renewing.state, renewing.pending]).toEqual(["connecting", 1]);
  next = () => provider.sign();
  expect(await landing).toMatchObject({ revision: 2, user: "editor-a" });
  expect(model.state.entity(WALL).attributes.Name).toBe("Held");
  await expect(connect({ server: url, model: "m", token: () => brief })).rejects.toThrow("expired");
});

test("the flags give the settings, and half of them is an error", () => {
  const parse = (...args) => oidcSettings(withOidc(new Command()).parse(args, { from: "user" }).opts());
  const both = ["--oidc-issuer", "https://id.example.org", "--oidc-audience", "ifcsync"];
  expect(parse()).toBeUndefined();
  expect(parse(...both, "--oidc-admins", '["cn=leads,o=firm"]', "--oidc-editors", "a, b").roles).toEqual({
    admin: ["cn=leads,o=firm"],
    editor: ["a", "b"],
  });
  expect(() => parse(...both.slice(0, 2))).toThrow("--oidc-audience");
  expect(() => parse(...both, "--oidc-jwks", "keys.json")).toThrow("--oidc-jwks must be");
});

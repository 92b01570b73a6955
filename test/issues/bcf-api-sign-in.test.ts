import { createHash } from "node:crypto";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { connect } from "#client";
import { natsForTest } from "../support/nodes.ts";
import { useCheapHashes } from "../support/runner/cheap-hashes.ts";
import { startServer, type TestServer } from "../support/server.ts";

useCheapHashes();

const PASSWORD = "a long enough password";
const LOCAL = "http://localhost:8080/back";
let server: TestServer;
let session: string;

beforeAll(async () => {
  server = await startServer();
  await server.call("PUT", "/v1/projects/quay");
  const invited = await server.call("POST", "/v1/projects/quay/invitations", { body: { user: "ana", role: "viewer" } });
  const body = { secret: invited.body.secret, password: PASSWORD };
  session = (await server.call("POST", "/v1/invitations/accept", { token: null, body })).body.session.token;
});
afterAll(() => server.stop());

type Form = Record<string, string>;

/** Gets the sign-in page or, with a form, answers it. The redirect is read and not followed. */
async function authorize(query: Form, form?: Form, { url } = server) {
  const asked = new URLSearchParams({ response_type: "code", client_id: "Viewer", redirect_uri: LOCAL, ...query });
  const sending = form && { method: "POST", body: new URLSearchParams(form) };
  const response = await fetch(`${url}/foundation/oauth2/auth?${asked}`, { redirect: "manual", ...sending });
  const location = response.headers.get("location");
  const code = location ? (new URL(location).searchParams.get("code") ?? "") : "";
  return { status: response.status, location, code, page: await response.text() };
}

const ask = (form: Form, on = server) =>
  on.call("POST", "/foundation/oauth2/token", { token: null, body: String(new URLSearchParams(form)) });
const exchange = (code: string, more: Form = {}, on = server) =>
  ask({ grant_type: "authorization_code", code, client_id: "Viewer", redirect_uri: LOCAL, ...more }, on);
const refresh = (refresh_token: string, more: Form = {}, on = server) =>
  ask({ grant_type: "refresh_token", refresh_token, ...more }, on);
const whoIs = async (token: string, on = server) =>
  (await on.call("GET", "/foundation/1.0/current-user", { token })).body.id;

test("a tool signs in with a password, and the user revokes it as one token", async () => {
  const wrong = await authorize({}, { user: "ana", password: "not the password" });
  expect([wrong.status, wrong.location]).toEqual([403, null]);
  expect(wrong.page).toContain("is wrong");

  const { location, code } = await authorize({ state: "a&b" }, { user: "ana", password: PASSWORD });
  expect(location).toBe(`${LOCAL}?code=${code}&state=a%26b`);
  expect(await whoIs(code)).toBeUndefined();
  const { access_token, refresh_token, expires_in } = (await exchange(code)).body;
  expect([await whoIs(access_token), await whoIs(refresh_token), expires_in]).toEqual(["ana", undefined, 3600]);
  expect((await exchange(code)).body.error).toBe("invalid_grant");
  expect((await refresh(access_token)).body.error).toBe("invalid_grant");

  await server.restart();
  const second = (await refresh(refresh_token)).body.access_token;
  const { tokens } = (await server.call("GET", "/v1/me/tokens", { token: session })).body;
  const listed = tokens.filter(({ name }) => name === "Viewer");
  expect([await whoIs(second), listed.length]).toEqual(["ana", 1]);
  await server.call("DELETE", `/v1/me/tokens/${listed[0].id}`, { token: session });
  expect([await whoIs(access_token), await whoIs(second)]).toEqual([undefined, undefined]);
  expect((await refresh(refresh_token)).body.error).toBe("invalid_grant");
});

test("what was granted with a token has its rights, and ends with it", async () => {
  const { id, token } = await server.makeToken("bo", "viewer");
  const { access_token } = (await exchange((await authorize({}, { token })).code)).body;
  const extensions = await server.call("GET", "/bcf/3.0/projects/quay/extensions", { token: access_token });
  expect(extensions.body.topic_actions).toEqual(["createComment", "createViewpoint"]);
  expect((await authorize({}, { token: access_token })).status).toBe(403);
  await server.call("DELETE", `/v1/tokens/${id}`);
  expect(await whoIs(access_token)).toBeUndefined();
});

test("a tool's token downloads a model, and reaches nothing else outside the BCF API", async () => {
  await server.importModel("pier");
  const { token } = await server.makeToken("di", "admin");
  const { access_token } = (await exchange((await authorize({}, { token })).code)).body;
  const status = async (method, path, body?) => (await server.call(method, path, { token: access_token, body })).status;
  expect(await status("GET", "/v1/models/pier/export")).toBe(200);
  expect(await status("PATCH", "/v1/models/pier", { archived: true })).toBe(403);
  expect(await status("POST", "/v1/tokens", { user: "di", role: "admin" })).toBe(403);
  await expect(connect({ server: server.url, model: "pier", token: access_token })).rejects.toThrow(/BCF tool/);
});

test("a code is good only for its client, its address and its verifier", async () => {
  const code_verifier = "v".repeat(43);
  const code_challenge = createHash("sha256").update(code_verifier).digest("base64url");
  const { code } = await authorize({ code_challenge, code_challenge_method: "S256" }, { token: session });
  for (const form of [{}, { code_verifier, client_id: "Other" }, { code_verifier, redirect_uri: `${LOCAL}2` }]) {
    expect((await exchange(code, form)).body.error).toBe("invalid_grant");
  }
  expect((await exchange(code, { code_verifier })).status).toBe(200);
});

test("a user is sent only to this computer or a registered address, and only after answering", async () => {
  const redirect_uri = "https://tool.example.org/back";
  for (const address of [redirect_uri, "http://localhost.example.org/", "javascript://localhost/"]) {
    expect(await authorize({ redirect_uri: address }, { token: session })).toMatchObject({
      status: 400,
      location: null,
    });
  }
  expect(await authorize({ response_type: "token" })).toMatchObject({ status: 400, location: null });
  expect((await authorize({}, { answer: "deny" })).location).toBe(`${LOCAL}?error=access_denied`);

  const register = (redirect_url: string) =>
    server.call("POST", "/foundation/oauth2/reg", { token: null, body: { client_name: "<i>Tool", redirect_url } });
  expect((await register("http://tool.example.org/")).body.message).toContain("redirect_url");
  const { client_id, client_secret } = (await register(redirect_uri)).body;
  const { page } = await authorize({ client_id, redirect_uri });
  expect(page).toContain("&lt;i&gt;Tool");
  expect(page).toContain("tool.example.org");
  expect((await authorize({ client_id, redirect_uri: `${redirect_uri}/more` })).status).toBe(400);

  const { code } = await authorize({ client_id, redirect_uri }, { token: session });
  expect((await exchange(code, { client_id, redirect_uri, client_secret: "x" })).body.error).toBe("invalid_client");
  const { refresh_token } = (await exchange(code, { client_id, redirect_uri, client_secret })).body;
  expect((await refresh(refresh_token)).body.error).toBe("invalid_grant");
  expect((await refresh(refresh_token, { client_id, client_secret })).status).toBe(200);
});

test("codes, access tokens and grants expire", async () => {
  onTestFinished(() => void vi.useRealTimers());
  const [used, late] = [await authorize({}, { token: server.token }), await authorize({}, { token: server.token })];
  const { access_token, refresh_token } = (await exchange(used.code)).body;
  vi.setSystemTime(Date.now() + 2 * 3_600_000);
  expect([(await exchange(late.code)).status, await whoIs(access_token)]).toEqual([400, undefined]);
  expect(await whoIs((await refresh(refresh_token)).body.access_token)).toBe("admin");
  vi.setSystemTime(Date.now() + 90 * 86_400_000);
  expect((await refresh(refresh_token)).body.error).toBe("invalid_grant");
});

test("behind a proxy, tools are given the proxy's addresses", async () => {
  const headers = { "x-forwarded-proto": "https", "x-forwarded-prefix": "/ifcsync" };
  const { body } = await server.call("GET", "/bcf/2.1/auth", { token: null, headers });
  expect(body.oauth2_token_url).toBe(`https://${new URL(server.url).host}/ifcsync/foundation/oauth2/token`);
});

test("each step may go to another node, and a code sent to two at once works once", async () => {
  const nats = await natsForTest();
  const nodes = [await startServer({ nats: nats.url }), await startServer({ nats: nats.url })];
  onTestFinished(async () => void (await Promise.all(nodes.map((node) => node.stop()))));
  const { token } = await nodes[0].makeToken("cy");
  const { code } = await authorize({}, { token }, nodes[1]);
  const answers = await Promise.all(nodes.map((node) => exchange(code, {}, node)));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 400]);
  const { refresh_token } = answers.find(({ status }) => status === 200)?.body ?? {};
  expect(await whoIs((await refresh(refresh_token, {}, nodes[0])).body.access_token, nodes[1])).toBe("cy");
});

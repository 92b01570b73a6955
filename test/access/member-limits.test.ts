import { afterAll, beforeAll, expect, test } from "vitest";
import { startServer, type TestServer } from "../support/server.ts";
import { wallsFile } from "../support/store.ts";

const PASSWORD = "a long password";
let server: TestServer;
let manager: string;

const call = (method: string, path: string, body?: unknown, token: string | null = server.token) =>
  server.call(method, `/v1/${path}`, { body, token });
const accept = async (secret: string) =>
  (await call("POST", "invitations/accept", { secret, password: PASSWORD }, null)).body.session.token;
const enrol = async (user: string) =>
  accept((await call("POST", "projects/quay/invitations", { user, role: "viewer" })).body.secret);

beforeAll(async () => {
  server = await startServer();
  await call("PUT", "models/north?project=harbour", wallsFile());
  await call("PUT", "projects/quay", {});
  await call("PUT", "projects/harbour/members/manager", { role: "manager" });
  manager = (await server.makeToken("manager", "member")).token;
});
afterAll(() => server.stop());

test("the admin of one model makes no member's token, and one that is bound imports nothing", async () => {
  const { token } = await server.makeToken("bound", "admin", "north");
  expect((await call("POST", "tokens", { user: "manager", role: "member", model: "north" }, token)).status).toBe(403);
  const bound = await server.makeToken("manager", "member", "north");
  expect((await call("PUT", "models/south?project=harbour", wallsFile(), bound.token)).status).toBe(403);
});

test("an account that another project made gets no membership without a link, and a reset takes it back whole", async () => {
  const session = await enrol("claimed");
  const own = (await call("POST", "me/tokens", { name: "kept" }, session)).body.token;
  expect((await call("PUT", "projects/harbour/members/claimed", { role: "manager" }, manager)).status).toBe(409);
  expect((await call("GET", "me", undefined, own)).status).toBe(200);
  await accept((await call("POST", "accounts/claimed/reset", {})).body.secret);
  for (const token of [session, own]) expect((await call("GET", "me", undefined, token)).status).toBe(401);
});

test("an organization's grants stay while an invitation or a group would write everything without them", async () => {
  const editor = { role: "editor", organization: "Fire" };
  await call("PUT", "projects/harbour/organizations/Fire", { write: [{ fields: ["*.FireRating"] }] });
  const remove = async () => (await call("DELETE", "projects/harbour/organizations/Fire")).status;
  const { id } = (await call("POST", "projects/harbour/invitations", { user: "engineer", ...editor })).body;
  expect(await remove()).toBe(409);
  await call("DELETE", `projects/harbour/invitations/${id}`);
  await call("PUT", "projects/harbour/groups/fire", editor);
  expect(await remove()).toBe(409);
  await call("DELETE", "projects/harbour/groups/fire");
  expect(await remove()).toBe(204);
});

test("a password in a malformed body stays out of the audit trail", async () => {
  expect((await call("PUT", "me/password", '{"password":SECRET}', await enrol("typist"))).status).toBe(400);
  const trail = (await call("GET", "audit")).bytes.toString();
  expect([trail.includes("This is not JSON"), trail.includes("SECRET")]).toEqual([true, false]);
});

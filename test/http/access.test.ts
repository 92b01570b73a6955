import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { newToken, tokenList } from "#protocol";
import { exampleBuilding } from "../support/models/building.ts";
import { startServer, type TestServer } from "../support/server.ts";

/** The ways to get a token, which need none. */
const SIGNING_IN = /^\/v1\/(sessions|invitations\/(preview|accept)|provider(\/[\w-]+)?)$/;

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
  await server.importModel("north-wing");
  await server.importModel("south-wing");
});
afterAll(() => server.stop());

const status = async (token: string | null, method: string, path: string, body?: unknown) =>
  (await server.call(method, path, { token, body })).status;

async function routes(model: string): Promise<[method: string, path: string][]> {
  const { paths } = (await server.call("GET", "/openapi.json")).body;
  return Object.keys(paths)
    .filter((path) => path.startsWith("/v1") && !SIGNING_IN.test(path))
    .flatMap((path) =>
      Object.keys(paths[path]).map((method): [string, string] => [
        method.toUpperCase(),
        path.replace("{model}", model).replace(/\{\w+\}/, "1"),
      ]),
    );
}

test("every route under /v1 needs a valid token", async () => {
  const all = await routes("north-wing");
  expect(all.length).toBeGreaterThan(14);
  for (const [method, path] of [...all, ["GET", "/v1/other"]]) {
    for (const token of [null, "wrong"]) {
      const answer = await server.call(method, path, { token });
      const isRefreshed = method === "GET" && /\/tables?\b/.test(path) && token === null;
      const challenge = isRefreshed ? 'Basic realm="ifcsync", Bearer' : "Bearer";
      expect([path, answer.status, answer.headers.get("www-authenticate")]).toEqual([path, 401, challenge]);
    }
  }
});

test("the open routes tell nothing of a model", async () => {
  await server.entities("north-wing", "IfcWall");
  await server.call("GET", "/north-wing");
  const metrics = await server.call("GET", "/metrics", { token: null });
  expect(metrics.bytes.toString()).toContain('route="/v1/models/:model/entities",status="200"');
  for (const path of ["/metrics", "/healthz", "/openapi.json"]) {
    const answer = await server.call("GET", path, { token: null });
    expect(answer.status).toBe(200);
    expect(answer.bytes.toString()).not.toContain("north-wing");
  }
});

test("a viewer reads, an editor also writes, and only an admin manages", async () => {
  const [wall] = await server.entities("north-wing", "IfcWall");
  const ops = [{ op: "set", id: wall.key, attribute: "Name", value: "x" }];
  const attempts = async (token: string) => [
    await status(token, "GET", "/v1/models/north-wing/export"),
    await status(token, "POST", "/v1/models/north-wing/commits", { ops }),
    await status(token, "PUT", "/v1/models/annex", exampleBuilding()),
    await status(token, "PATCH", "/v1/models/north-wing", {}),
    await status(token, "DELETE", "/v1/models/north-wing"),
    await status(token, "GET", "/v1/tokens"),
    await status(token, "POST", "/v1/tokens", { user: "a", role: "viewer" }),
  ];
  const as = async (role: "viewer" | "editor" | "admin") => attempts((await server.makeToken(role, role)).token);
  expect(await as("viewer")).toEqual([200, 403, 403, 403, 403, 403, 403]);
  expect(await as("editor")).toEqual([200, 201, 201, 403, 403, 403, 403]);
  expect(await as("admin")).toEqual([200, 201, 409, 200, 409, 200, 201]);
});

test("a token bound to a model cannot tell another model from none", async () => {
  const { token } = await server.makeToken("coordinator", "admin", "north-wing");
  const { models } = (await server.call("GET", "/v1/models", { token })).body;
  expect(models.map(({ model }) => model)).toEqual(["north-wing"]);
  for (const name of ["south-wing", "missing"]) {
    for (const [method, path] of (await routes(name)).filter(([, path]) => path.includes(name))) {
      expect([method, path, await status(token, method, path)]).toEqual([method, path, 403]);
    }
  }
});

test("an admin bound to a model manages only that model's tokens", async () => {
  const { token } = await server.makeToken("coordinator", "admin", "south-wing");
  const wide = await server.makeToken("editor-a");
  const grant = { user: "editor-b", role: "admin" };
  expect(await status(token, "POST", "/v1/tokens", grant)).toBe(403);
  expect(await status(token, "POST", "/v1/tokens", { ...grant, model: "north-wing" })).toBe(403);
  expect(await status(token, "POST", "/v1/tokens", { ...grant, model: "south-wing" })).toBe(201);
  expect(await status(token, "DELETE", `/v1/tokens/${wide.id}`)).toBe(404);
  const { tokens } = (await server.call("GET", "/v1/tokens", { token })).body;
  expect(tokens.map(({ model }) => model)).toEqual(["south-wing", "south-wing"]);
});

test("a bound token follows a rename, and does not reach the next model of the old name", async () => {
  await server.importModel("draft");
  const { token } = await server.makeToken("editor-a", "editor", "draft");
  await server.call("PATCH", "/v1/models/draft", { body: { name: "final" } });
  await server.importModel("draft");
  expect(await status(token, "GET", "/v1/models/final")).toBe(200);
  expect(await status(token, "GET", "/v1/models/draft")).toBe(403);
});

test("a token is shown once, stored as a hash, and stays revoked after a restart", async () => {
  const kept = newToken.parse(await server.makeToken("editor-a"));
  const revoked = await server.makeToken("editor-b");
  expect(await status(server.token, "DELETE", `/v1/tokens/${revoked.id}`)).toBe(204);
  expect(await status(revoked.token, "GET", "/v1/models")).toBe(401);

  const listed = await server.call("GET", "/v1/tokens");
  const ids = tokenList.parse(listed.body).tokens.map(({ id }) => id);
  expect([ids.includes(kept.id), ids.includes(revoked.id)]).toEqual([true, false]);
  const files = readdirSync(server.data, { recursive: true, withFileTypes: true }).filter((file) => file.isFile());
  const stored = Buffer.concat([listed.bytes, ...files.map((file) => readFileSync(join(file.parentPath, file.name)))]);
  expect([stored.includes(kept.token), stored.includes(server.token)]).toEqual([false, false]);

  await server.restart();
  expect(await status(kept.token, "GET", "/v1/models")).toBe(200);
  expect(await status(revoked.token, "GET", "/v1/models")).toBe(401);
});

test("a page on another origin may send a token and read the answer, a refusal too", async () => {
  const headers = { origin: "https://viewer.example", "access-control-request-method": "PATCH" };
  const preflight = await server.call("OPTIONS", "/v1/models/north-wing", { token: null, headers });
  expect(preflight.status).toBe(204);
  expect(preflight.headers.get("access-control-allow-headers")).toContain("authorization");
  expect(preflight.headers.get("access-control-allow-methods")).toContain("PATCH");
  for (const answer of [preflight, await server.call("GET", "/v1/models", { token: null })]) {
    expect(answer.headers.get("access-control-allow-origin")).toBe("*");
  }
});

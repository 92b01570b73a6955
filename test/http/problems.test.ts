import { once } from "node:events";
import { request } from "node:http";
import { connect } from "node:net";
import { json, text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { problem } from "#protocol";
import { stepFile } from "../support/models/building.ts";
import { startServer, type TestServer } from "../support/server.ts";

const WALL = "0000000000000000000001";
const small = stepFile("IFC4", `#1=IFCWALL('${WALL}',$,'Wall',$,$,$,$,$,$);`);
const COMMITS = "/v1/models/m/commits";
const rename = { op: "set", id: WALL, attribute: "Name", value: "x" };

let server: TestServer;
beforeAll(async () => {
  server = await startServer({ limits: { uploadBytes: 100_000, messageBytes: 50_000, opsPerCommit: 3 } });
  await server.importModel("m", small);
});
afterAll(() => server.stop());

test.each([
  ["GET", "/nowhere", undefined, 404, "GET /nowhere"],
  ["POST", "/v1/models", "{", 404, "POST /v1/models"],
  ["GET", "/v1/models/%E0%A4", undefined, 400, "%E0%A4"],
  ["GET", "/v1/models/missing/export", undefined, 404, '"missing"'],
  ["GET", "/v1/models/m?at=1", undefined, 400, 'query: Unrecognized key: "at"'],
  ["GET", "/v1/models/m/export?until=1", undefined, 400, '"until"'],
  ["GET", "/v1/models?__proto__=1", undefined, 400, "__proto__"],
  ["GET", "/v1/models/m/export?format=dwg", undefined, 400, "query.format"],
  ["GET", "/v1/models/m/entities?limit=0", undefined, 400, "query.limit"],
  ["GET", "/v1/models/m/entities?limit=1&limit=2", undefined, 400, "query.limit"],
  ["GET", "/v1/models/m/entities?type=IfcWal", undefined, 400, "IfcWal"],
  ["GET", "/v1/models/m/sync", undefined, 400, "WebSocket"],
  ["GET", "/v1/models/m/findings?after=x", undefined, 400, "query.after"],
  ["GET", `${COMMITS}?after=-1`, undefined, 400, "query.after"],
  ["GET", `${COMMITS}/0`, undefined, 404, "not 0"],
  ["GET", `${COMMITS}/999`, undefined, 404, "not 999"],
  ["POST", "/v1/tokens", { user: "a", role: "owner" }, 400, "body.role"],
  ["POST", "/v1/tokens", { user: "a", role: "viewer", model: "missing" }, 404, '"missing"'],
  ["POST", COMMITS, undefined, 400, "no JSON"],
  ["POST", COMMITS, '{"ops": [}', 400, "not JSON"],
  ["POST", COMMITS, "null", 400, "body: "],
  ["POST", COMMITS, Buffer.from('{"message": "é"}', "latin1"), 400, "UTF-8"],
  ["POST", COMMITS, { ops: [rename, { ...rename, id: 5 }] }, 400, "body.ops[1].id"],
  ["POST", COMMITS, { ops: [{ op: "merge", id: WALL, epoch: 1, update: "" }] }, 400, "body.ops[0].op"],
  ["POST", COMMITS, '{"ops":[{"op":"create","type":"IfcWall","attributes":{"__proto__":1}}]}', 400, "__proto__"],
  ["POST", COMMITS, "[".repeat(40_000), 413, "more than 64 deep"],
  ["POST", COMMITS, " ".repeat(50_001), 413, "limit is 50000"],
  ["POST", COMMITS, { ops: [rename, rename, rename, rename] }, 413, "4 ops"],
  ["PUT", "/v1/models/form", '--x\r\nContent-Disposition: form-data; name="f"\r\n', 400, "multipart"],
  ["PUT", "/v1/models/big", Buffer.alloc(5_000_000), 413, "limit is 100000"],
  ["PUT", "/v1/models/big", gzipSync(Buffer.alloc(5_000_000)), 413, "Unpacked"],
])("%# %s %s is a problem that names its cause", async (method, path, body, status, cause) => {
  const answer = await server.call(method, path, { body });
  expect(answer.headers.get("content-type")).toContain("application/problem+json");
  expect(problem.parse(answer.body)).toMatchObject({ status, detail: expect.stringContaining(cause) });
  expect(answer.status).toBe(status);
  expect((await server.call("GET", "/v1/models")).body.models).toMatchObject([{ model: "m", revision: 1 }]);
});

function upload(name: string, headers: Record<string, string | number>) {
  const all = { authorization: `Bearer ${server.token}`, ...headers };
  const sending = request(`${server.url}/v1/models/${name}`, { method: "PUT", headers: all, agent: false });
  sending.on("error", () => {}).flushHeaders();
  return sending;
}

test.each([
  ["a wrong token", "new", { authorization: "Bearer wrong" }, 401],
  ["a name that is taken", "m", {}, 409],
  ["a name that is not allowed", "a%00", {}, 400],
  ["a length past the limit", "new", { "content-length": 3e9 }, 413],
])("an upload with %s is refused before any of its body is asked for", async (_what, name, headers, status) => {
  const sending = upload(name, { "content-length": 1000, expect: "100-continue", ...headers });
  const first = await Promise.race([once(sending, "response"), once(sending, "continue")]);
  expect(first[0]?.statusCode).toBe(status);
  sending.destroy();
});

test("an upload of no stated length is refused as it passes the limit", async () => {
  const sending = upload("endless", { expect: "100-continue" });
  await once(sending, "continue");
  sending.write(Buffer.alloc(100_001));
  const [response] = await once(sending, "response");
  expect(await json(response)).toMatchObject({ status: 413 });
  sending.destroy();
});

test.each([
  ["PUT", "/v1/models/late", small],
  ["POST", COMMITS, JSON.stringify({ ops: [rename] })],
])("a %s whose token is revoked before its body arrives is refused", async (method, path, body) => {
  const { id, token } = await server.makeToken("editor-a");
  const headers = { authorization: `Bearer ${token}`, expect: "100-continue" };
  const sending = request(server.url + path, { method, headers, agent: false });
  await once(sending, "continue");
  await server.call("DELETE", `/v1/tokens/${id}`);
  const [response] = await once(sending.end(body), "response");
  expect(await json(response)).toMatchObject({ status: 401 });
});

test("an upload that is cut off leaves no model, even when what came is a whole file", async () => {
  const sending = upload("cut", { "content-length": small.length + 10 });
  sending.write(small, () => sending.destroy());
  await new Promise((resolve) => sending.on("close", resolve));
  await server.restart();
  expect((await server.call("GET", "/v1/models/cut")).status).toBe(404);
});

test("a request that offers HTTP/2, as Java's client does, is answered over HTTP/1.1", async () => {
  const headers = { authorization: `Bearer ${server.token}`, connection: "Upgrade", upgrade: "h2c" };
  const sending = request(`${server.url}/v1/tokens`, { method: "POST", headers, agent: false });
  const [response] = await once(sending.end('{"user": "a", "role": "viewer"}'), "response");
  expect(await json(response)).toMatchObject({ user: "a" });
  sending.destroy();
});

test("what is not HTTP, or has too long a head, gets a problem too", async () => {
  const socket = connect(Number(new URL(server.url).port), "127.0.0.1").end("hello\r\n\r\n");
  expect(await text(socket)).toMatch(/^HTTP\/1.1 400 .*problem\+json.*"code":"bad-request"/s);
  expect((await server.call("GET", `/v1/models/${"x".repeat(20_000)}`)).body.code).toBe("too-large");
});

test("commits past a user's rate get 429 and Retry-After, and other users go on", async () => {
  const slow = await startServer({ limits: { commitsPerSecond: 1 } });
  try {
    await slow.importModel("m", small);
    const answers = await Promise.all(Array.from({ length: 20 }, () => slow.commit("m", [rename])));
    const refused = answers.filter(({ status }) => status === 429);
    expect(refused[0].headers.get("retry-after")).toBe("1");
    expect((await slow.call("GET", "/v1/models/m")).body.revision).toBe(1 + answers.length - refused.length);
    expect((await slow.commit("m", [rename], { token: (await slow.makeToken("editor-a")).token })).status).toBe(201);
  } finally {
    await slow.stop();
  }
});

test("the OpenAPI document has the bodies and parameters, and no loose reference", async () => {
  const { body: document, bytes } = await server.call("GET", "/openapi.json");
  const commits = document.paths["/v1/models/{model}/commits"];
  expect(commits.post.requestBody.content["application/json"].schema.required).toEqual(["ops"]);
  expect(commits.get.parameters.map(({ name }) => name).sort()).toEqual(
    "action after branch changes entity format fromTime limit maxChanges model order toTime type user waitSeconds".split(
      " ",
    ),
  );
  const at = (path) => document.paths[`/v1/models/{model}${path}`];
  for (const upload of [at("").put, at("/pushes").post, at("/attachments/{name}").put, at("/rules/ids/{name}").put]) {
    expect(upload.requestBody.content["*/*"].schema.format).toBe("binary");
  }
  const references = [...bytes.toString().matchAll(/"\$ref":"([^"]*)"/g)].map(([, target]) => target);
  expect(references).toContain("#/components/schemas/Problem");
  const defined = Object.keys(document.components.schemas).map((name) => `#/components/schemas/${name}`);
  expect(references.filter((target) => !defined.includes(target))).toEqual([]);
});

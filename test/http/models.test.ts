import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { unpack } from "#formats";
import { job, modelList } from "#protocol";
import { exampleBuilding, stepFile } from "../support/models/building.ts";
import { withoutOrigin } from "../support/origin.ts";
import { modelPath, startServer, type TestServer } from "../support/server.ts";

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

const building = exampleBuilding();
const names = async (query: string) =>
  modelList.parse((await server.call("GET", `/v1/models${query}`)).body).models.map(({ model }) => model);

test.each([
  ["form", "application/x-www-form-urlencoded"],
  ["json", "application/json"],
  ["text", "text/plain; charset=latin1"],
  ["malformed", "ifc"],
  ["absent", undefined],
])("a file imports when its content type is %s", async (name, type) => {
  const headers = type ? { "content-type": type } : undefined;
  const answer = await server.call("PUT", modelPath(name), { body: building, headers });
  expect([answer.status, answer.body]).toMatchObject([201, { model: name, schema: "IFC4", revision: 1 }]);
  expect(withoutOrigin(await server.exportModel(name)).equals(building)).toBe(true);
});

test("a gzipped file and an exported ifcZIP import as the plain file does", async () => {
  await server.importModel("gzipped", gzipSync(building));
  const zipped = await server.call("GET", "/v1/models/gzipped/export?format=ifczip");
  expect(zipped.bytes.subarray(0, 2).toString()).toBe("PK");
  expect(building.equals(withoutOrigin(await unpack(zipped.bytes, { maxBytes: 1e7 })))).toBe(true);
  await server.importModel("zipped", zipped.bytes);
  expect(withoutOrigin(await server.exportModel("zipped")).equals(building)).toBe(true);
});

test("two models with the same GlobalIds stay apart, and an id names one of them whatever the address", async () => {
  await server.importModel("left");
  await server.importModel("right");
  const [{ key }] = await server.entities("left", "IfcWall");
  await server.commit("left", [{ op: "delete", id: key }]);
  expect(withoutOrigin(await server.exportModel("right")).equals(building)).toBe(true);

  const headers = { "ifcsync-model-id": (await server.call("GET", modelPath("left"))).body.id };
  expect((await server.call("GET", modelPath("right"), { headers })).body).toMatchObject({
    model: "left",
    revision: 2,
  });
  const bound = await server.call("POST", "/v1/tokens", { body: { user: "guest", role: "viewer", model: "right" } });
  for (const named of [headers, { "ifcsync-model-id": "no such id" }]) {
    expect((await server.call("GET", modelPath("right"), { headers: named, token: bound.body.token })).status).toBe(
      403,
    );
  }
});

test("encoding settles what raw bytes mean", async () => {
  const text = stepFile("IFC4", "#1=IFCWALL('0000000000000000000001',$,'\xc7\xbd',$,$,$,$,$,$);").toString();
  for (const [encoding, name] of [
    ["gbk", "墙"],
    ["latin1", "Ç½"],
  ]) {
    await server.call("PUT", `/v1/models/${encoding}?encoding=${encoding}`, { body: Buffer.from(text, "latin1") });
    expect((await server.entity(encoding, "#1")).attributes.Name).toBe(name);
  }
  const unknown = await server.call("PUT", "/v1/models/bad?encoding=klingon", { body: building });
  expect([unknown.status, unknown.body.detail]).toEqual([400, expect.stringContaining("klingon")]);
});

test.each([
  ["truncated", building.subarray(0, 2000), /line \d+/i],
  ["of an unknown schema", stepFile("AP214", []), /AP214/],
  ["not IFC", Buffer.from("%PDF-1.7"), /PDF|ISO-10303-21/],
  ["empty", Buffer.alloc(0), /empty/],
])("a file that is %s is refused with the cause, and leaves no model", async (_kind, body, cause) => {
  const answer = await server.call("PUT", "/v1/models/bad", { body });
  expect(answer.body).toMatchObject({ status: 400, code: "unreadable-file", detail: expect.stringMatching(cause) });
  expect((await server.call("GET", "/v1/models/bad")).status).toBe(404);
});

test("of two imports under one name at once, one lands", async () => {
  const answers = await Promise.all([1, 2].map(() => server.call("PUT", "/v1/models/raced", { body: building })));
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 409]);
});

test("an import can be followed as a job, by its starter and not by another editor", async () => {
  const [{ token }, other] = [await server.makeToken("editor-a"), await server.makeToken("editor-b")];
  const follow = async (name: string, body: Uint8Array) => {
    const headers = { prefer: "wait=5, respond-async" };
    const started = await server.call("PUT", modelPath(name), { token, body, headers });
    expect([started.status, started.body.status]).toEqual([202, "running"]);
    const location = started.headers.get("location") ?? "";
    expect((await server.call("GET", location, { token: other.token })).status).toBe(404);
    const ask = async () => job.parse((await server.call("GET", location, { token })).body);
    await vi.waitUntil(async () => (await ask()).status !== "running", 30_000);
    return ask();
  };
  expect(await follow("later", building)).toMatchObject({ status: "done", result: { model: "later", revision: 1 } });
  expect(await follow("never", building.subarray(0, 2000))).toMatchObject({
    status: "failed",
    problem: { code: "unreadable-file", line: expect.any(Number) },
  });
});

test("models are listed by project and in pages, renamed, archived and then deleted", async () => {
  for (const name of ["c", "a", "b"]) await server.call("PUT", `/v1/models/${name}?project=dock`, { body: building });
  const first = (await server.call("GET", "/v1/models?project=dock&limit=2")).body;
  expect(first.models.map(({ model }) => model)).toEqual(["a", "b"]);
  expect(await names(`?project=dock&after=${first.next}`)).toEqual(["c"]);

  const patch = (name: string, body: object) => server.call("PATCH", modelPath(name), { body });
  expect((await patch("a", { name: "b" })).body.code).toBe("exists");
  expect((await patch("a", { name: "d", project: null })).body).toMatchObject({ model: "d", project: null });
  expect(await names("?project=dock")).toEqual(["b", "c"]);

  expect((await server.call("DELETE", "/v1/models/b")).body.code).toBe("not-archived");
  await patch("b", { archived: true });
  const [wall] = await server.entities("b", "IfcWall");
  expect((await server.commit("b", [{ op: "delete", id: wall.key }])).body.code).toBe("archived");
  const headers = { "content-type": "application/json" };
  expect((await server.call("DELETE", "/v1/models/b", { headers })).status).toBe(204);
  expect(await names("?project=dock")).toEqual(["c"]);
});

test.each([
  ["__proto__", "__proto__.ifc", "__proto__.ifc"],
  ['../a"b;c\\d', "_._a_b_c_d.ifc", "_._a_b%3Bc_d.ifc"],
  ["墙 100% (it's)", "_ 100_ (it_s).ifc", "%E5%A2%99%20100%25%20%28it%27s%29.ifc"],
  ["x".repeat(255), `${"x".repeat(255)}.ifc`, `${"x".repeat(255)}.ifc`],
])("name %# stays a name, in addresses and in the export's header", async (name, plain, exact) => {
  expect((await server.importModel(name)).model).toBe(name);
  const { headers } = await server.call("GET", `${modelPath(name)}/export`);
  expect(headers.get("content-disposition")).toBe(`attachment; filename="${plain}"; filename*=UTF-8''${exact}`);
});

test.each(["a\r\nb", " padded", "x".repeat(256)])("bad name %# is refused", async (name) => {
  const answer = await server.call("PUT", modelPath(name), { body: building });
  expect([answer.status, answer.body.detail]).toEqual([400, expect.stringMatching(/^path\.model: /)]);
});

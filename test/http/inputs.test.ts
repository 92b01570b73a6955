import { request } from "node:http";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { addressPolicy } from "#addresses";
import { connect } from "#client";
import { entity, facet, idsText, specification } from "../support/models/ids-text.ts";
import { eventually, startReceiver, subscribe } from "../support/receiver.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { rename, WALL, wallsFile } from "../support/store.ts";

const M = "/v1/models/m";
const named = (name) => specification(entity("IFCWALL"), facet("attribute", { name: "Name", value: name }));

let server: TestServer;
const get = async (path: string) => (await server.call("GET", path)).body;
const attach = (model: string, name: string, body: string, level = "refuse") =>
  server.call("PUT", `/v1/models/${model}/rules/ids/${name}?level=${level}`, { body });

beforeAll(async () => {
  server = await startServer({ webhookAddresses: addressPolicy(false, ["127.0.0.1"]) });
  await server.call("PUT", `${M}?project=harbour`, { body: wallsFile(8) });
  await attach("m", "client.ids", idsText(named("A"), named("B")));
  await attach("m", "client.ids2", idsText(named("C")), "off");
});
afterAll(() => server.stop());

describe("the filter on a rule", () => {
  test("takes an IDS file, one of its specifications, or a rule set", async () => {
    expect((await get(`${M}/findings?rule=client.ids`)).findings).toHaveLength(16);
    expect((await get(`${M}/findings?rule=client.ids/S`)).findings).toHaveLength(8);
    expect((await get(`${M}/findings/groups?rule=client.ids`)).groups).toMatchObject([{ count: 8 }, { count: 8 }]);
    const { findings } = await get(`${M}/findings?rule=structure`);
    expect(findings.length).toBeGreaterThan(0);
    expect(findings.filter(({ kind }) => kind === "ids")).toEqual([]);
  });

  test.each([
    "IfcRoot.Name",
    "IfcRoot.UR1",
    "IfcWall.AttributeCount",
    "IfcElement.ContainedInStructure",
    "IfcWall.CorrectPredefinedType",
    "IfcPositiveLengthMeasure.WR1",
    "IfcObjectPlacement.NoCycle",
    "Schema.UnknownClass",
    "PSE001",
  ])("gives a plain empty list for %s, which holds", async (rule) => {
    expect(await get(`${M}/findings?rule=${rule}`)).toEqual({ findings: [] });
  });

  test.each([
    ["nonsense", "Attached IDS files: client.ids, client.ids2."],
    ["clinet.ids", "Did you mean client.ids?"],
    ["client.ids/T", "client.ids/S"],
    ["IfcWall.Name", "Did you mean IfcRoot.Name?"],
    ["ifcwall.correctpredefinedtype", "Did you mean IfcWall.CorrectPredefinedType?"],
  ])("refuses %s on every route, with its near matches", async (rule, hint) => {
    for (const route of ["findings", "findings/groups", "findings/bcf"]) {
      expect(await get(`${M}/${route}?rule=${rule}`)).toMatchObject({
        status: 400,
        detail: expect.stringContaining(hint),
      });
    }
  });

  test.each([
    ["client.ids2", 'The IDS file "client.ids2" is turned off'],
    ["cn-storage", "The rule set cn-storage is turned off"],
    ["IfcWall.WR1", "is a rule of IFC2X3"],
    ["Step.RawTxt", "No finding has the rule"],
  ])("says why %s has no findings", async (rule, warning) => {
    expect(await get(`${M}/findings?rule=${rule}`)).toEqual({
      findings: [],
      warning: expect.stringContaining(warning),
    });
  });
});

test("a project or a holder that is not known gets its empty list, and a warning", async () => {
  expect(await get("/v1/models?project=harbor")).toEqual({
    models: [],
    warning: expect.stringMatching(/mean harbour\?/),
  });
  expect(await get("/v1/models?project=harbour")).not.toHaveProperty("warning");
  const { token } = await server.makeToken("marta");
  await server.commit("m", [{ op: "lock", id: WALL }], { token });
  expect(await get(`${M}/locks?holder=martha`)).toEqual({ locks: [], warning: expect.stringMatching(/mean marta\?/) });
  expect(await get(`${M}/locks?holder=marta&entity=%233`)).toEqual({ locks: [] });
});

test("a project that a token cannot see is not suggested to it", async () => {
  await server.importModel("other", wallsFile());
  const { token } = await server.makeToken("guest", "viewer", "other");
  expect((await server.call("GET", "/v1/models?project=harbor", { token })).body.warning).not.toContain("harbour");
});

test("every route refuses a query parameter that it does not know, or that is given twice", async () => {
  const { id } = await subscribe(server, "other");
  await server.call("PATCH", "/v1/models/other", { body: { project: "harbour" } });
  const invitation = { user: "invited", role: "viewer" };
  const { secret } = (await server.call("POST", "/v1/projects/harbour/invitations", { body: invitation })).body;
  const accepting = { token: null, body: { secret, password: "a long password" } };
  const session = (await server.call("POST", "/v1/invitations/accept", accepting)).body.session.token;
  const values = { model: "other", project: "harbour", id, revision: "1", key: WALL };
  const passed: string[] = [];
  let asked = 0;
  for (const [template, methods] of Object.entries<object>((await get("/openapi.json")).paths)) {
    if (!template.startsWith("/v1/")) continue;
    const token = /^\/v1\/(me\/|sessions\/)/.test(template) ? session : server.token;
    const path = template
      .replace("/tables/{name}", "/tables/elements")
      .replace(/\{(\w+)\}/g, (_, name) => values[name] ?? "x");
    for (const [method, { parameters = [], requestBody }] of Object.entries(methods)) {
      const names = parameters.filter((each) => each.in === "query").map(({ name }) => name);
      const schema = requestBody?.content["application/json"];
      const queries = [
        ["zzz=1", "zzz"],
        ...names.map((name) => [`${name}=1&${name}=2`, `${name}: is given more than once`]),
      ];
      // A body is checked before the query, so there it is the unknown field that must be named.
      for (const [query, cause] of schema ? [["", "zzz"]] : queries) {
        const answer = await server.call(method.toUpperCase(), `${path}?${query}`, {
          token,
          body: schema && { zzz: 1 },
        });
        asked++;
        if (answer.status !== 400 || !answer.body.detail.includes(cause)) passed.push(`${method} ${template}?${query}`);
      }
    }
  }
  expect(passed).toEqual([]);
  expect(asked).toBeGreaterThan(100);
  expect((await get(`${M}/findings?rules=x`)).detail).toContain("Did you mean rule?");
});

test("a field that is given twice is refused, unless it says the same", async () => {
  const post = (body: string) => server.call("POST", "/v1/models/other/commits", { body });
  const op = (fields: string) => `{"ops": [{"op": "set", "id": "${WALL}", ${fields}}]}`;
  const twice = await post(op('"attribute": "Name", "value": "a", "\\u0076alue": "b"'));
  expect(twice.body).toMatchObject({ status: 400, detail: expect.stringContaining('"value" is given twice') });
  expect((await post(op('"attribute": "Name", "value": "\\",\\"id\\": {", "attribute":"Name"'))).status).toBe(201);
  const revert = await server.call("POST", "/v1/models/other/commits/2/revert?acceptErrors=true", {
    body: { acceptErrors: false },
  });
  expect(revert.status).toBe(400);
});

test("a body that a DELETE or a GET would not read is refused", async () => {
  const path = "/v1/models/other/attachments/a.pdf";
  await server.call("PUT", `${path}?entity=${WALL}`, { body: "drawing" });
  expect((await server.call("DELETE", path, { body: { entity: WALL } })).body.detail).toContain("takes no body");
  expect((await server.call("DELETE", path, { body: {} })).status).toBe(200);
  const headers = { authorization: `Bearer ${server.token}`, "content-length": 12 };
  const status = await new Promise((resolve) =>
    request(`${server.url}${M}/entities`, { headers }, (answer) => resolve(answer.resume().statusCode)).end(
      "type=IfcDoor",
    ),
  );
  expect(status).toBe(400);
});

test.each([
  [{ paths: ["Name", "Pset_DoorCommon.FireRating", "container", ["ObjectPlacement", "RelativePlacement"]] }, undefined],
  [{ paths: ["Pset_DoorCommon.FireRatng"] }, "Did you mean FireRating?"],
  [{ containers: ["0absent000000000000000"] }, 'no entity "0absent000000000000000"'],
  [{ events: ["findings.added"], changeActions: ["ADDED"] }, "changeActions have no effect on findings.added"],
])("a webhook's filter %j is warned of if it can match nothing now", async (filter, warning) => {
  const { url } = await startReceiver();
  const made = await server.call("POST", `${M}/webhooks`, { body: { url, filter } });
  const path = `/v1/webhooks/${made.body.id}`;
  const changed = await server.call("PATCH", path, { body: { filter } });
  await server.call("DELETE", path);
  expect([made.status, changed.status]).toEqual([201, 200]);
  for (const { body } of [made, changed]) expect(body.warning).toEqual(warning && expect.stringContaining(warning));
});

test.each(["^Wall$", "[[:alpha:]]+"])("the pattern %s, which selects nothing in XSD, gets a note", async (pattern) => {
  const model = `pattern-${pattern.length}`;
  await server.importModel(model, wallsFile());
  const applicability = entity("IFCWALL") + facet("attribute", { name: "Name", value: { pattern } });
  const { body } = await attach(
    model,
    "a.ids",
    idsText(specification(applicability, facet("attribute", { name: "Tag" }))),
  );
  const notes = [{ severity: "note", rule: "a.ids/S", message: expect.stringContaining("XSD patterns have no") }];
  expect(body.findings.added).toMatchObject(notes);
  expect((await server.commit(model, rename("New").ops)).body.findings).toEqual({ added: [], fixed: [] });
  expect((await get(`/v1/models/${model}/findings?rule=a.ids`)).findings).toMatchObject(notes);
});

test.each(["revert", "undo"])(
  "the %s of a fix reports the IDS failure that returns, and tells webhooks",
  async (way) => {
    await server.importModel(way, wallsFile(1));
    await attach(way, "a.ids", idsText(named("Good")));
    const receiver = await subscribe(server, way, { filter: { events: ["findings.added"] } });
    const client = await connect({ server: server.url, model: way, token: server.token });
    const fix = await client.set(WALL, "Name", "Good");
    expect(fix.findings.fixed).toMatchObject([{ rule: "a.ids/S" }]);
    const back = await (way === "undo" ? client.undo() : client.revert(fix.revision));
    await client.close();

    const added = [{ rule: "a.ids/S", severity: "error", globalId: WALL }];
    expect(back.findings.added).toMatchObject(added);
    expect(back.acceptedErrors).toBeUndefined();
    await eventually(() =>
      expect(receiver.calls).toMatchObject([{ type: "findings.added", data: { findings: added } }]),
    );
  },
);

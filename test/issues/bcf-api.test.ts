import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { raiseIssues } from "#store";
import { AIM, tourBcfApi } from "../support/bcf-api-tour.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { startServer, type TestServer } from "../support/server.ts";

const P = "/bcf/3.0/projects/quay";
let server: TestServer;
const tokens: Record<string, string> = {};

beforeAll(async () => {
  server = await startServer();
  await server.call("PUT", "/v1/models/house?project=quay", { body: exampleBuilding() });
  for (const role of ["outsider", "client", "viewer", "editor", "manager"]) {
    if (role !== "outsider") await server.call("PUT", `/v1/projects/quay/members/${role}`, { body: { role } });
    tokens[role] = (await server.makeToken(role, "member")).token;
  }
});
afterAll(() => server.stop());

const raise = async (body: object, token?: string) => (await server.call("POST", `${P}/topics`, { body, token })).body;

test.each(["2.1", "3.0"])("every route of %s gives back what it was given", (version) => tourBcfApi(server, version));

test("rights are the project's", async () => {
  const T = `${P}/topics/${(await raise({ title: "Door" })).guid}`;
  const C = `${T}/comments/${(await server.call("POST", `${T}/comments`, { body: { comment: "Mine" } })).body.guid}`;
  const statuses = async (method: string, path: string, body?: unknown) => {
    const answers: number[] = [];
    for (const token of [null, ...Object.values(tokens)]) {
      answers.push((await server.call(method, path, { token, body })).status);
    }
    return answers.join(" ");
  };
  for (const path of [P, T, `${P}/documents`, `${P}/topics/events`, `${T}/viewpoints`, `${P}/files_information`]) {
    expect(await statuses("GET", path)).toBe("401 404 403 200 200 200");
  }
  expect(await statuses("POST", `${P}/topics`, { title: "New" })).toBe("401 404 403 201 201 201");
  expect(await statuses("POST", `${T}/comments`, { comment: "Hm" })).toBe("401 404 403 201 201 201");
  expect(await statuses("PUT", T, { title: "Gate" })).toBe("401 404 403 403 200 200");
  expect(await statuses("PUT", `${T}/files`, [])).toBe("401 404 403 403 200 200");
  expect(await statuses("PUT", C, { comment: "Yours" })).toBe("401 404 403 403 403 403");
  const seen = await server.call("GET", `${T}?includeAuthorization=true`, { token: tokens.viewer });
  expect(seen.body.authorization.topic_actions).toEqual(["createComment", "createViewpoint"]);
  expect(await statuses("DELETE", T)).toBe("401 404 403 403 403 200");
  for (const token of [tokens.outsider, tokens.client]) {
    expect((await server.call("GET", "/bcf/3.0/projects", { token })).body).toEqual([]);
  }
});

test("a tool sees our issue with a camera and a snapshot, and changes nothing by sending it back", async () => {
  const [wall] = await server.entities("house", "IfcWall");
  const { store } = server;
  const body = {
    title: "Wall",
    due: "2030-05-06",
    elements: [{ model: store.catalog.requireModel("house").id, key: wall.key }],
  };
  const scope = { store, project: "quay", actor: { user: "ana", role: "editor" } } as const;
  const [{ id }] = await raiseIssues(scope, [{ ...body, viewpoints: [{ view: {} }] }]);
  const T = `${P}/topics/${id}`;
  const first = await server.call("GET", T);
  await server.call("PUT", T, { body: first.body });
  const headers = { "if-none-match": String(first.headers.get("etag")) };
  expect((await server.call("GET", T, { headers })).status).toBe(304);

  const [viewpoint] = (await server.call("GET", `${T}/viewpoints`)).body;
  expect(viewpoint).toMatchObject({ perspective_camera: {}, snapshot: { snapshot_type: "png" } });
  const snapshot = await server.call("GET", `${T}/viewpoints/${viewpoint.guid}/snapshot`);
  expect(snapshot.bytes.toString("latin1", 1, 4)).toBe("PNG");

  await server.call("POST", `${T}/comments`, { body: { comment: "@viewer look" }, token: tokens.editor });
  expect((await server.call("GET", T, { headers })).body.modified_author).toBe("editor");
  const ours = (await store.projects.read("quay")).issues.find(id);
  expect(ours).toMatchObject({ ...body, history: [], comments: [{ mentions: ["viewer"] }] });
});

test("a tool's viewpoint gains a snapshot, and its selection becomes the issue's elements", async () => {
  const [wall] = await server.entities("house", "IfcWall");
  const { guid } = await raise({ title: "Seen in a tool" });
  const components = { selection: [{ ifc_guid: wall.key }, { ifc_guid: "0".repeat(22) }] };
  const body = { perspective_camera: { ...AIM, field_of_view: 60 }, components };
  await server.call("POST", `${P}/topics/${guid}/viewpoints`, { body });
  expect((await server.call("GET", `${P}/topics/${guid}/viewpoints`)).body).toMatchObject([{ snapshot: {} }]);
  const { elements } = (await server.call("GET", `/v1/projects/quay/issues/${guid}`)).body;
  expect(elements).toEqual([{ model: "house", key: wall.key }]);
});

test.each([
  ["", { title: " " }, "body.title"],
  ["", { title: "A", due_date: "soon" }, "body.due_date"],
  ["", { title: "A", topic_status: "Opne" }, "Open, Resolved, Closed"],
  ["/T/viewpoints", {}, "needs a camera"],
  ["/T/viewpoints", { snapshot: { snapshot_data: btoa("<svg/>") } }, "neither a PNG nor a JPEG"],
  ["/T/comments", {}, "needs a text"],
  ["/T/document_references", { document_guid: "x" }, "has no document"],
])("a POST to topics%s of %j is refused with its cause", async (path, body, cause) => {
  const { guid } = await raise({ title: "Target" });
  const answer = await server.call("POST", `${P}/topics${path.replace("T", guid)}`, { body });
  expect([answer.status, answer.body.message]).toEqual([400, expect.stringContaining(cause)]);
});

describe("a list of topics", () => {
  const L = "/bcf/2.1/projects/lists/topics";
  beforeAll(async () => {
    await server.call("PUT", "/v1/projects/lists");
    for (const body of [
      {
        title: "a",
        labels: ["Fire", "Doors"],
        assigned_to: "o'neil",
        due_date: "2030-01-01T12:00:00+02:00",
        index: 10,
      },
      { title: "b", labels: ["Fire doors"], topic_status: "Closed", due_date: "2030-01-01T11:00:00", index: 9 },
      { title: "c" },
    ]) {
      await server.call("POST", L, { body });
    }
  });

  test.each([
    ["", "abc"],
    ["$filter=assigned_to eq 'o''neil'", "a"],
    ["$filter=assigned_to eq null and topic_status ne 'Closed'", "c"],
    ["$filter=title eq 'c' or title eq 'a' and index eq 9", "c"],
    ["$filter=not (title eq 'c' or title eq 'a')", "b"],
    ["$filter=title in ('a','c')", "ac"],
    ["$filter=contains(labels, 'Fire')", "a"],
    ["$filter=labels/any(label: label eq 'Doors') or labels/any(x:startswith(x,'Fire d'))", "ab"],
    ["$filter=due_date gt 2030-01-01T11:30:00+01:00", "b"],
    ["$filter=due_date le datetime'2030-01-01T10:00:00'", "a"],
    ["$filter=creation_date gt 2020-01-01&$orderby=index desc", "abc"],
    ["$orderby=topic_status desc,title desc", "cab"],
    ["$orderby=due_date&$skip=1&$top=1", "a"],
    ["$top=0", ""],
  ])("%s gives %j", async (query, titles) => {
    const { body } = await server.call("GET", `${L}?${query}`);
    expect(body.map(({ title }) => title).join("")).toBe(titles);
  });

  test.each([
    ["$filter=titel eq 'a'", "Did you mean title?"],
    ["$filter=title eq a", "a text in single quotes"],
    ["$filter=title eq 'a' index", 'found "index"'],
    ["$filter=(title eq 'a'", "found the end"],
    ["$filter=due_date gt 'soon'", "a time"],
    [`$filter=${"(".repeat(600)}`, "more than 500"],
    ["$orderby=constructor", "no field"],
    ["$top=-1", "$top"],
  ])("a query that is at fault is refused (%#)", async (query, cause) => {
    const { status, body } = await server.call("GET", `${L}?${query}`);
    expect([status, body.message]).toEqual([400, expect.stringContaining(cause)]);
  });
});

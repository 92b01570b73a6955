import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, expect, test } from "vitest";
import { issue as issueSchema } from "#protocol";
import { startServer, type TestServer } from "../support/server.ts";
import { rename, WALL, wallKey, wallsFile } from "../support/store.ts";

const P = "/v1/projects/quay";
const PNG = Buffer.from("89504e470d0a1a0a3c7363726970743e", "hex");
const CAMERA = { kind: "perspective", position: [9, 9, 9], direction: [-1, -1, -1], up: [0, 0, 1], fieldOfView: 60 };
const MEMBERS = { vera: "viewer", "li wei": "viewer", ed: "editor", mona: "manager", carl: "client" };

let server: TestServer;
const tokens: Record<string, string> = {};
const as = (user: string, method: string, path: string, body?: unknown) =>
  server.call(method, path.startsWith("/") ? path : `${P}/${path}`, { token: tokens[user], body });
const raise = async (user: string, body: object) => (await as(user, "POST", "issues", body)).body;
const titles = async (query: string) =>
  (await as("vera", "GET", `issues?${query}`)).body.issues.map(({ title }) => title);

beforeAll(async () => {
  server = await startServer();
  await server.call("PUT", "/v1/models/arc?project=quay", { body: wallsFile() });
  await server.call("PUT", "/v1/models/secret?project=other", { body: wallsFile() });
  for (const [user, role] of Object.entries(MEMBERS)) {
    await server.call("PUT", `${P}/members/${encodeURIComponent(user)}`, { body: { role } });
    tokens[user] = (await server.makeToken(user, "member")).token;
  }
});
afterAll(() => server.stop());

test("a viewer raises an issue that keeps its view, snapshot and revisions, and a retry gets the same", async () => {
  const viewpoint = { view: { camera: CAMERA }, snapshot: PNG.toString("base64") };
  const request = {
    id: randomUUID(),
    title: "Wall",
    due: "2027-01-31",
    elements: [{ model: "arc", key: WALL }],
    viewpoint,
  };
  const { status, body } = await as("vera", "POST", "issues", request);
  expect([status, issueSchema.safeParse(body).error]).toEqual([201, undefined]);
  expect(body).toMatchObject({ id: request.id, status: "Open", created: { user: "vera" }, elements: request.elements });
  expect(body.viewpoints).toMatchObject([
    { view: { camera: CAMERA, selection: [{ globalId: WALL }] }, revisions: { arc: 1 } },
  ]);
  expect((await raise("vera", request)).number).toBe(body.number);
  expect((await as("ed", "POST", "issues", request)).status).toBe(409);
  for (const id of [body.number, body.id.toUpperCase()])
    expect((await as("ed", "GET", `issues/${id}`)).body.id).toBe(body.id);

  const { bytes, headers } = await as("vera", "GET", `issues/${body.id}/pictures/${body.snapshot.hash}`);
  expect([bytes, headers.get("content-type"), headers.get("x-content-type-options")]).toEqual([
    PNG,
    "image/png",
    "nosniff",
  ]);
  const other = await raise("vera", { title: "Other" });
  expect((await as("vera", "GET", `issues/${other.id}/pictures/${body.snapshot.hash}`)).status).toBe(404);
});

test("changes of different fields and comments at the same moment all land, and are on the record", async () => {
  const { id } = await raise("ed", { title: "Busy" });
  await Promise.all([
    as("ed", "PATCH", `issues/${id}`, { priority: "High", title: "Busy" }),
    as("mona", "PATCH", `issues/${id}`, { assignee: "ed" }),
    ...["vera", "ed", "mona"].map((user) => as(user, "POST", `issues/${id}/comments`, { text: user })),
  ]);
  const { body } = await as("ed", "GET", `issues/${id}`);
  expect(body).toMatchObject({ priority: "High", assignee: "ed", commentCount: 3 });
  const events = body.history.map(({ user, field, before, after }) => `${user} ${field} ${before} ${after}`);
  expect(events.sort()).toEqual(["ed priority null High", "mona assignee null ed"]);
});

test("a viewer changes only what is theirs, and only managers delete or set values", async () => {
  const { id, number } = await raise("vera", { title: "Rights" });
  const status = async (user: string, method: string, path: string, body?: object) =>
    (await as(user, method, `issues/${id}${path}`, body)).status;
  expect(await status("li wei", "PATCH", "", { status: "Closed" })).toBe(403);
  expect(await status("vera", "PATCH", "", { assignee: "li wei" })).toBe(200);
  expect(await status("li wei", "PATCH", "", { status: "Closed" })).toBe(200);

  const comment = (
    await as("vera", "POST", `issues/${id}/comments`, {
      text: "a",
      viewpoint: { view: { camera: CAMERA }, snapshot: PNG.toString("base64") },
    })
  ).body;
  expect(await status("mona", "PATCH", `/comments/${comment.id}`, { text: "b" })).toBe(403);
  expect(await status("vera", "PATCH", `/comments/${comment.id}`, { text: "b" })).toBe(200);
  expect(await status("ed", "DELETE", `/viewpoints/${comment.viewpoint}`)).toBe(403);
  expect(await status("vera", "DELETE", `/viewpoints/${comment.viewpoint}`)).toBe(204);
  expect((await as("ed", "GET", `issues/${id}`)).body.comments[0]).not.toHaveProperty("viewpoint");
  expect(await status("vera", "POST", "/viewpoints", { view: { camera: CAMERA } })).toBe(201);
  expect(await status("ed", "DELETE", `/comments/${comment.id}`)).toBe(403);
  expect(await status("mona", "DELETE", `/comments/${comment.id}`)).toBe(204);
  const { history } = (await as("ed", "GET", `issues/${id}`)).body;
  expect(history.filter(({ field }) => field === "comment").map(({ before, after }) => [before, after])).toEqual([
    ["a", "b"],
    ["b", null],
  ]);

  expect(await status("ed", "PATCH", "", { status: "On hold" })).toBe(400);
  const settings = { ...(await as("vera", "GET", "issue-settings")).body, statuses: ["On hold"] };
  expect((await as("mona", "PUT", "issue-settings", settings)).body.statuses).toEqual([
    "On hold",
    "Open",
    "Resolved",
    "Closed",
  ]);
  expect(await status("ed", "PATCH", "", { status: "On hold" })).toBe(200);
  expect([await status("mona", "DELETE", ""), await status("mona", "GET", "")]).toEqual([204, 404]);
  expect((await raise("ed", { title: "Next" })).number).toBe(number + 1);
});

test.each([
  [{ elements: [{ model: "secret", key: WALL }] }, 'no model named "secret"'],
  [{ elements: [{ model: "arc", key: wallKey(9) }] }, "has no entity"],
  [{ finding: { model: "arc", key: WALL, rule: "Nothing" } }, 'no finding of the rule "Nothing"'],
  [{ clash: "none" }, "no clash with the id"],
  [{ change: { model: "arc", branch: "none" } }, "no branch named"],
  [{ status: "Opne" }, "not one of the project's"],
  [{ due: "2027-02-30" }, "due"],
  [{ viewpoint: { snapshot: btoa("<svg/>") } }, "neither a PNG nor a JPEG"],
])("a batch with %j is refused whole", async (fault, cause) => {
  const { status, body } = await as("ed", "POST", "issues/batch", {
    issues: [{ title: "Refused" }, { title: "Refused", ...fault }],
  });
  expect([status >= 400 && status < 500, body.detail]).toEqual([true, expect.stringContaining(cause)]);
  expect(await titles("text=refused")).toEqual([]);
});

test("the list is filtered and paged, and follows changes", async () => {
  const issues = ["Fire door", "防火门太窄", "Doorway", "Duct"].map((title) => ({ title, labels: ["list"] }));
  const { body } = await as("ed", "POST", "issues/batch", { issues });
  expect(await titles("label=list&text=DOOR")).toEqual(["Doorway", "Fire door"]);
  expect(await titles(`text=${encodeURIComponent("火门")}`)).toEqual(["防火门太窄"]);
  const { next } = (await as("vera", "GET", "issues?label=list&limit=3")).body;
  expect(await titles(`label=list&after=${next}`)).toEqual(["Fire door"]);
  await as("ed", "PATCH", `issues/${body.issues[0].id}`, {
    status: "Closed",
    elements: [{ model: "arc", key: wallKey(2) }],
  });
  expect(await titles("label=list&open=true&text=door")).toEqual(["Doorway"]);
  expect(await titles(`model=arc&key=${wallKey(2)}`)).toEqual(["Fire door"]);
  for (const query of ["after=x", "key=x"]) expect((await as("ed", "GET", `issues?${query}`)).status).toBe(400);
});

test("the inbox has open assignments, mentions and waiting reviews, and nothing for a client", async () => {
  const inbox = async (user: string) => (await as(user, "GET", "/v1/me/inbox")).body;
  const { id } = await raise("ed", { title: "Inbox", assignee: "mona" });
  await raise("ed", { title: "Hidden", assignee: "carl" });
  const { body } = await as("vera", "POST", `issues/${id}/comments`, {
    text: "@li wei, @mona. Not @edward, @carl or x@ed",
  });
  expect(body.mentions).toEqual(["li wei", "mona"]);
  await as("ed", "POST", "/v1/models/arc/branches", { name: "fix" });
  expect((await inbox("mona")).reviews).toEqual([]);
  await as("ed", "POST", "/v1/models/arc/commits?branch=fix", rename("x"));
  expect(await inbox("mona")).toMatchObject({
    assigned: [{ id, project: "quay" }],
    mentions: [{ id, comment: { id: body.id } }],
    reviews: [{ project: "quay", model: "arc", branch: "fix", by: "ed" }],
  });
  const empty = { assigned: [], mentions: [], reviews: [] };
  expect([await inbox("carl"), (await inbox("ed")).reviews]).toEqual([empty, []]);
  await as("mona", "POST", "/v1/models/arc/branches/fix/approvals", { decision: "approve" });
  await as("mona", "PATCH", `issues/${id}`, { status: "Resolved" });
  expect(await inbox("mona")).toEqual(empty);
});
